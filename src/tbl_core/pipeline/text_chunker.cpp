#include "pipeline/text_chunker.hpp"

#include "corpus/spans.hpp"
#include "util/ids.hpp"

namespace pychunk {
namespace {

// About as many tokens as a tagger takes at a time.
constexpr Count kTokensPerRound = 400;
constexpr std::int64_t kLettersPerTask = 1900, kTasksPerThread = 8;
// A workspace that has seen a longer text is not kept, since its buffers have grown to fit.
constexpr Position kMaxKeptLetters = 1 << 21;
constexpr Count kTokensAtOnce = 8000, kFewWords = 256;

template <class T>
void append_shifted(std::vector<T>& values, std::span<const std::type_identity_t<T>> others,
                    std::type_identity_t<T> shift = 0) {
  const auto added = values.insert(values.end(), others.begin(), others.end());
  std::for_each(added, values.end(), [shift](T& value) { value += shift; });
}

}  // namespace

void ChunkedTexts::append(const ChunkedTexts& others) {
  const Count shift = count_of(tags);
  tokens.words.append(others.tokens.words);
  tokens.unfolded_words.append(others.tokens.unfolded_words);
  append_shifted(tokens.folded_tokens, others.tokens.folded_tokens, shift);
  append_shifted(tokens.starts, others.tokens.starts);
  append_shifted(tokens.ends, others.tokens.ends);
  append_shifted(tokens.flags, others.tokens.flags);
  append_shifted(tokens.first_sentences, std::span(others.tokens.first_sentences).subspan(1),
                 tokens.first_sentences.back());
  append_shifted(tokens.offsets, std::span(others.tokens.offsets).subspan(1), shift);
  append_shifted(tags, others.tags);
  append_shifted(chunks.spans.starts, others.chunks.spans.starts, shift);
  append_shifted(chunks.spans.ends, others.chunks.spans.ends, shift);
  append_shifted(chunks.spans.labels, others.chunks.spans.labels);
  append_shifted(chunks.confidence, others.chunks.confidence);
}

class TextChunker::Workspace {
 public:
  explicit Workspace(const TextChunker& model)
      : model_(model), cache_(model.sources_, model.penn_spelling_), columns_(model.sources_.size()) {}

  ChunkedTexts chunk(std::span<const RawText> texts, const ChunkOptions& options, Workers& workers) {
    ChunkedTexts result;
    const ScannedTexts& scanned = result.tokens;
    Count done = 0;  // sentences
    for (const RawText& text : texts) {
      scanner_.scan(text, {options.markup}, result.tokens);
      if (scanned.offsets.back() - scanned.offsets[done] < kTokensPerRound && &text != &texts.back())
        continue;
      result.tags.resize(scanned.starts.size(), model_.hidden_tag_);
      for (; done + 1 < count_of(scanned.offsets); done += count_of(offsets_) - 1) {
        take_sentences(scanned, done);
        chunk_sentences(options, workers, result);
      }
    }
    return result;
  }

 private:
  // The next ones, without their hidden tokens, and not so many that the cache would grow far past its limit.
  void take_sentences(const ScannedTexts& scanned, Count sentence) {
    seen_.clear();
    offsets_.assign(1, 0);
    const Sentences sentences{scanned.offsets};
    for (; sentence < sentences.size() && count_of(seen_) < kTokensAtOnce; ++sentence) {
      for (Position token = sentences.begin(sentence); token < sentences.end(sentence); ++token) {
        if (!(scanned.flags[token] & kHidden)) seen_.push_back(token);
      }
      offsets_.push_back(count_of(seen_));
    }
  }

  void chunk_sentences(const ChunkOptions& options, Workers& workers, ChunkedTexts& result) {
    if (cache_.is_full()) {
      cache_.clear();
      for (LargeVector<Weight>& blocks : blocks_) blocks.clear();
    }
    const Id known = cache_.size();
    cache_.look_up(result.tokens, seen_, words_);
    for (std::size_t stage = 0; stage < 2; ++stage)
      sum_word_blocks(model_.stages_[stage], known, blocks_[stage]);
    run_stage(model_.stages_[0], blocks_[0], {}, workers);
    for (std::size_t i = 0; i < seen_.size(); ++i) result.tags[seen_[i]] = tags_[i];
    margins_.resize(options.finds_margins ? seen_.size() : 0);
    run_stage(model_.stages_[1], blocks_[1], margins_, workers);

    ScoredSpans found{decode_tags({offsets_}, tags_, model_.role_of_, model_.label_of_), {}};
    found.confidence.resize(found.spans.size());
    for (Count span = 0; options.finds_margins && span < found.spans.size(); ++span)
      found.confidence[span] = *std::min_element(margins_.begin() + found.spans.starts[span],
                                                 margins_.begin() + found.spans.ends[span]);
    const ScannedTexts& scanned = result.tokens;
    finish_chunks({{scanned.offsets}, scanned.words, scanned.flags}, seen_, found, options.label_flags,
                  result.chunks);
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

  const TextChunker& model_;
  Scanner scanner_;
  WordCache cache_;
  LargeVector<Weight> blocks_[2];         // per stage
  std::vector<Position> seen_, offsets_;  // the tokens that are not hidden, and their sentences
  std::vector<Id> words_, tags_;
  std::vector<std::vector<Id>> columns_;
  std::vector<Score> margins_;
};

TextChunker::TextChunker(const WeightedTagger& tagger, const WeightedTagger& chunker,
                         std::vector<ColumnSource> sources, std::vector<Id> role_of, std::vector<Id> label_of,
                         Id hidden_tag, bool penn_spelling)
    : sources_(std::move(sources)),
      role_of_(std::move(role_of)),
      label_of_(std::move(label_of)),
      hidden_tag_(hidden_tag),
      penn_spelling_(penn_spelling) {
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

TextChunker::~TextChunker() {
  for (Workspace* workspace : idle_) delete workspace;
}

std::unique_ptr<TextChunker::Workspace> TextChunker::take_workspace() const {
  for (auto& place : idle_) {
    if (Workspace* workspace = place.exchange(nullptr)) return std::unique_ptr<Workspace>(workspace);
  }
  return std::make_unique<Workspace>(*this);
}

void TextChunker::keep(std::unique_ptr<Workspace> workspace) const {
  // Each takes the first place and passes on what it finds there, so the one that has waited longest is
  // freed.
  for (auto place = idle_.begin(); workspace && place != idle_.end(); ++place)
    workspace.reset(place->exchange(workspace.release()));
}

Id TextChunker::labels() const { return static_cast<Id>(highest(label_of_)) + 1; }

ChunkedTexts TextChunker::chunk(std::span<const RawText> texts, const ChunkOptions& options,
                                Workers& workers) const {
  std::int64_t total = 0, letters = 0;
  Position longest = 0;
  for (const RawText& text : texts) {
    total += text.size + 1;
    longest = std::max(longest, text.size);
  }
  const std::int64_t share = workers.threads() == 1
                                 ? total
                                 : std::max(kLettersPerTask, total / (kTasksPerThread * workers.threads()));
  std::vector<Count> cuts{0};
  for (Count text = 1; text < count_of(texts); ++text) {
    if ((letters += texts[text - 1].size + 1) < share) continue;
    cuts.push_back(text);
    letters = 0;
  }
  cuts.push_back(count_of(texts));

  std::vector<ChunkedTexts> parts(cuts.size() - 1);
  std::atomic<Count> next = 0;
  const auto work = [&](Workers& helpers) {
    std::unique_ptr<Workspace> workspace = take_workspace();
    for (Count task = next++; task < count_of(parts); task = next++)
      parts[task] =
          workspace->chunk(texts.subspan(cuts[task], cuts[task + 1] - cuts[task]), options, helpers);
    if (longest <= kMaxKeptLetters) keep(std::move(workspace));
  };
  if (parts.size() == 1) {
    work(workers);  // which share the sentences of a long text
  } else {
    workers.for_each(std::min(workers.threads(), count_of(parts)), [&](Count) {
      Workers alone(1, [&] { workers.poll(); });
      work(alone);
    });
  }
  for (const ChunkedTexts& part : std::span(parts).subspan(1)) parts[0].append(part);
  return std::move(parts[0]);
}

}  // namespace pychunk
