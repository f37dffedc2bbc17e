#pragma once

#include <span>
#include <vector>

#include "util/large_vector.hpp"
#include "util/workers.hpp"

namespace pychunk {

// Groups positions by the values found at fixed distances from them. Groups are numbered from 1 in
// the lexicographic order of those values. Group 0 has no postings: it stands for "too rare to matter".
class NgramIndex {
 public:
  static constexpr Id kRare = 0;

  // The n-gram of no values: one group that holds [begin, end), in a text of `size` positions.
  NgramIndex(Position size, Position begin, Position end);

  // Splits each group of `shorter` by column[position + distance], a value below `values`.
  NgramIndex(const NgramIndex& shorter, const Id* column, int distance, Id values, Count min_count,
             Workers& workers);

  Id groups() const { return count_of(starts_) - 1; }
  const Id* group_at() const { return group_at_.data(); }
  std::span<const Id> values_of(Id group) const { return {values_.data() + group * width_, width_}; }

  // In ascending order. kPrefetchDistance more can be read past the end, and each is 0 or some posting.
  std::span<const Position> postings(Id group) const {
    return {postings_.data() + starts_[group], postings_.data() + starts_[group + 1]};
  }

 private:
  std::size_t width_ = 0;
  LargeVector<Id> group_at_;
  LargeVector<Position> postings_;
  std::vector<Count> starts_{0, 0};
  std::vector<Id> values_;
};

}  // namespace pychunk
