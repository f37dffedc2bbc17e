#include "pipeline/text_chunker.hpp"

#include "corpus/spans.hpp"
#include "text/sentences.hpp"
#include "util/ids.hpp"

namespace pychunk {
namespace {

// A tagger takes a round at a time, whose scores stay in the cache. Each step goes through a whole run before
// the next one begins, so that its tables stay there too.
constexpr Count kTokensPerRound = 600, kTokensPerRun = 1 << 16;
constexpr std::int64_t kLettersPerTask = 1900, kTasksPerThread = 2;
// A workspace that has seen a longer text is not kept, since its buffers have grown to fit.
constexpr Position kMaxKeptLetters = 1 << 21;
constexpr Count kFewBlocks = 256, kMostFoldedTags = 64;
constexpr Id kNoBlock = -1;

template <class T>
void append_shifted(std::vector<T>& values, std::span<const std::type_identity_t<T>> others,
                    std::type_identity_t<T> shift = 0) {
  const auto added = values.insert(values.end(), others.begin(), others.end());
  std::for_each(added, values.end(), [shift](T& value) { value += shift; });
}

void append_chunks(ScoredSpans& chunks, const ScoredSpans& others, Count shift) {
  append_shifted(chunks.spans.starts, others.spans.starts, shift);
  append_shifted(chunks.spans.ends, others.spans.ends, shift);
  append_shifted(chunks.spans.labels, others.spans.labels);
  append_shifted(chunks.confidence, others.confidence);
}

// Enough for ordinary prose, so that nothing is copied as it grows.
ChunkedTexts with_room_for(std::span<const RawText> texts) {
  std::size_t letters = 0;
  for (const RawText& text : texts) letters += text.size;
  const std::size_t tokens = letters / 4 + 8;
  ChunkedTexts result;
  result.tokens.words.reserve(tokens, letters + 64);
  for (auto* column : {&result.tokens.starts, &result.tokens.ends, &result.tags}) column->reserve(tokens);
  result.tokens.flags.reserve(tokens);
  result.chunks.spans.reserve(tokens / 2);
  result.chunks.confidence.reserve(tokens / 2);
  return result;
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
  append_chunks(chunks, others.chunks, shift);
}

class TextChunker::Workspace {
 public:
  explicit Workspace(const TextChunker& model)
      : model_(model),
        cache_(model.sources_, model.penn_spelling_),
        decoders_{Decoder(model.stages_[0].tagger), Decoder(model.stages_[1].tagger)},
        columns_(model.sources_.size()),
        marks_(model.sources_.size()) {}

  void scan(RawText text, Markup markup, ChunkedTexts& result) {
    scanner_.scan(text, {markup}, result.tokens);
    result.tags.resize(result.tokens.starts.size(), model_.hidden_tag_);
  }

  ChunkedTexts chunk(std::span<const RawText> texts, const ChunkOptions& options, Workers& workers) {
    ChunkedTexts result = with_room_for(texts);
    for (const RawText& text : texts) scan(text, options.markup, result);
    chunk_sentences(result.tokens, 0, count_of(result.tokens.offsets) - 1, options, result.tags,
                    result.chunks, workers);
    return result;
  }

  void chunk_sentences(const ScannedTexts& scanned, Count first, Count last, const ChunkOptions& options,
                       std::span<Id> tags, ScoredSpans& chunks, Workers& workers) {
    for (; first < last; first += count_of(offsets_) - 1) {
      take_sentences(scanned, first, last);
      look_up_words(scanned);
      for (std::vector<Id>& own : tags_) own.resize(seen_.size());
      margins_.resize(options.finds_margins ? seen_.size() : 0);
      run_stage(0, {}, workers);
      for (std::size_t i = 0; i < seen_.size(); ++i) tags[seen_[i]] = tags_[0][i];
      run_stage(1, margins_, workers);

      ScoredSpans found{decode_tags({offsets_}, tags_[1], model_.role_of_, model_.label_of_), {}};
      found.confidence.resize(found.spans.size());
      for (Count span = 0; options.finds_margins && span < found.spans.size(); ++span)
        found.confidence[span] = *std::min_element(margins_.begin() + found.spans.starts[span],
                                                   margins_.begin() + found.spans.ends[span]);
      finish_chunks({{scanned.offsets}, scanned.words, scanned.flags}, seen_, found, options.label_flags,
                    chunks);
      workers.poll();
    }
  }

 private:
  // The next run's, without their hidden tokens.
  void take_sentences(const ScannedTexts& scanned, Count sentence, Count last) {
    seen_.clear();
    offsets_.assign(1, 0);
    const Sentences sentences{scanned.offsets};
    for (; sentence < last && count_of(seen_) < kTokensPerRun; ++sentence) {
      for (Position token = sentences.begin(sentence); token < sentences.end(sentence); ++token) {
        if (!(scanned.flags[token] & kHidden)) seen_.push_back(token);
      }
      offsets_.push_back(count_of(seen_));
    }
  }

  static void pad(const PaddedText& text, std::span<const Id> ids, std::vector<Id>& cells) {
    cells.assign(text.size(), kBoundary);
    text.for_each_token([&](Position token, Position cell) { cells[cell] = ids[token] + 1; });
  }

  void look_up_words(const ScannedTexts& scanned) {
    if (cache_.is_full()) {
      cache_.forget_later_words();
      for (std::size_t stage = 0; stage < 2; ++stage)
        word_blocks_[stage].resize((cache_.size() + 1) * block_size(model_.stages_[stage]));
    }
    cache_.look_up(scanned, seen_, words_);
    for (std::size_t stage = 0; stage < 2; ++stage)
      fold_new_words(model_.stages_[stage], word_blocks_[stage]);
  }

  static std::size_t block_size(const Stage& stage) {
    return stage.words.rows * stage.tagger.blocks().width();
  }

  // Block 0 is the boundary's.
  void fold_new_words(const Stage& stage, LargeVector<Weight>& blocks) {
    const std::size_t size = block_size(stage), words = cache_.size() + 1;
    if (blocks.size() == words * size) return;
    const std::size_t done = blocks.size() / size;
    std::vector<const Id*> columns;
    columns.reserve(stage.tagger.vocabulary_sizes().size());
    for (std::size_t column = 0; column < stage.tagger.vocabulary_sizes().size(); ++column) {
      const std::vector<Id>& ids = cache_.ids(stage.first_source + column);
      columns.push_back(ids.data() + std::min(done, ids.size()));
    }
    // Memory that is reserved costs nothing until it is touched, and growing would copy every block.
    if (words > kFewBlocks)
      blocks.reserve((WordCache::kMaxWords + kTokensPerRun + kMaxSentenceTokens) * size);
    blocks.resize(words * size);
    stage.tagger.blocks().fold_words(stage.words, columns, static_cast<Count>(words - done),
                                     &blocks[done * size]);
  }

  // Numbers the trigram around each cell, and sums the block of any that is new.
  void fold_new_trigrams(const Stage& stage, std::span<const CellColumn> columns) {
    const Count values = model_.stages_[0].tagger.tags() + 1;
    const std::size_t size = stage.trigrams.rows * stage.tagger.blocks().width();
    if (block_of_trigram_.empty()) block_of_trigram_.assign(values * values * values, kNoBlock);
    trigram_of_cell_.assign(tag_of_cell_.size(), 0);
    for (Position cell = 1; cell + 1 < count_of(tag_of_cell_); ++cell) {
      const Id* const tags = &tag_of_cell_[cell];
      Id& block = block_of_trigram_[(tags[-1] * values + tags[0]) * values + tags[1]];
      if (block == kNoBlock) [[unlikely]] {
        block = static_cast<Id>(trigram_blocks_.size() / size);
        if (block > kFewBlocks) trigram_blocks_.reserve(block_of_trigram_.size() * size);
        trigram_blocks_.resize((block + 1) * size);
        stage.tagger.blocks().fold_trigram(stage.trigrams, columns, cell, &trigram_blocks_[block * size]);
      }
      trigram_of_cell_[cell] = block;
    }
  }

  void run_stage(std::size_t number, std::span<Score> margins, Workers& workers) {
    for (auto end = offsets_.begin(); end + 1 < offsets_.end();) {
      const Position start = *end;
      round_offsets_.assign(1, 0);
      while (end + 1 < offsets_.end() && *end - start < kTokensPerRound)
        round_offsets_.push_back(*++end - start);
      const std::size_t tokens = *end - start;
      run_round(number, PaddedText({round_offsets_}, model_.reach_), start,
                {std::span(tags_[number]).subspan(start, tokens),
                 margins.empty() ? margins : margins.subspan(start, tokens)},
                workers);
    }
  }

  // `start` is the text's first token in the run.
  void run_round(std::size_t number, const PaddedText& text, Position start, TaggedTokens found,
                 Workers& workers) {
    const Stage& stage = model_.stages_[number];
    const auto words = std::span(words_).subspan(start, found.tags.size());
    pad(text, words, word_of_cell_);
    if (number > 0) pad(text, std::span(tags_[0]).subspan(start), tag_of_cell_);
    const auto columns =
        std::span(columns_).subspan(stage.first_source, stage.tagger.vocabulary_sizes().size());
    for (std::size_t at = stage.first_source; at < stage.first_source + columns.size(); ++at) {
      const ColumnSource& source = model_.sources_[at];
      columns_[at] = {word_of_cell_.data(), cache_.ids(at).data()};
      if (source.kind == ColumnSource::kTag)
        columns_[at] = {tag_of_cell_.data(), model_.id_of_key_[at].data()};
      if (source.kind != ColumnSource::kPhrase) continue;
      std::vector<Id> places, marks(words.size());
      for (const Id word : words) places.push_back(cache_.ids(at)[word + 1] - 1);
      source.phrases->mark(text.sentences(), places, marks.data());
      pad(text, marks, marks_[at]);
      columns_[at] = {marks_[at].data(), model_.id_of_key_[at].data()};
    }
    if (stage.trigrams.rows > 0) fold_new_trigrams(stage, columns);
    const FoldedBlocks folded[] = {{stage.words, word_blocks_[number].data(), word_of_cell_.data()},
                                   {stage.trigrams, trigram_blocks_.data(), trigram_of_cell_.data()}};
    decoders_[number].decode({text, columns, folded}, found, workers);
  }

  const TextChunker& model_;
  Scanner scanner_;
  WordCache cache_;
  Decoder decoders_[2];
  LargeVector<Weight> word_blocks_[2], trigram_blocks_;
  std::vector<Id> block_of_trigram_;
  std::vector<Position> seen_, offsets_;  // the tokens that are not hidden, and their sentences
  std::vector<Position> round_offsets_;
  std::vector<Id> words_, tags_[2];
  std::vector<Id> word_of_cell_, tag_of_cell_, trigram_of_cell_;
  std::vector<CellColumn> columns_;
  std::vector<std::vector<Id>> marks_;  // of the columns of phrases
  std::vector<Score> margins_;
};

TextChunker::TextChunker(const WeightedTagger& tagger, const WeightedTagger& chunker,
                         std::vector<ColumnSource> sources, std::vector<Id> role_of, std::vector<Id> label_of,
                         Id hidden_tag, bool penn_spelling)
    : sources_(std::move(sources)),
      role_of_(std::move(role_of)),
      label_of_(std::move(label_of)),
      hidden_tag_(hidden_tag),
      penn_spelling_(penn_spelling),
      reach_(std::max({tagger.blocks().reach(), chunker.blocks().reach(), 1})) {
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
    std::vector<Id>& ids = id_of_key_.emplace_back(1, kBoundary);
    for (const Id id : source.renumbered) ids.push_back(id + 1);
  }
  stages_.push_back(stage_of(tagger, 0));
  stages_.push_back(stage_of(chunker, tagger.vocabulary_sizes().size()));
}

TextChunker::Stage TextChunker::stage_of(const WeightedTagger& tagger, std::size_t first_source) const {
  std::vector<bool> is_of_word, is_of_tag;
  for (const ColumnSource& source :
       std::span(sources_).subspan(first_source, tagger.vocabulary_sizes().size())) {
    is_of_word.push_back(source.kind != ColumnSource::kTag && source.kind != ColumnSource::kPhrase);
    is_of_tag.push_back(source.kind == ColumnSource::kTag && count_of(source.renumbered) <= kMostFoldedTags);
  }
  return {tagger, first_source, tagger.blocks().folding(is_of_word, 0),
          tagger.blocks().folding(is_of_tag, 1)};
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

  // Runs task(workspace, number, workers) for each number, on as many threads as there are.
  const auto share_out = [&](Count tasks, auto&& task) {
    std::atomic<Count> next = 0;
    const auto work = [&](Workers& own) {
      std::unique_ptr<Workspace> workspace = take_workspace();
      for (Count number = next++; number < tasks; number = next++) task(*workspace, number, own);
      if (longest <= kMaxKeptLetters) keep(std::move(workspace));
    };
    if (tasks == 1) return work(workers);
    workers.for_each(std::min(workers.threads(), tasks), [&](Count) {
      Workers alone(1, [&] { workers.poll(); });
      work(alone);
    });
  };

  if (texts.size() == 1 && workers.threads() > 1 && total > 2 * kLettersPerTask) {
    // The threads share the sentences of one long text.
    ChunkedTexts result = with_room_for(texts);
    share_out(
        1, [&](Workspace& workspace, Count, Workers&) { workspace.scan(texts[0], options.markup, result); });
    const std::int64_t sentences = count_of(result.tokens.offsets) - 1;
    std::vector<ScoredSpans> parts(total / share);
    share_out(count_of(parts), [&](Workspace& workspace, Count part, Workers& own) {
      const auto edge = [&](Count number) {
        return static_cast<Count>(sentences * number / count_of(parts));
      };
      workspace.chunk_sentences(result.tokens, edge(part), edge(part + 1), options, result.tags, parts[part],
                                own);
    });
    for (const ScoredSpans& part : parts) append_chunks(result.chunks, part, 0);
    return result;
  }
  std::vector<ChunkedTexts> parts(cuts.size() - 1);
  share_out(count_of(parts), [&](Workspace& workspace, Count part, Workers& own) {
    parts[part] = workspace.chunk(texts.subspan(cuts[part], cuts[part + 1] - cuts[part]), options, own);
  });
  for (const ChunkedTexts& part : std::span(parts).subspan(1)) parts[0].append(part);
  return std::move(parts[0]);
}

}  // namespace pychunk
