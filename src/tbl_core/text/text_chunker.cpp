#include "text/text_chunker.hpp"

#include "corpus/ids.hpp"
#include "corpus/spans.hpp"

namespace pychunk {
namespace {

// About as many tokens as a tagger takes at a time.
constexpr std::int64_t kLettersPerTask = 2200;
// A session that has seen more is not kept, since its buffers have grown to fit.
constexpr std::int64_t kMaxKeptLetters = 1 << 20;

bool is_possessive(std::string_view word) {
  if (word.ends_with('s') || word.ends_with('S')) word.remove_suffix(1);
  return word == "'" || word == "’" || word == "´" || word == "`";
}

}  // namespace

class TextChunker::Session {
 public:
  explicit Session(const TextChunker& model)
      : model_(model), cache_(model.sources_, model.respells_), columns_(model.sources_.size()) {}

  void chunk(std::span<const RawText> texts, Count first_text, const ChunkOptions& options, Workers& workers,
             std::vector<TextChunk>& chunks) {
    scanned_.clear();
    for (const RawText& text : texts) scanner_.scan(text, {options.markup}, scanned_);
    hide_asides();
    cache_.look_up(scanned_, seen_, words_);
    const Count split = count_of(model_.tagger_.vocabulary_sizes());
    margins_.resize(options.finds_margins ? seen_.size() : 0);
    run_stage(model_.tagger_, 0, {}, workers);
    run_stage(model_.chunker_, split, margins_, workers);
    collect(decode_tags({offsets_}, tags_, model_.role_of_, model_.label_of_), first_text, options, chunks);
    std::erase_if(chunks,
                  [&](const TextChunk& chunk) { return !(options.label_flags[chunk.label] & kKeeps); });
  }

 private:
  void hide_asides() {
    seen_.clear();
    offsets_.assign(1, 0);
    const Sentences sentences{scanned_.offsets};
    for (Count sentence = 0; sentence < sentences.size(); ++sentence) {
      for (Position token = sentences.begin(sentence); token < sentences.end(sentence); ++token) {
        if (!(scanned_.flags[token] & kAside)) seen_.push_back(token);
      }
      offsets_.push_back(count_of(seen_));
    }
  }

  // Replaces tags_, which a stage may also read as a column.
  void run_stage(const WeightedTagger& stage, std::size_t number, std::span<Score> margins,
                 Workers& workers) {
    std::vector<Column> columns;
    for (const Id size : stage.vocabulary_sizes()) {
      const ColumnSource& source = model_.sources_[number];
      std::vector<Id>& ids = columns_[number];
      ids.resize(seen_.size());
      if (source.kind != ColumnSource::kTag) {
        for (std::size_t token = 0; token < ids.size(); ++token)
          ids[token] = cache_.id_of(words_[token], number);
      }
      if (source.kind == ColumnSource::kPhrase)
        source.phrases->mark({offsets_}, std::vector(ids), ids.data());
      if (source.kind == ColumnSource::kPhrase || source.kind == ColumnSource::kTag)
        gather(source.renumbered.data(), source.kind == ColumnSource::kTag ? tags_ : ids, ids.data());
      columns.push_back({ids, size});
      ++number;
    }
    tags_.resize(seen_.size());
    stage.tag({offsets_}, columns, tags_, margins, workers);
  }

  bool is_cut_before(Position seen) const {
    return seen_[seen] != seen_[seen - 1] + 1 || (scanned_.flags[seen_[seen]] & kAfterOmission);
  }

  // A chunk that reaches across an aside becomes two.
  void collect(const Spans& spans, Count first_text, const ChunkOptions& options,
               std::vector<TextChunk>& chunks) const {
    Count sentence = 0, text = 0;
    Position joinable_end = -1;
    for (Count span = 0; span < spans.size(); ++span) {
      const Position start = spans.starts[span], end = spans.ends[span];
      const Id label = spans.labels[span];
      while (offsets_[sentence + 1] <= start) ++sentence;
      while (scanned_.first_sentences[text + 1] <= sentence) ++text;
      const Score margin =
          margins_.empty() ? 0 : *std::min_element(margins_.begin() + start, margins_.begin() + end);
      const bool may_join = options.label_flags[label] & kJoins;
      for (Position first = start, last; first < end; first = last + 1) {
        for (last = first; last + 1 < end && !is_cut_before(last + 1);) ++last;
        const Position from = seen_[first], to = seen_[last], origin = scanned_.offsets[sentence];
        if (may_join && from == joinable_end && from != origin && is_possessive(scanned_.words[from])) {
          chunks.back().end = to + 1 - origin;
          chunks.back().end_char = scanned_.ends[to];
          chunks.back().margin = std::min(chunks.back().margin, margin);
        } else {
          chunks.push_back({first_text + text, from - origin, to + 1 - origin, scanned_.starts[from],
                            scanned_.ends[to], label, margin});
        }
        joinable_end = may_join ? to + 1 : -1;
      }
    }
  }

  const TextChunker& model_;
  Scanner scanner_;
  WordCache cache_;
  ScannedTexts scanned_;
  std::vector<Position> seen_, offsets_;  // the tokens that are no asides, and their sentences
  std::vector<Id> words_, tags_;
  std::vector<std::vector<Id>> columns_;
  std::vector<Score> margins_;
};

TextChunker::TextChunker(const WeightedTagger& tagger, const WeightedTagger& chunker,
                         std::vector<ColumnSource> sources, std::vector<Id> role_of, std::vector<Id> label_of,
                         bool respells)
    : tagger_(tagger),
      chunker_(chunker),
      sources_(std::move(sources)),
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
    std::unique_ptr<Session> session;
    if (const std::lock_guard lock(mutex_); !idle_.empty()) {
      session = std::move(idle_.back());
      idle_.pop_back();
    }
    if (!session) session = std::make_unique<Session>(*this);
    session->chunk(texts.subspan(cuts[task], cuts[task + 1] - cuts[task]), cuts[task], options, helpers,
                   parts[task]);
    const std::lock_guard lock(mutex_);
    if (letters[task] <= kMaxKeptLetters) idle_.push_back(std::move(session));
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
