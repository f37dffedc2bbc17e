// An averaged structured perceptron (Collins 2002), with a margin and with templates dropped at random.
#pragma once

#include <cstdint>
#include <vector>

#include "weighted/feature_weights.hpp"

namespace pychunk {

struct PerceptronOptions {
  Score margin;    // by which the gold tags must win, per token that a rival path gets wrong
  double dropout;  // the chance that a template is ignored for one sentence
  std::uint64_t seed;
  Cascade cascade = {};  // that the weights will be used in
};

class Perceptron {
 public:
  Perceptron(Sentences sentences, const std::vector<Column>& columns, std::span<const Id> gold,
             const std::vector<Pattern>& patterns, Transitions transitions, PerceptronOptions options,
             Workers& workers);

  // One pass over the sentences, in a new random order.
  void train_pass(Workers& workers);

  // The average of the weights so far, without those smaller than `prune`.
  Weights averaged(double prune, Workers& workers) const;

 private:
  Example example(Count turn) const;
  void look_up(FeatureWeights& part, Count turn, Workers& workers) const;
  void learn_and_score(FeatureWeights& part, Count turn, Workers& workers) const;
  void decode(Count turn);
  void update_transition(Id from, Id to, Score change, std::int64_t step);

  PaddedText text_;
  std::vector<Id> gold_;
  std::vector<StaticIndex> indexes_;
  std::vector<FeatureWeights> parts_;
  Transitions transitions_;
  std::vector<double> timed_transitions_;  // each change times the step at which it was made
  PerceptronOptions options_;

  // These change only between passes.
  std::vector<Count> order_;
  SplitMix random_;
  std::int64_t steps_ = 0;

  // These change at every turn, so they keep away from what a second thread only reads.
  alignas(kCacheLine) Viterbi viterbi_;
  std::vector<Score> scores_;
  std::vector<Id> predicted_;
  alignas(kCacheLine) std::vector<Mistake> mistakes_;
};

}  // namespace pychunk
