// An averaged structured perceptron (Collins 2002), with a margin and with templates dropped at random.
#pragma once

#include <cstdint>
#include <vector>

#include "corpus/static_index.hpp"
#include "weighted/weights.hpp"

namespace pychunk {

struct PerceptronOptions {
  Score margin;    // by which the gold tags must win, per token that a rival path gets wrong
  double dropout;  // the chance that a template is ignored for one sentence
  std::uint64_t seed;
};

class Perceptron {
 public:
  Perceptron(Sentences sentences, const std::vector<Column>& columns, std::span<const Id> gold,
             const std::vector<Pattern>& patterns, Transitions transitions, PerceptronOptions options,
             Workers& workers);

  // One pass over the sentences, in a new random order.
  void train_pass(Workers& workers);

  // The average of the weights so far, without those smaller than `prune`.
  Weights averaged(double prune) const;

 private:
  // One placement of one pattern.
  struct Slot {
    Id pattern;
    Count placement;
  };

  std::uint64_t random();
  void prefetch_groups(Count sentence) const;
  void train_on(Count sentence, Workers& workers);
  Id feature_at(Slot slot, Position position) const;
  void update(Position position, Id gold, Id predicted);
  void update_transition(Id from, Id to, Score change);

  PaddedText text_;
  std::vector<Id> gold_;
  std::vector<StaticIndex> indexes_;
  std::vector<Id> first_feature_;  // per pattern; feature 0 is "none"
  Transitions transitions_;
  PerceptronOptions options_;
  Viterbi viterbi_;

  // Most features are never updated, so each gets its row on first need. Until then it has row 0, all zeros.
  LargeVector<Id> row_of_;
  LargeVector<Weight> weights_;
  Score largest_ = 0;  // no weight has ever been further from 0
  // Each change times the step at which it was made, from which the average follows.
  LargeVector<float> timed_changes_;
  std::vector<double> timed_transitions_;
  std::int64_t step_ = 0;

  std::vector<Count> order_;
  std::vector<Slot> active_;
  std::vector<Id> rows_, predicted_;
  std::vector<Score> scores_;
};

}  // namespace pychunk
