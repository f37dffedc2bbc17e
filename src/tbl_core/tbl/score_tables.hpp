#pragma once

#include <span>
#include <vector>

#include "tbl/outcome_counter.hpp"
#include "tbl/slot_row.hpp"

namespace pychunk {

// The tallies of large groups, updated in place so that their positions need never be read again.
//
// A rule that sets tag t in some context scores (positions there whose gold tag is t) minus (positions
// there that are right now): those that already hold a right t are in both counts, and cancel.
// Each group has a slot, and each context and outcome has a row of slots. A rule's changes are much alike,
// so they keep to a few rows, which stay in the cache.
class ScoreTables {
 public:
  // The rules of this slot's group may now score this much.
  struct Rise {
    Id slot;
    Count bound;
  };

  // For groups whose templates use these views of a window.
  ScoreTables(const TagWindows& windows, std::vector<Count> views, Count min_score);

  // Says, before any is added, that this many more groups may be.
  void expect_groups(Count groups);

  // Returns the group's slot. They are given out in order, from 1.
  Id add_group(std::span<const OutcomeTally> tallies);

  // Must follow the interning of new windows.
  void make_room();

  // Takes in a change at a position that is in the groups with these slots. Adds to `rises`.
  void update(const WindowChange& change, std::span<const Id> slots, std::vector<Rise>& rises);

  // Calls visit(outcome, fixed, broken) for at least the group's rules that score `floor` or more.
  // Returns a bound on all its scores, which is exact if it reaches the floor.
  template <class Visit>
  Count for_each_rule(Id slot, Count floor, Visit&& visit) {
    Count bound = min_score_ - 1;
    for (const Id context : contenders_[slot]) contexts_[context].prefetch(slot);
    std::erase_if(contenders_[slot], [&](Id context) {
      bool is_contender = false;
      contexts_[context].change({&slot, 1}, width_, [&](Id, ContextCell& cell) {
        if (cell.bound() >= floor) {
          cell.most = 0;
          for (const Id outcome : windows_.outcomes_of(context)) outcomes_[outcome].prefetch(slot);
          for (const Id outcome : windows_.outcomes_of(context)) {
            const Tally tally = outcomes_[outcome][slot];
            if (tally.errors == 0) continue;
            cell.raise_most(tally.positions);
            visit(outcome, tally.errors, cell.right - tally.right());
          }
        }
        bound = std::max(bound, cell.bound());
        cell.is_contender = is_contender = cell.bound() >= min_score_;
      });
      return !is_contender;
    });
    return bound;
  }

 private:
  struct ContextCell {
    Count right = 0;
    std::uint32_t is_contender : 1 = 0;
    std::uint32_t most : 31 = 0;  // no outcome of this context that has errors has more positions

    Count bound() const { return static_cast<Count>(most) - right; }
    void raise_most(Count positions) { most = std::max<std::uint32_t>(most, positions); }
    bool operator==(const ContextCell&) const = default;
  };

  void enter(TagWindows::View view, bool is_error, bool tests_own_tag, std::span<const Id> slots,
             std::vector<Rise>& rises);
  void leave(TagWindows::View view, bool is_error, bool tests_own_tag, std::span<const Id> slots,
             std::vector<Rise>& rises);
  bool contends(Id slot, Id context, ContextCell& cell);

  const TagWindows& windows_;
  std::vector<Count> views_;
  Count min_score_;
  Count width_ = 1;
  std::vector<SlotRow<ContextCell>> contexts_;
  // Where a context tests the position's own tag, its right positions make no rule, and are left out here.
  std::vector<SlotRow<Tally>> outcomes_;
  std::vector<std::vector<Id>> contenders_;  // per slot, every context whose bound reaches min_score_
  std::vector<Count> most_;                  // what `enter` carries from an outcome's row to its context's
};

}  // namespace pychunk
