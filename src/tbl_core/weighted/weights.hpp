#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <variant>
#include <vector>

#include "weighted/viterbi.hpp"

namespace pychunk {

// A trained model as flat arrays. A feature is a pattern with a value for each of its tests.
struct Weights {
  std::vector<Count> features_per_pattern;
  std::vector<Id> values;               // feature after feature: 0 for the boundary, otherwise the id plus 1
  std::vector<Count> tags_per_feature;  // how many tags have a weight other than 0
  std::vector<Id> tags;
  std::vector<Id> weights;
  std::vector<Id> transitions;  // a square table, like that of the legal transitions
};

// Integers of one, two or four bytes each, as a model's file has them.
class StoredIntegers {
 public:
  template <class Integer>
  explicit StoredIntegers(std::span<const Integer> values) : values_(values) {}

  std::size_t size() const {
    return std::visit([](auto values) { return values.size(); }, values_);
  }

  // A part at a time, since fresh memory for the whole would cost more than all else that opening does.
  void widen(std::size_t first, std::size_t count, std::vector<Id>& wide) const {
    std::visit(
        [&](auto values) { wide.insert(wide.end(), values.data() + first, values.data() + first + count); },
        values_);
  }

  std::vector<Id> widened() const {
    std::vector<Id> wide;
    widen(0, size(), wide);
    return wide;
  }

 private:
  std::variant<std::span<const std::int8_t>, std::span<const std::int16_t>, std::span<const Id>> values_;
};

// Views of the arrays of Weights.
struct StoredWeights {
  StoredIntegers features_per_pattern, values, tags_per_feature, tags, weights, transitions;
};

inline bool is_weight(Id weight) { return -kMaxWeight <= weight && weight <= kMaxWeight; }

// Averaged weights are stored as whole multiples of one over this.
inline constexpr int kWeightScale = 2;

inline Id quantised(double average) {
  return std::clamp<Id>(static_cast<Id>(std::lround(average * kWeightScale)), -kMaxWeight, kMaxWeight);
}

// As weighted_tagger.hpp explains.
struct Cascade {
  std::vector<bool> is_costly;  // per pattern
  Score margin = 0;             // with 0, decoding is exact
  bool settles = false;         // only if any tag may follow any other

  Score beam() const { return margin * 3 / 2; }
};

}  // namespace pychunk
