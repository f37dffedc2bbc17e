#include "corpus/ngram_index.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "util/cpu.hpp"

namespace pychunk {
namespace {

// Reading the clock for every small group would cost more than splitting it.
constexpr Count kPollFrom = 1024;

}  // namespace

NgramIndex::NgramIndex(Position size, Position begin, Position end)
    : group_at_(size, kRare), postings_(end - begin + kPrefetchDistance) {
  std::fill(group_at_.begin() + begin, group_at_.begin() + end, 1);
  std::iota(postings_.begin(), postings_.end() - kPrefetchDistance, begin);
  starts_.push_back(end - begin);
}

NgramIndex::NgramIndex(const NgramIndex& shorter, const Id* column, int distance, Id values, Count min_count,
                       Workers& workers)
    : width_(shorter.width_ + 1),
      group_at_(shorter.group_at_.size(), kRare),
      postings_(shorter.postings_.size()),
      values_(width_) {
  // Rare values write to one spare posting and never advance, which keeps the inner loop free of branches.
  const Count spare = shorter.starts_.back();
  struct Split {
    Count count = 0;
    Id group = kRare;
    Count next_posting = 0;
  };
  std::vector<Split> split_of(values);
  LargeVector<Id> found;
  std::vector<Id> distinct(values + 1);
  Id* const group_at = group_at_.data();
  Position* const postings = postings_.data();

  for (Id parent = 1; parent < shorter.groups(); ++parent) {
    const auto positions = shorter.postings(parent);
    const Count size = count_of(positions);
    if (size < min_count) continue;
    if (count_of(found) < size) found.resize(size);
    if (size >= kPollFrom) workers.poll();

    Id* distinct_end = distinct.data();
    Id* __restrict const value_of = found.data();
    for (std::size_t i = 0; i < positions.size(); ++i) {
      const Position ahead = positions.data()[i + kPrefetchDistance];
      prefetch(column + ahead);
      prefetch(group_at + ahead);
      const Id value = *distinct_end = value_of[i] = column[positions[i] + std::ptrdiff_t{distance}];
      distinct_end += split_of[value].count++ == 0;
    }

    const std::span seen(distinct.data(), distinct_end);
    const auto rare = std::partition(seen.begin(), seen.end(),
                                     [&](Id value) { return split_of[value].count >= min_count; });
    std::sort(seen.begin(), rare);
    for (const Id value : std::span(seen.begin(), rare)) {
      split_of[value] = {split_of[value].count, groups(), starts_.back()};
      starts_.push_back(starts_.back() + split_of[value].count);
      const auto prefix = shorter.values_of(parent);
      values_.insert(values_.end(), prefix.begin(), prefix.end());
      values_.push_back(value);
    }
    for (const Id value : std::span(rare, seen.end())) split_of[value] = {0, kRare, spare};

    if (size >= kPollFrom) workers.poll();
    for (std::size_t i = 0; i < positions.size(); ++i) {
      Split& split = split_of[value_of[i]];
      const Position position = positions[i];
      const Id group = group_at[position] = split.group;
      postings[std::exchange(split.next_posting, split.next_posting + (group != kRare))] = position;
    }
    for (const Id value : seen) split_of[value].count = 0;
  }
  postings_.resize(starts_.back() + kPrefetchDistance);
}

}  // namespace pychunk
