#include "weighted/perceptron.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "corpus/pattern.hpp"
#include "util/task_sequence.hpp"

namespace pychunk {
namespace {

// Combinations seen once say little about new text, and are most of all there are.
constexpr Count kMinCount = 2;
// For a cascade, one sentence in so many is learned by the cheap templates alone.
constexpr Count kCheapEvery = 5;
// With fewer patterns, passing scores between two threads costs as much as the second one saves.
constexpr std::size_t kTwoThreadsFrom = 24;
// The thread that also decodes takes this share of the patterns.
constexpr double kDecodersShare = 0.45;

// The decoder's share comes first. It has the families with the fewest values, which seldom miss the cache.
std::vector<std::vector<ShiftFamily>> shared_out(std::vector<ShiftFamily> families,
                                                 const std::vector<StaticIndex>& indexes, int threads) {
  if (threads == 1 || indexes.size() < kTwoThreadsFrom) return {families};
  std::ranges::stable_sort(
      families, {}, [&](const ShiftFamily& family) { return indexes[family.members[0].pattern].groups(); });
  std::vector<std::vector<ShiftFamily>> shares(2);
  double taken = 0;
  for (const ShiftFamily& family : families) {
    shares[taken >= kDecodersShare * count_of(indexes)].push_back(family);
    taken += count_of(family.members);
  }
  return shares;
}

}  // namespace

Perceptron::Perceptron(Sentences sentences, const std::vector<Column>& columns, std::span<const Id> gold,
                       const std::vector<Pattern>& patterns, Transitions transitions,
                       PerceptronOptions options, Workers& workers)
    : text_(sentences, reach_of(patterns, count_of(columns))),
      gold_(gold.begin(), gold.end()),
      indexes_(build_static_indexes(text_, columns, patterns, kMinCount, workers)),
      transitions_(std::move(transitions)),
      timed_transitions_((transitions_.tags() + 1) * (transitions_.tags() + 1)),
      options_(options),
      order_(sentences.size()),
      random_(options.seed),
      viterbi_(transitions_) {
  require(0 <= options.margin && options.margin <= kMaxWeight, "the margin is out of range");
  require(0 <= options.dropout && options.dropout < 1, "dropout is out of range");
  require(options.cascade.margin == 0 || options.cascade.is_costly.size() == patterns.size(),
          "every pattern needs a cost");
  std::int64_t placements = 0;
  for (const StaticIndex& index : indexes_) placements += index.placements();
  require(placements <= kMaxActiveFeatures, "there are too many features");
  for (const auto& share : shared_out(shift_families(patterns), indexes_, workers.threads()))
    parts_.emplace_back(transitions_.tags(), share, indexes_);
  std::iota(order_.begin(), order_.end(), 0);
}

void Perceptron::train_pass(Workers& workers) {
  for (std::size_t left = order_.size(); left > 1; --left)
    std::swap(order_[left - 1], order_[random_.bits() % left]);
  const Count turns = count_of(order_);

  // A second part is looked up while the sentence before is decoded, and scored while the first part is.
  TaskSequence second_part(
      [&](std::int64_t task) {
        const auto turn = static_cast<Count>(task / 2);
        task % 2 == 0 ? look_up(parts_[1], turn, workers) : learn_and_score(parts_[1], turn, workers);
      },
      workers);
  const auto take_turns = [&] {
    for (Count turn = 0; turn < turns; ++turn) {
      workers.poll();
      const std::int64_t scored = 2 * (std::int64_t{turn} + 1);
      second_part.allow(turn + 1 < turns ? scored + 1 : scored);
      look_up(parts_[0], turn, workers);
      learn_and_score(parts_[0], turn, workers);
      if (parts_.size() == 2) second_part.finish(scored);
      decode(turn);
    }
  };
  parts_.size() == 2 ? second_part.run_during(take_turns) : take_turns();

  steps_ += turns;
  for (FeatureWeights& part : parts_) part.update(mistakes_, steps_ - 1, workers);
  mistakes_.clear();
  random_ = random_.after(order_.size() * indexes_.size());
}

Example Perceptron::example(Count turn) const {
  const Count sentence = order_[turn];
  const Cascade& cascade = options_.cascade;
  const bool is_cheap = cascade.margin > 0 && turn % kCheapEvery == 0;
  return {text_.start_of(sentence), text_.sentences().end(sentence) - text_.sentences().begin(sentence),
          random_.after(turn * indexes_.size()), options_.dropout, is_cheap ? &cascade.is_costly : nullptr};
}

void Perceptron::look_up(FeatureWeights& part, Count turn, Workers& workers) const {
  part.look_up(example(turn), workers);
  if (turn + 1 < count_of(order_)) part.prefetch_groups(example(turn + 1));
}

void Perceptron::learn_and_score(FeatureWeights& part, Count turn, Workers& workers) const {
  part.update(mistakes_, steps_ + turn - 1, workers);
  part.score(workers);
}

// Finds the mistakes in the sentence that the parts have scored, and updates the transitions.
void Perceptron::decode(Count turn) {
  const Count sentence = order_[turn];
  const Count tokens = text_.sentences().end(sentence) - text_.sentences().begin(sentence);
  const Id* gold = gold_.data() + text_.sentences().begin(sentence);
  const std::size_t width = transitions_.width();
  scores_.assign(parts_[0].scores().begin(), parts_[0].scores().end());
  for (const FeatureWeights& part : std::span(parts_).subspan(1))
    std::ranges::transform(scores_, part.scores(), scores_.begin(), std::plus());
  for (Position token = 0; token < tokens; ++token) scores_[token * width + gold[token]] -= options_.margin;
  predicted_.resize(tokens);
  mistakes_.clear();
  if (example(turn).left_out) {
    // A token counts as sure, and paths leave the beam, with no look at the tags that follow. So a token's
    // own scores must mean something without its neighbours'.
    for (Position token = 0; token < tokens; ++token) {
      const Score* const own = &scores_[token * width];
      const auto best = static_cast<Id>(std::max_element(own, own + transitions_.tags()) - own);
      if (best != gold[token]) mistakes_.push_back({token, gold[token], best});
    }
    return;
  }
  viterbi_.decode(scores_.data(), predicted_);
  const Id edge = transitions_.edge();
  for (Position token = 0; token <= tokens; ++token) {
    const Id gold_before = token > 0 ? gold[token - 1] : edge,
             gold_here = token < tokens ? gold[token] : edge;
    const Id before = token > 0 ? predicted_[token - 1] : edge,
             here = token < tokens ? predicted_[token] : edge;
    if (here != gold_here) mistakes_.push_back({token, gold_here, here});
    if (here != gold_here || before != gold_before) {
      update_transition(gold_before, gold_here, +1, steps_ + turn);
      update_transition(before, here, -1, steps_ + turn);
    }
  }
}

void Perceptron::update_transition(Id from, Id to, Score change, std::int64_t step) {
  const Score before = transitions_(from, to);
  transitions_.add(from, to, change);
  timed_transitions_[from * (transitions_.tags() + 1) + to] +=
      static_cast<double>((transitions_(from, to) - before) * step);
}

Weights Perceptron::averaged(double prune, Workers& workers) const {
  const auto steps = static_cast<double>(std::max<std::int64_t>(steps_, 1));
  const Id tags = transitions_.tags();
  std::vector<Weights> pieces(indexes_.size());
  workers.for_each(count_of(parts_), [&](Count part) { parts_[part].average(steps, prune, pieces); });
  Weights model;
  for (const Weights& piece : pieces) {
    model.features_per_pattern.push_back(count_of(piece.tags_per_feature));
    for (const auto array : {&Weights::values, &Weights::tags_per_feature, &Weights::tags, &Weights::weights})
      (model.*array).insert((model.*array).end(), (piece.*array).begin(), (piece.*array).end());
  }
  for (Id from = 0; from <= tags; ++from) {
    for (Id to = 0; to <= tags; ++to) {
      const Score score = transitions_(from, to);
      const double average = score - timed_transitions_[from * (tags + 1) + to] / steps;
      model.transitions.push_back(score == Transitions::kIllegal ? 0 : quantised(average));
    }
  }
  return model;
}

}  // namespace pychunk
