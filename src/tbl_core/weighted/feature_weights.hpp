#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "corpus/static_index.hpp"
#include "weighted/shift_families.hpp"
#include "weighted/split_mix.hpp"
#include "weighted/weights.hpp"

namespace pychunk {

// A sentence as the perceptron meets it in one step.
struct Example {
  Position start;  // in padded text
  Count tokens;
  SplitMix chance;  // one draw for each pattern
  double dropout;
  const std::vector<bool>* left_out;  // per pattern, whatever the draws say; may be null

  bool drops(Id pattern) const {
    return chance.after(pattern).fraction() < dropout || (left_out && (*left_out)[pattern]);
  }
};

struct Mistake {
  Count token;
  Id gold;
  Id predicted;
};

// The weights of some of the patterns during training. A token's score is the sum over such parts, so each
// can belong to a thread of its own.
class alignas(kCacheLine) FeatureWeights {
 public:
  FeatureWeights(Id tags, const std::vector<ShiftFamily>& families, const std::vector<StaticIndex>& indexes);

  // Each example goes through these steps in order. The slow ones, which wait for memory, come early enough
  // to run while the example before is being decoded: that one's update comes between look_up and score.
  void prefetch_groups(const Example& example) const;
  void look_up(const Example& example, Workers& workers);
  void score(Workers& workers);
  void update(std::span<const Mistake> mistakes, std::int64_t step, Workers& workers);

  // After score: each token's score for each tag.
  std::span<const Score> scores() const { return scores_; }

  // Sets pieces[pattern], for each of its patterns, to the weights averaged over `steps` that reach `prune`.
  void average(double steps, double prune, std::vector<Weights>& pieces) const;

 private:
  // Most features are never updated, so a group gets its rows on first need: one for each member of the
  // family, side by side, since a sentence needs them together. Until then it has row 0 and those after it,
  // which are all zeros. The rare group keeps those.
  struct Family {
    ShiftFamily shape;
    const StaticIndex* index;  // of the lead
    Id first_group;

    // What the lead's first placement sees, from as far before these tokens as the members look.
    std::span<const Id> groups_in(Position start, Count tokens) const {
      return {index->group_address(start + 1 - shape.span(), 0), index->group_address(start + tokens, 0)};
    }
  };

  // One placement of one pattern.
  struct Slot {
    const Family* family;
    Count member;
    Count placement;

    Id group_at(Position position) const;
  };

  // The features of one example.
  struct Features {
    Position start = 0;
    Count tokens = 0;
    std::vector<Slot> slots;
    std::vector<Id> rows;  // for each slot, one per token
  };

  void find_rows(Features& features, Workers& workers);
  bool is_coming(const Family& family, Id group) const;
  Id add_rows_for(const Family& family);
  Id row_offset(Count member) const { return member * (width_ / kLanes); }

  Id tags_;
  Count width_;
  std::vector<Family> families_;
  LargeVector<Id> first_row_;  // per group of each family
  LargeVector<Weight> weights_;
  Score largest_ = 0;  // no weight has ever been further from 0
  // Each change times the step at which it was made, from which the average follows.
  LargeVector<float> timed_changes_;

  alignas(kCacheLine) Features scored_, coming_;
  bool are_coming_rows_stale_ = false;
  std::vector<Id> found_;
  alignas(kCacheLine) LargeVector<Score> scores_;  // which another thread reads
};

}  // namespace pychunk
