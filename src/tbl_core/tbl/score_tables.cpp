#include "tbl/score_tables.hpp"

namespace pychunk {
namespace {

// Enough for a corpus of a million tokens, which is then never widened.
constexpr Count kFirstWidth = 4096;

}  // namespace

ScoreTables::ScoreTables(const TagWindows& windows, std::vector<Count> views, Count min_score)
    : windows_(windows), views_(std::move(views)), min_score_(min_score), contenders_(1) {}

void ScoreTables::make_room() {
  if (contenders_.size() == 1) return;  // no group has a table, so no row is looked at
  contexts_.resize(windows_.contexts());
  outcomes_.resize(windows_.outcomes());
}

void ScoreTables::expect_groups(Count groups) {
  width_ = std::min(kFirstWidth, width_ + std::min(groups, kFirstWidth));
}

Id ScoreTables::add_group(std::span<const OutcomeTally> tallies) {
  const Id slot = count_of(contenders_);
  contenders_.emplace_back();
  make_room();
  if (slot == width_) {
    width_ *= 2;
    for (auto& row : contexts_) row.widen(slot, width_);
    for (auto& row : outcomes_) row.widen(slot, width_);
  }
  for (const OutcomeTally& counted : tallies) {
    contexts_[counted.view.context].prefetch(slot);
    outcomes_[counted.view.outcome].prefetch(slot);
  }
  for (const OutcomeTally& counted : tallies) {
    const Tally tally = counted.tally;
    contexts_[counted.view.context].change({&slot, 1}, width_,
                                           [&](Id, ContextCell& cell) { cell.right += tally.right(); });
    if (tally.errors > 0 || !windows_.tests_own_tag(counted.view.context))
      outcomes_[counted.view.outcome].change({&slot, 1}, width_, [&](Id, Tally& cell) { cell = tally; });
  }
  for (const OutcomeTally& counted : tallies) {
    if (counted.tally.errors == 0) continue;
    contexts_[counted.view.context].change({&slot, 1}, width_, [&](Id, ContextCell& cell) {
      cell.raise_most(counted.tally.positions);
      contends(slot, counted.view.context, cell);
    });
  }
  return slot;
}

inline bool ScoreTables::contends(Id slot, Id context, ContextCell& cell) {
  if (cell.bound() < min_score_) return false;
  if (!cell.is_contender) contenders_[slot].push_back(context);
  cell.is_contender = true;
  return true;
}

// A score can rise in two ways only: an error enters the rule's context, or a right position leaves it.
inline void ScoreTables::enter(TagWindows::View view, bool is_error, bool tests_own_tag,
                               std::span<const Id> slots, std::vector<Rise>& rises) {
  SlotRow<ContextCell>& context = contexts_[view.context];
  if (!is_error && tests_own_tag)
    return context.change(slots, width_, [](Id, ContextCell& cell) { ++cell.right; });

  Count* most = most_.data();
  outcomes_[view.outcome].change(slots, width_, [&](Id, Tally& tally) {
    tally = {tally.positions + 1, tally.errors + is_error};
    *most++ = tally.errors > 0 ? tally.positions : 0;
  });
  most = most_.data();
  if (is_error) {
    context.change(slots, width_, [&](Id slot, ContextCell& cell) {
      cell.raise_most(*most++);
      if (contends(slot, view.context, cell)) rises.push_back({slot, cell.bound()});
    });
  } else {
    context.change(slots, width_, [&](Id, ContextCell& cell) {
      ++cell.right;
      cell.raise_most(*most++);
    });
  }
}

inline void ScoreTables::leave(TagWindows::View view, bool is_error, bool tests_own_tag,
                               std::span<const Id> slots, std::vector<Rise>& rises) {
  if (is_error || !tests_own_tag) {
    outcomes_[view.outcome].change(
        slots, width_, [&](Id, Tally& tally) { tally = {tally.positions - 1, tally.errors - is_error}; });
  }
  if (is_error) return;
  contexts_[view.context].change(slots, width_, [&](Id slot, ContextCell& cell) {
    --cell.right;
    if (contends(slot, view.context, cell)) rises.push_back({slot, cell.bound()});
  });
}

void ScoreTables::update(const WindowChange& change, std::span<const Id> slots, std::vector<Rise>& rises) {
  if (slots.empty()) return;
  if (most_.size() < slots.size()) most_.resize(slots.size());
  const TagWindows::View *before = windows_.views(change.before), *after = windows_.views(change.after);
  const bool was_error = windows_.is_error(change.before), is_error = windows_.is_error(change.after);
  for (const Count view : views_) {
    if (before[view].outcome == after[view].outcome && was_error == is_error) continue;
    const bool tests_own_tag = windows_.view_tests_own_tag(view);
    if (before[view].outcome != 0) leave(before[view], was_error, tests_own_tag, slots, rises);
    if (after[view].outcome != 0) enter(after[view], is_error, tests_own_tag, slots, rises);
  }
}

}  // namespace pychunk
