#include "tbl/outcome_counter.hpp"

namespace pychunk {

// Whether a window or an outcome is new cannot be predicted, so the loops below always write it down,
// and advance only if it was.

std::pair<std::span<OutcomeTally>, Count> OutcomeCounter::count_group(Id pattern, Id group) {
  make_room();
  Count* const in_window = in_window_.data();
  Id* next = windows_seen_.data();
  const StaticIndex& index = corpus_.index(pattern);
  if (index.most_positions(group) < windows_.windows()) {
    index.sweep(group, 0, index.postings(group), corpus_.window_at(), [&](Position, Id window) {
      *next = window;
      next += in_window[window]++ == 0;
    });
  } else {
    // With more positions than there are windows, it is cheaper to look afterwards for those that were seen.
    index.sweep(group, 0, index.postings(group), corpus_.window_at(),
                [&](Position, Id window) { ++in_window[window]; });
    for (Id window = 0, windows = windows_.windows(); window < windows; ++window) {
      *next = window;
      next += in_window[window] != 0;
    }
  }
  return {fold(pattern, {windows_seen_.data(), next}),
          static_cast<Count>(std::min<std::int64_t>(index.most_positions(group), corpus_.text().size()))};
}

void OutcomeCounter::make_room() {
  in_window_.resize(windows_.windows());
  in_outcome_.resize(windows_.outcomes());
  tallies_.resize(windows_.outcomes() + 1);
  windows_seen_.resize(windows_.windows() + 1);
}

std::span<OutcomeTally> OutcomeCounter::fold(Id pattern, std::span<const Id> windows_seen) {
  const std::span<const Count> used = corpus_.views_of(pattern);
  if (outcomes_seen_.size() <= windows_seen.size() * used.size())
    outcomes_seen_.resize(windows_seen.size() * used.size() + 1);
  PackedTally* const in_outcome = in_outcome_.data();
  Id* next = outcomes_seen_.data();
  for (const Id window : windows_seen) {
    const Count count = std::exchange(in_window_[window], 0);
    const PackedTally added = count * (windows_.is_error(window) ? kOneError + 1 : 1);
    const TagWindows::View* views = windows_.views(window);
    for (const Count view : used) {
      const Id outcome = *next = views[view].outcome;
      next += std::exchange(in_outcome[outcome], in_outcome[outcome] + added) == 0;
    }
  }
  in_outcome[0] = 0;
  OutcomeTally* kept = tallies_.data();
  for (const Id outcome : std::span(outcomes_seen_.data(), next)) {
    const PackedTally packed = std::exchange(in_outcome[outcome], 0);
    const auto positions = static_cast<Count>(packed);
    *kept = {{windows_.context_of(outcome), outcome},
             {positions, static_cast<Count>((packed - positions) >> 32)}};
    kept += packed != 0;
  }
  return {tallies_.data(), kept};
}

}  // namespace pychunk
