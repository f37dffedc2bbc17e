#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "corpus/flat_map.hpp"
#include "tbl/outcome_counter.hpp"

namespace pychunk {

// The tallies of one large group, updated in place so that it need never be read again.
//
// A rule that sets tag t in some context scores (positions there whose gold tag is t) minus (positions
// there that are right now): those that already hold a right t are in both counts, and cancel.
// Most positions of a context share one gold tag. Its tally sits in the context's own row, so that the
// usual update reads a single row.
class ScoreTable {
 public:
  ScoreTable(Count min_score, std::size_t outcomes)
      : min_score_(min_score), rows_(outcomes / 2), others_(outcomes / 2) {}

  // Returns a bound on the scores in the contexts that changed. Reorders the changes.
  Count add(std::span<OutcomeTally> changes) {
    for (const OutcomeTally& change : changes) rows_.prefetch(change.view.context);
    // Which outcomes are the common ones cannot be predicted, so the others are set aside without a branch.
    OutcomeTally* others_end = changes.data();
    for (OutcomeTally& next : changes) {
      const auto [view, change] = next;
      Row& row = rows_[view.context];
      row.common_outcome = row.common_outcome == 0 ? view.outcome : row.common_outcome;
      row.right += change.right();
      const Count is_common = view.outcome == row.common_outcome;
      row.common.positions += is_common * change.positions;
      row.common.errors += is_common * change.errors;
      std::swap(next, *others_end);
      others_end += 1 - is_common;
    }
    const std::span<const OutcomeTally> others(changes.data(), others_end);
    for (const OutcomeTally& change : others) others_.prefetch(change.view.outcome);
    for (const auto& [view, change] : others) {
      Tally& tally = others_[view.outcome];
      tally.positions += change.positions;
      tally.errors += change.errors;
      Count& others_bound = rows_[view.context].others_bound;
      others_bound = std::max(others_bound, tally.positions);
    }
    Count bound = 0;
    for (const OutcomeTally& change : changes) {
      Row& row = rows_[change.view.context];
      bound = std::max(bound, row.bound());
      if (row.bound() >= min_score_ && !std::exchange(row.is_contender, true)) {
        contenders_.push_back(change.view.context);
      }
    }
    return bound;
  }

  // Calls visit(outcome, fixed, broken) for at least the rules that score `floor` or more.
  // Returns a bound on all the scores, which is exact if it reaches the floor.
  template <class Visit>
  Count for_each_rule(const TagWindows& windows, Count floor, Visit&& visit) {
    Count bound = min_score_ - 1;
    std::erase_if(contenders_, [&](Id context) {
      Row& row = rows_[context];
      if (row.bound() >= floor) {
        row.others_bound = 0;
        for (const Id outcome : windows.outcomes_of(context)) {
          const Tally tally = outcome == row.common_outcome ? row.common : others_.value_or_default(outcome);
          if (outcome != row.common_outcome) row.others_bound = std::max(row.others_bound, tally.positions);
          if (tally.errors > 0) visit(outcome, tally.errors, row.right - tally.right());
        }
      }
      bound = std::max(bound, row.bound());
      row.is_contender = row.bound() >= min_score_;
      return !row.is_contender;
    });
    return bound;
  }

 private:
  struct Row {
    Count right = 0;
    Id common_outcome = 0;
    Tally common;
    Count others_bound = 0;  // no other outcome of this context has more positions
    bool is_contender = false;

    Count bound() const { return std::max(common.positions, others_bound) - right; }
  };

  Count min_score_;
  FlatMap<Id, Row> rows_;
  FlatMap<Id, Tally> others_;
  std::vector<Id> contenders_;  // every context whose bound reaches min_score_
};

}  // namespace pychunk
