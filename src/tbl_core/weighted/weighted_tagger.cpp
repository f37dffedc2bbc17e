#include "weighted/weighted_tagger.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace pychunk {
namespace {

// Few enough for a run's scores to stay in the second-level cache.
constexpr Position kTokensPerTask = 500;

Transitions with_scores(Transitions transitions, const std::vector<Id>& scores) {
  const Id side = transitions.tags() + 1;
  require(count_of(scores) == side * side && std::ranges::all_of(scores, is_weight),
          "the transition weights are damaged");
  for (Count cell = 0; cell < side * side; ++cell) transitions.add(cell / side, cell % side, scores[cell]);
  transitions.settle();
  return transitions;
}

constexpr Id kUnsure = -1;

// Zeros, and then what rules out the lanes past the last tag.
constexpr auto kPadding = [] {
  std::array<Score, kMostTagsInRow + kLanes> padding{};
  std::fill_n(padding.begin() + kMostTagsInRow, kLanes, Transitions::kIllegal);
  return padding;
}();

// For each token, the one tag that leads all others by the margin, or kUnsure. `padding` is added to each
// row.
template <Count kBlocks = kMostTagsInRow / kLanes>
PYCHUNK_INLINED void leaders_of_rows(const Score* scores, Count width, const Score* padding, Score margin,
                                     std::span<Id> leaders) {
  using Row = ScoreRow<kBlocks>;
  if constexpr (kBlocks > 1) {
    if (width < Row::kWidth) return leaders_of_rows<kBlocks - 1>(scores, width, padding, margin, leaders);
  }
  const Row unused(padding);
  for (Id& leader : leaders) {
    const Row row = Row(scores).plus(unused);
    const std::uint64_t close = row.above(row.highest() - margin);
    leader = std::countr_zero(close) | -Id{(close & (close - 1)) != 0};
    scores += width;
  }
}

PYCHUNK_VECTORISED void find_leaders(const Score* scores, Count width, Id tags, Score margin,
                                     std::span<Id> leaders) {
  if (width <= kMostTagsInRow)
    return leaders_of_rows(scores, width, &kPadding[kMostTagsInRow - tags], margin, leaders);
  for (Id& leader : leaders) {
    const Score* const top = std::max_element(scores, scores + tags);
    const auto close =
        std::count_if(scores, scores + tags, [&](Score score) { return score > *top - margin; });
    leader = close == 1 ? static_cast<Id>(top - scores) : kUnsure;
    scores += width;
  }
}

template <class T>
std::span<T> part_of(std::span<T> all, Position start, Count length) {
  return all.empty() ? all : all.subspan(start, length);
}

}  // namespace

WeightedTagger::WeightedTagger(const std::vector<Pattern>& patterns, std::vector<Id> vocabulary_sizes,
                               const StoredWeights& model, Transitions transitions, Cascade cascade)
    : vocabulary_sizes_(std::move(vocabulary_sizes)),
      transitions_(with_scores(std::move(transitions), model.transitions.widened())),
      cascade_(std::move(cascade)),
      blocks_(patterns, cascade_.is_costly, vocabulary_sizes_, model, transitions_.tags()) {
  const bool is_exact = !cascade_.settles && std::ranges::count(cascade_.is_costly, true) == 0;
  require(cascade_.margin <= 1 << 24 && (cascade_.margin > 0 || is_exact),
          "the cascade's margin is out of range");
}

void WeightedTagger::tag(Sentences sentences, const std::vector<Column>& columns, TaggedTokens found,
                         Workers& workers) const {
  workers.for_each_run(sentences.offsets, kTokensPerTask, [&](Count first, Count last) {
    const Position begin = sentences.begin(first), tokens = sentences.end(last - 1) - begin;
    std::vector<Position> offsets;
    for (Count sentence = first; sentence <= last; ++sentence)
      offsets.push_back(sentences.offsets[sentence] - begin);
    const PaddedText text({offsets}, blocks_.reach());
    std::vector<LargeVector<Id>> padded;
    std::vector<CellColumn> cells;
    for (const Column& column : columns)
      cells.push_back({padded.emplace_back(text.pad(column.ids.subspan(begin, tokens))).data()});
    const TaggedTokens own{found.tags.subspan(begin, tokens), part_of(found.margins, begin, tokens),
                           part_of(found.is_unsure, begin, tokens)};
    Decoder(*this).decode({text, cells}, own, workers);
  });
}

void Decoder::decode(Cells cells, TaggedTokens found, Workers& workers) {
  const BlockTable& blocks = tagger_.blocks_;
  const PaddedText& text = cells.text;
  scores_.assign((std::size_t(text.size()) + ShiftFamily::kMaxSpan) * blocks.width(), 0);
  blocks.add_cheap(cells, scores_.data(), buffers_, workers);
  if (tagger_.cascade_.margin > 0) {
    find_unsure(text, found);
    blocks.add_costly(cells, unsure_, scores_.data(), buffers_);
  }
  const Sentences sentences = text.sentences();
  for (Count sentence = 0; sentence < sentences.size(); ++sentence) {
    const Position start = sentences.begin(sentence), length = sentences.end(sentence) - start;
    const Score* const scores = scores_at(text.start_of(sentence));
    const std::span<Id> tags = found.tags.subspan(start, length);
    if (tagger_.cascade_.settles) {
      search_between_settled(scores, tags);
    } else {
      viterbi_.decode(scores, tags);
      if (!found.margins.empty()) viterbi_.find_margins(scores, tags, found.margins.subspan(start, length));
    }
  }
}

// Leaves the leader, or kUnsure, as each token's tag.
void Decoder::find_unsure(const PaddedText& text, TaggedTokens found) {
  const Sentences sentences = text.sentences();
  for (Count sentence = 0; sentence < sentences.size(); ++sentence) {
    const Position start = sentences.begin(sentence);
    find_leaders(scores_at(text.start_of(sentence)), tagger_.blocks_.width(), tagger_.tags(),
                 tagger_.cascade_.margin, found.tags.subspan(start, sentences.end(sentence) - start));
  }
  unsure_.resize(sentences.tokens() + 1);
  Count count = 0;
  text.for_each_token([&](Position token, Position cell) {
    unsure_[count] = cell;
    count += found.tags[token] == kUnsure;
  });
  unsure_.resize(count);
  for (std::size_t token = 0; token < found.is_unsure.size(); ++token)
    found.is_unsure[token] = found.tags[token] == kUnsure;
}

void Decoder::search_between_settled(const Score* scores, std::span<Id> tags) {
  const Id edge = tagger_.transitions_.edge();
  for (auto first = tags.begin(); (first = std::find(first, tags.end(), kUnsure)) != tags.end();) {
    const auto last = std::find_if(first, tags.end(), [](Id tag) { return tag != kUnsure; });
    viterbi_.decode({scores + (first - tags.begin()) * tagger_.blocks_.width(),
                     first == tags.begin() ? edge : first[-1],
                     last == tags.end() ? edge : *last,
                     {first, last}});
    first = last;
  }
}

}  // namespace pychunk
