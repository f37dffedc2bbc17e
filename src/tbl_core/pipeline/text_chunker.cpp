#include "pipeline/text_chunker.hpp"

#include "corpus/spans.hpp"
#include "util/ids.hpp"

namespace pychunk {
namespace {

// About as many tokens as a tagger takes at a time.
constexpr std::int64_t kLettersPerTask = 1900;
// A workspace that has seen more is not kept, since its buffers have grown to fit.
constexpr std::int64_t kMaxKeptLetters = 1 << 20;
constexpr Count kTokensAtOnce = 8000, kFewWords = 256;

bool is_possessive(std::string_view word) {
  if (word.ends_with('s') || word.ends_with('S')) word.remove_suffix(1);
  return word == "'" || word == "’" || word == "´" || word == "`";
}

}  // namespace

class TextChunker::Workspace {
 public:
  explicit Workspace(const TextChunker& model)
      : model_(model), cache_(model.sources_, model.respells_), columns_(model.sources_.size()) {}

  void chunk(std::span<const RawText> texts, Count first_text, const ChunkOptions& options, Workers& workers,
             std::vector<TextChunk>& chunks) {
    scanned_.clear();
    for (const RawText& text : texts) scanner_.scan(text, {options.markup}, scanned_);
    for (first_sentence_ = text_ = 0; first_sentence_ + 1 < count_of(scanned_.offsets);
         first_sentence_ += count_of(offsets_) - 1) {
      take_sentences();
      if (cache_.is_full()) {
        cache_.clear();
        for (LargeVector<Weight>& blocks : blocks_) blocks.clear();
      }
      const Id known = cache_.size();
      cache_.look_up(scanned_, seen_, words_);
      margins_.resize(options.finds_margins ? seen_.size() : 0);
      for (std::size_t number = 0; number < 2; ++number) {
        sum_word_blocks(model_.stages_[number], known, blocks_[number]);
        run_stage(model_.stages_[number], blocks_[number], number == 0 ? std::span<Score>{} : margins_,
                  workers);
      }
      collect(decode_tags({offsets_}, tags_, model_.role_of_, model_.label_of_), first_text, options, chunks);
    }
    std::erase_if(chunks,
                  [&](const TextChunk& chunk) { return !(options.label_flags[chunk.label] & kKeeps); });
  }

 private:
  // The next ones, without their asides, and not so many that the cache would grow far past its limit.
  void take_sentences() {
    seen_.clear();
    offsets_.assign(1, 0);
    const Sentences sentences{scanned_.offsets};
    for (Count sentence = first_sentence_; sentence < sentences.size() && count_of(seen_) < kTokensAtOnce;
         ++sentence) {
      for (Position token = sentences.begin(sentence); token < sentences.end(sentence); ++token) {
        if (!(scanned_.flags[token] & kHidden)) seen_.push_back(token);
      }
      offsets_.push_back(count_of(seen_));
    }
  }

  // For the words from number `known` on, and at first for the boundary.
  void sum_word_blocks(const Stage& stage, Id known, LargeVector<Weight>& blocks) {
    const std::size_t size = stage.word_families.rows * stage.tagger.blocks().width(), done = blocks.size();
    const Count count = cache_.size() - known + (done == 0);
    if (count == 0 || size == 0) return;
    std::vector<const Id*> columns;
    for (std::size_t column = 0; column < stage.tagger.vocabulary_sizes().size(); ++column) {
      const std::vector<Id>& ids = cache_.ids(stage.first_source + column);
      std::vector<Id>& padded = columns_[stage.first_source + column];
      padded.assign(done == 0, kBoundary);
      for (Id word = known; word < count_of(ids); ++word) padded.push_back(ids[word] + 1);
      columns.push_back(padded.data());
    }
    // Memory that is reserved costs nothing until it is touched, and growing would copy every block.
    if (cache_.size() > kFewWords) blocks.reserve((WordCache::kMaxWords + 2 * kTokensAtOnce) * size);
    blocks.resize(done + count * size);
    stage.tagger.blocks().sum_word_blocks(stage.word_families, columns, count, blocks.data() + done);
  }

  // Replaces tags_, which a stage may also read as a column.
  void run_stage(const Stage& stage, const LargeVector<Weight>& blocks, std::span<Score> margins,
                 Workers& workers) {
    std::vector<Column> columns;
    for (const Id size : stage.tagger.vocabulary_sizes()) {
      const std::size_t number = stage.first_source + columns.size();
      const ColumnSource& source = model_.sources_[number];
      std::vector<Id>& ids = columns_[number];
      ids.resize(stage.word_families.is_still_needed[columns.size()] ? seen_.size() : 0);
      columns.push_back({ids, size});
      if (ids.empty()) continue;
      if (source.kind == ColumnSource::kTag) {
        gather(source.renumbered.data(), tags_, ids.data());
        continue;
      }
      gather(cache_.ids(number).data(), words_, ids.data());
      if (source.kind != ColumnSource::kPhrase) continue;
      source.phrases->mark({offsets_}, std::vector(ids), ids.data());
      gather(source.renumbered.data(), ids, ids.data());
    }
    tags_.resize(seen_.size());
    const WordBlocks words{stage.word_families, blocks.data(), words_};
    stage.tagger.tag({offsets_}, columns, tags_, margins, workers, blocks.empty() ? nullptr : &words);
  }

  bool is_cut_before(Position seen) const {
    return seen_[seen] != seen_[seen - 1] + 1 || (scanned_.flags[seen_[seen]] & kAfterOmission);
  }

  // A chunk that reaches across an aside becomes two.
  void collect(const Spans& spans, Count first_text, const ChunkOptions& options,
               std::vector<TextChunk>& chunks) {
    Count sentence = 0;
    Position joinable_end = -1;
    for (Count span = 0; span < spans.size(); ++span) {
      const Position start = spans.starts[span], end = spans.ends[span];
      const Id label = spans.labels[span];
      while (offsets_[sentence + 1] <= start) ++sentence;
      while (scanned_.first_sentences[text_ + 1] <= first_sentence_ + sentence) ++text_;
      const Score margin =
          margins_.empty() ? 0 : *std::min_element(margins_.begin() + start, margins_.begin() + end);
      const bool may_join = options.label_flags[label] & kJoins;
      for (Position first = start, last; first < end; first = last + 1) {
        for (last = first; last + 1 < end && !is_cut_before(last + 1);) ++last;
        const Position from = seen_[first], to = seen_[last],
                       origin = scanned_.offsets[first_sentence_ + sentence];
        if (may_join && from == joinable_end && from != origin && is_possessive(scanned_.words[from])) {
          chunks.back().end = to + 1 - origin;
          chunks.back().end_char = scanned_.ends[to];
          chunks.back().margin = std::min(chunks.back().margin, margin);
        } else {
          chunks.push_back({first_text + text_, from - origin, to + 1 - origin, scanned_.starts[from],
                            scanned_.ends[to], label, margin});
        }
        joinable_end = may_join ? to + 1 : -1;
      }
    }
  }

  const TextChunker& model_;
  Scanner scanner_;
  WordCache cache_;
  LargeVector<Weight> blocks_[2];  // per stage
  ScannedTexts scanned_;
  Count first_sentence_ = 0, text_ = 0;
  std::vector<Position> seen_, offsets_;  // the tokens that are no asides, and their sentences
  std::vector<Id> words_, tags_;
  std::vector<std::vector<Id>> columns_;
  std::vector<Score> margins_;
};

TextChunker::TextChunker(const WeightedTagger& tagger, const WeightedTagger& chunker,
                         std::vector<ColumnSource> sources, std::vector<Id> role_of, std::vector<Id> label_of,
                         bool respells)
    : sources_(std::move(sources)),
      role_of_(std::move(role_of)),
      label_of_(std::move(label_of)),
      respells_(respells) {
  std::vector<Id> sizes = tagger.vocabulary_sizes();
  sizes.insert(sizes.end(), chunker.vocabulary_sizes().begin(), chunker.vocabulary_sizes().end());
  require(sources_.size() == sizes.size(), "every column needs a source");
  require(count_of(role_of_) == chunker.tags() && label_of_.size() == role_of_.size(),
          "every tag needs a role and a label");
  for (std::size_t number = 0; number < sizes.size(); ++number) {
    const ColumnSource& source = sources_[number];
    bool fits = highest(source.renumbered) < static_cast<std::uint32_t>(sizes[number]);
    const Count entries = count_of(source.renumbered);
    if (source.kind == ColumnSource::kTag) {
      fits &= number >= tagger.vocabulary_sizes().size() && entries == tagger.tags();
    } else if (source.kind == ColumnSource::kClass) {
      fits &= source.classes != nullptr && entries >= source.classes->count();
    } else if (source.kind == ColumnSource::kPhrase) {
      fits &= source.phrases != nullptr && source.lexicon != nullptr && entries >= source.phrases->marks();
    } else {
      fits &= source.lexicon != nullptr && source.lexicon->size() < sizes[number];
    }
    require(fits, "a column does not fit its source");
  }
  stages_.push_back(stage_of(tagger, 0));
  stages_.push_back(stage_of(chunker, tagger.vocabulary_sizes().size()));
}

TextChunker::Stage TextChunker::stage_of(const WeightedTagger& tagger, std::size_t first_source) const {
  std::vector<bool> is_decided_by_word;
  for (const ColumnSource& source :
       std::span(sources_).subspan(first_source, tagger.vocabulary_sizes().size()))
    is_decided_by_word.push_back(source.kind != ColumnSource::kTag && source.kind != ColumnSource::kPhrase);
  return {tagger, first_source, tagger.blocks().word_families(is_decided_by_word)};
}

TextChunker::~TextChunker() = default;

Id TextChunker::labels() const { return static_cast<Id>(highest(label_of_)) + 1; }

std::vector<TextChunk> TextChunker::chunk(std::span<const RawText> texts, const ChunkOptions& options,
                                          Workers& workers) const {
  std::vector<Count> cuts{0};
  std::vector<std::int64_t> letters{0};
  for (Count text = 0; text < count_of(texts); ++text) {
    letters.back() += texts[text].size + 1;
    if (letters.back() < kLettersPerTask && text + 1 < count_of(texts)) continue;
    cuts.push_back(text + 1);
    letters.push_back(0);
  }
  std::vector<std::vector<TextChunk>> parts(cuts.size() - 1);
  const auto run = [&](Count task, Workers& helpers) {
    std::unique_ptr<Workspace> workspace;
    if (const std::lock_guard lock(mutex_); !idle_.empty()) {
      workspace = std::move(idle_.back());
      idle_.pop_back();
    }
    if (!workspace) workspace = std::make_unique<Workspace>(*this);
    workspace->chunk(texts.subspan(cuts[task], cuts[task + 1] - cuts[task]), cuts[task], options, helpers,
                     parts[task]);
    const std::lock_guard lock(mutex_);
    if (letters[task] <= kMaxKeptLetters) idle_.push_back(std::move(workspace));
  };
  if (parts.size() == 1) {
    run(0, workers);  // which share the sentences of a long text
    return std::move(parts[0]);
  }
  workers.for_each(count_of(parts), [&](Count task) {
    Workers alone(1, [&] { workers.poll(); });
    run(task, alone);
  });
  std::vector<TextChunk> chunks;
  for (const auto& part : parts) chunks.insert(chunks.end(), part.begin(), part.end());
  return chunks;
}

}  // namespace pychunk
