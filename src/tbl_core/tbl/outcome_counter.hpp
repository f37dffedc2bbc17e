#pragma once

#include <span>
#include <utility>
#include <vector>

#include "tbl/training_corpus.hpp"

namespace pychunk {

// The positions that have one outcome, and how many of them are tagged wrongly.
struct Tally {
  Count positions = 0;
  Count errors = 0;

  Count right() const { return positions - errors; }
  bool operator==(const Tally&) const = default;
};

struct OutcomeTally {
  TagWindows::View view;
  Tally tally;
};

// Counts the outcomes in one group's positions. Positions with the same window count alike, so they are
// first reduced to a histogram. A result lasts until the next call; between calls every counter is zero.
class OutcomeCounter {
 public:
  explicit OutcomeCounter(const TrainingCorpus& corpus) : corpus_(corpus), windows_(corpus.windows()) {}

  std::span<OutcomeTally> count_group(Id pattern, Id group);

  // Calls visit(outcome, fixed, broken) for each rule that mends an error, given a whole group's tallies.
  template <class Visit>
  void for_each_rule(std::span<const OutcomeTally> tallies, Visit&& visit) {
    right_in_context_.resize(windows_.contexts());
    for (const auto& [view, tally] : tallies) right_in_context_[view.context] += tally.right();
    for (const auto& [view, tally] : tallies) {
      if (tally.errors > 0)
        visit(view.outcome, tally.errors, right_in_context_[view.context] - tally.right());
    }
    for (const auto& [view, tally] : tallies) right_in_context_[view.context] = 0;
  }

 private:
  void make_room();
  std::span<OutcomeTally> fold(Id pattern, std::span<const Id> windows_seen);

  // Positions in the low half and errors in the high one, so that one addition counts both.
  using PackedTally = std::int64_t;
  static constexpr PackedTally kOneError = PackedTally{1} << 32;

  const TrainingCorpus& corpus_;
  const TagWindows& windows_;
  std::vector<Count> in_window_;
  std::vector<Id> windows_seen_;
  std::vector<PackedTally> in_outcome_;
  std::vector<TagWindows::View> outcomes_seen_;
  std::vector<OutcomeTally> tallies_;
  std::vector<Count> right_in_context_;
};

}  // namespace pychunk
