#include "tbl/outcome_counter.hpp"

namespace pychunk {
namespace {

constexpr Count kWindowsAhead = 8;

}  // namespace

// Whether a window or an outcome is new cannot be predicted, so the loops below always write it down,
// and advance only if it was.

std::span<OutcomeTally> OutcomeCounter::count_group(Id pattern, Id group) {
  make_room();
  Count* const in_window = in_window_.data();
  Id* next = windows_seen_.data();
  const StaticIndex& index = corpus_.index(pattern);
  const Id* const window_at = corpus_.window_at();
  if (index.most_positions(group) < windows_.windows()) {
    index.sweep(group, 0, index.postings(group), window_at, [&](std::ptrdiff_t at, bool is_new) {
      const Id window = *next = window_at[at];
      next += is_new & (std::exchange(in_window[window], in_window[window] + is_new) == 0);
    });
  } else {
    // With more positions than there are windows, it is cheaper to look afterwards for those that were seen.
    index.sweep(group, 0, index.postings(group), window_at,
                [=](std::ptrdiff_t at, bool is_new) { in_window[window_at[at]] += is_new; });
    for (Id window = 0, windows = windows_.windows(); window < windows; ++window) {
      *next = window;
      next += in_window[window] != 0;
    }
  }
  return fold(pattern, {windows_seen_.data(), next});
}

void OutcomeCounter::make_room() {
  in_window_.resize(windows_.windows());
  in_outcome_.resize(windows_.outcomes());
  outcomes_seen_.resize(windows_.outcomes() + 1);
  tallies_.resize(windows_.outcomes() + 1);
  windows_seen_.resize(windows_.windows() + 1 + kWindowsAhead);
}

std::span<OutcomeTally> OutcomeCounter::fold(Id pattern, std::span<const Id> windows_seen) {
  const std::span<const Count> used = corpus_.views_of(pattern);
  PackedTally* const in_outcome = in_outcome_.data();
  TagWindows::View* next = outcomes_seen_.data();
  for (const Id& window : windows_seen) {
    windows_.prefetch((&window)[kWindowsAhead]);
    const Count count = std::exchange(in_window_[window], 0);
    const PackedTally added = count * (windows_.is_error(window) ? kOneError + 1 : 1);
    const TagWindows::View* views = windows_.views(window);
    for (const Count view : used) {
      const Id outcome = (*next = views[view]).outcome;
      next += std::exchange(in_outcome[outcome], in_outcome[outcome] + added) == 0;
    }
  }
  in_outcome[0] = 0;
  OutcomeTally* kept = tallies_.data();
  for (const TagWindows::View view : std::span(outcomes_seen_.data(), next)) {
    const PackedTally packed = std::exchange(in_outcome[view.outcome], 0);
    *kept = {view, {static_cast<Count>(packed), static_cast<Count>(packed >> 32)}};
    kept += packed != 0;
  }
  return {tallies_.data(), kept};
}

}  // namespace pychunk
