#include "weighted/perceptron.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "corpus/pattern.hpp"
#include "weighted/row_sums.hpp"

namespace pychunk {
namespace {

// Combinations seen once say little about new text, and are most of all there are.
constexpr Count kMinCount = 2;
constexpr Count kTokensPerPoll = 4096;

Id quantised(double average) {
  return std::clamp<Id>(static_cast<Id>(std::lround(average * kWeightScale)), -kMaxWeight, kMaxWeight);
}

}  // namespace

Perceptron::Perceptron(Sentences sentences, const std::vector<Column>& columns, std::span<const Id> gold,
                       const std::vector<Pattern>& patterns, Transitions transitions,
                       PerceptronOptions options, Workers& workers)
    : text_(sentences, reach_of(patterns, count_of(columns))),
      gold_(gold.begin(), gold.end()),
      indexes_(build_static_indexes(text_, columns, patterns, kMinCount, workers)),
      transitions_(std::move(transitions)),
      options_(options),
      viterbi_(transitions_),
      weights_(transitions_.width()),
      timed_changes_(transitions_.width()),
      timed_transitions_((transitions_.tags() + 1) * (transitions_.tags() + 1)),
      order_(sentences.size()) {
  require(0 <= options.margin && options.margin <= kMaxWeight, "the margin is out of range");
  require(0 <= options.dropout && options.dropout < 1, "dropout is out of range");
  std::int64_t features = 0, placements = 0;
  for (const StaticIndex& index : indexes_) {
    first_feature_.push_back(static_cast<Id>(features));
    features += index.groups();
    placements += index.placements();
    require(features < std::numeric_limits<Id>::max() && placements <= kMaxActiveFeatures,
            "there are too many features");
  }
  row_of_.resize(features + 1);
  std::iota(order_.begin(), order_.end(), 0);
}

// SplitMix64: unlike the standard distributions, the same on every platform.
std::uint64_t Perceptron::random() {
  std::uint64_t bits = options_.seed += 0x9E3779B97F4A7C15ULL;
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL;
  return bits ^ (bits >> 31);
}

void Perceptron::train_pass(Workers& workers) {
  for (std::size_t left = order_.size(); left > 1; --left)
    std::swap(order_[left - 1], order_[random() % left]);
  for (std::size_t turn = 0; turn < order_.size(); ++turn, ++step_) {
    workers.poll();
    if (turn + 1 < order_.size()) prefetch_groups(order_[turn + 1]);
    train_on(order_[turn], workers);
  }
}

void Perceptron::prefetch_groups(Count sentence) const {
  constexpr Position kIdsPerLine = kCacheLine / sizeof(Id);
  const Position start = text_.start_of(sentence), end = text_.start_of(sentence + 1) - text_.reach();
  for (const StaticIndex& index : indexes_) {
    for (Position at = start; at < end; at += kIdsPerLine) prefetch(index.group_address(at, 0));
    prefetch(index.group_address(end, 0));
  }
}

Id Perceptron::feature_at(Slot slot, Position position) const {
  const StaticIndex& index = indexes_[slot.pattern];
  const Id group = *index.group_address(position, slot.placement);
  return group == NgramIndex::kRare || index.is_repeat(position, slot.placement, group)
             ? 0
             : first_feature_[slot.pattern] + group;
}

void Perceptron::train_on(Count sentence, Workers& workers) {
  const Position start = text_.start_of(sentence);
  const Count tokens = text_.sentences().end(sentence) - text_.sentences().begin(sentence);
  const Id* gold = gold_.data() + text_.sentences().begin(sentence);

  active_.clear();
  for (Id pattern = 0; pattern < count_of(indexes_); ++pattern) {
    if (static_cast<double>(random() >> 11) * 0x1p-53 < options_.dropout) continue;
    for (Count placement = 0; placement < indexes_[pattern].placements(); ++placement) {
      active_.push_back({pattern, placement});
    }
  }
  rows_.resize(active_.size() * tokens);
  const std::size_t width = transitions_.width();
  Id* row = rows_.data();
  for (const Slot slot : active_) {
    if (tokens >= kTokensPerPoll) workers.poll();
    // The row of a pattern's group 0, the rare one, is never allocated.
    const Id* groups = indexes_[slot.pattern].group_address(start, slot.placement);
    const Id* row_of_group = row_of_.data() + first_feature_[slot.pattern];
    if (slot.placement == 0) {
      for (Position token = 0; token < tokens; ++token) row[token] = row_of_group[groups[token]];
    } else {
      for (Position token = 0; token < tokens; ++token) row[token] = row_of_[feature_at(slot, start + token)];
    }
    for (Position token = 0; token < tokens; ++token) prefetch(weights_.data() + start_of_row(row[token]));
    row += tokens;
  }
  scores_.assign(tokens * width, 0);
  add_rows<Weight>({weights_.data(), transitions_.width(), largest_},
                   {rows_.data(), count_of(active_), tokens, static_cast<std::size_t>(tokens)},
                   scores_.data());
  for (Position token = 0; token < tokens; ++token) scores_[token * width + gold[token]] -= options_.margin;
  predicted_.resize(tokens);
  viterbi_.decode(scores_.data(), predicted_);

  const Id edge = transitions_.edge();
  for (Position token = 0; token <= tokens; ++token) {
    if ((token + 1) % kTokensPerPoll == 0) workers.poll();
    const Id gold_before = token > 0 ? gold[token - 1] : edge,
             gold_here = token < tokens ? gold[token] : edge;
    const Id before = token > 0 ? predicted_[token - 1] : edge,
             here = token < tokens ? predicted_[token] : edge;
    if (here != gold_here) update(start + token, gold_here, here);
    if (here != gold_here || before != gold_before) {
      update_transition(gold_before, gold_here, +1);
      update_transition(before, here, -1);
    }
  }
}

void Perceptron::update(Position position, Id gold, Id predicted) {
  const std::size_t width = transitions_.width();
  const auto now = static_cast<float>(step_);
  for (const Slot slot : active_) {
    const Id feature = feature_at(slot, position);
    if (feature == 0) continue;
    if (row_of_[feature] == 0) {
      require(std::in_range<Id>(weights_.size() / kLanes), "the model has too many weights");
      row_of_[feature] = static_cast<Id>(weights_.size() / kLanes);
      weights_.resize(weights_.size() + width);
      timed_changes_.resize(weights_.size());
    }
    const std::size_t row = start_of_row(row_of_[feature]);
    if (weights_[row + gold] == kMaxWeight || weights_[row + predicted] == -kMaxWeight) continue;
    largest_ = std::max<Score>({largest_, ++weights_[row + gold], -(--weights_[row + predicted])});
    timed_changes_[row + gold] += now;
    timed_changes_[row + predicted] -= now;
  }
}

void Perceptron::update_transition(Id from, Id to, Score change) {
  const Score before = transitions_(from, to);
  transitions_.add(from, to, change);
  timed_transitions_[from * (transitions_.tags() + 1) + to] +=
      static_cast<double>((transitions_(from, to) - before) * step_);
}

Weights Perceptron::averaged(double prune) const {
  const auto steps = static_cast<double>(std::max<std::int64_t>(step_, 1));
  const Id tags = transitions_.tags();
  Weights model;
  for (Id pattern = 0; pattern < count_of(indexes_); ++pattern) {
    Count& kept = model.features_per_pattern.emplace_back(0);
    for (Id group = 1; group < indexes_[pattern].groups(); ++group) {
      const std::size_t row = start_of_row(row_of_[first_feature_[pattern] + group]);
      const std::size_t before = model.tags.size();
      for (Id tag = 0; row != 0 && tag < tags; ++tag) {
        if (weights_[row + tag] == 0 && timed_changes_[row + tag] == 0) continue;
        const double average = weights_[row + tag] - timed_changes_[row + tag] / steps;
        if (std::abs(average) < prune || quantised(average) == 0) continue;
        model.tags.push_back(tag);
        model.weights.push_back(quantised(average));
      }
      if (model.tags.size() == before) continue;
      ++kept;
      model.tags_per_feature.push_back(static_cast<Count>(model.tags.size() - before));
      const auto values = indexes_[pattern].values_of(group);
      model.values.insert(model.values.end(), values.begin(), values.end());
    }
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
