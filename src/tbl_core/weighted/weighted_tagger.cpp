#include "weighted/weighted_tagger.hpp"

#include <algorithm>
#include <optional>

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

}  // namespace

WeightedTagger::WeightedTagger(const std::vector<Pattern>& patterns, std::vector<Id> vocabulary_sizes,
                               const Weights& model, Transitions transitions)
    : vocabulary_sizes_(std::move(vocabulary_sizes)),
      transitions_(with_scores(std::move(transitions), model.transitions)),
      blocks_(patterns, vocabulary_sizes_, model, transitions_.tags()) {}

void WeightedTagger::tag(Sentences sentences, const std::vector<Column>& columns, std::span<Id> tags,
                         std::span<Score> margins, Workers& workers, const WordBlocks* words) const {
  workers.for_each_run(sentences.offsets, kTokensPerTask, [&](Count first, Count last) {
    const Position begin = sentences.begin(first), tokens = sentences.end(last - 1) - begin;
    std::vector<Position> offsets;
    for (Count sentence = first; sentence <= last; ++sentence)
      offsets.push_back(sentences.offsets[sentence] - begin);
    std::vector<Column> run;
    for (const Column& column : columns)
      run.push_back(
          {column.ids.empty() ? column.ids : column.ids.subspan(begin, tokens), column.vocabulary_size});
    const PaddedText text({offsets}, blocks_.reach());
    const auto own_words =
        words
            ? std::optional<WordBlocks>({words->families, words->blocks, words->words.subspan(begin, tokens)})
            : std::nullopt;
    const LargeVector<Score> scores = blocks_.score(text, run, words ? &*own_words : nullptr, workers);
    workers.poll();

    Viterbi viterbi(transitions_);
    for (Count sentence = first; sentence < last; ++sentence) {
      const Position start = sentences.begin(sentence), length = sentences.end(sentence) - start;
      const Score* own =
          scores.data() + std::ptrdiff_t{text.start_of(sentence - first)} * transitions_.width();
      viterbi.decode(own, tags.subspan(start, length));
      if (!margins.empty())
        viterbi.find_margins(own, tags.subspan(start, length), margins.subspan(start, length));
    }
  });
}

}  // namespace pychunk
