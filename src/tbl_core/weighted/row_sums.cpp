#include "weighted/row_sums.hpp"

#include <algorithm>

namespace pychunk {
namespace {

// The sums of this many tags stay in registers.
constexpr Count kMostTags = 6 * kLanes;

template <Count kTags, class Stored>
PYCHUNK_INLINED void add_tags(const Stored* weights, Count width, ActiveRows active, Score* scores) {
  constexpr Count kWide = 2 * kLanes, kRest = kTags % kWide;
  for (Position token = 0; token < active.tokens; ++token, scores += width) {
    WeightLanes<kWide> wide[kMostTags / kWide];
    WeightLanes<kLanes> rest;
    const Id* rows = active.rows + token;
    if (active.bytes_ahead > 0)
      prefetch_bytes(weights + start_of_row(rows[kPrefetchDistance]), active.bytes_ahead);
#pragma GCC unroll 4
    for (Count feature = 0; feature < active.features; ++feature) {
      const Stored* row = weights + start_of_row(rows[feature * active.stride]);
      for (Count block = 0; block < kTags / kWide; ++block) wide[block].add(row + block * kWide);
      if constexpr (kRest != 0) rest.add(row + (kTags - kRest));
    }
    Weight sums[kTags];
    for (Count block = 0; block < kTags / kWide; ++block) wide[block].store(sums + block * kWide);
    if constexpr (kRest != 0) rest.store(sums + (kTags - kRest));
    for (Count tag = 0; tag < kTags; ++tag) scores[tag] += sums[tag];
  }
}

// Picks the loop that was compiled for this many tags.
template <Count kTags = kMostTags, class... Arguments>
PYCHUNK_INLINED void dispatch(Count tags, Arguments... arguments) {
  if (tags >= kTags) {
    add_tags<kTags>(arguments...);
  } else if constexpr (kTags > kLanes) {
    dispatch<kTags - kLanes>(tags, arguments...);
  }
}

// Clang cannot compile a template twice.
PYCHUNK_VECTORISED void add_some(Count tags, const Weight* weights, Count width, ActiveRows active,
                                 Score* scores) {
  dispatch(tags, weights, width, active, scores);
}

PYCHUNK_VECTORISED void add_some(Count tags, const SmallWeight* weights, Count width, ActiveRows active,
                                 Score* scores) {
  dispatch(tags, weights, width, active, scores);
}

}  // namespace

template <class Stored>
void add_rows(WeightRows<Stored> table, ActiveRows active, Score* scores) {
  const auto [weights, width, largest] = table;
  // As many features at a time as cannot overflow 16 bits, which is usually all of them.
  const Count batch = kMaxWeight / std::max(largest, 1);
  for (Count first = 0; first < active.features; first += batch) {
    ActiveRows some = active;
    some.rows += first * active.stride;
    if (first > 0) some.bytes_ahead = 0;
    some.features = std::min(batch, active.features - first);
    for (Count done = 0; done < width; done += kMostTags)
      add_some(width - done, weights + done, width, some, scores + done);
  }
}

template void add_rows(WeightRows<Weight>, ActiveRows, Score*);
template void add_rows(WeightRows<SmallWeight>, ActiveRows, Score*);

}  // namespace pychunk
