#include "weighted/row_sums.hpp"

#include <algorithm>

namespace pychunk {
namespace {

// The sums of this many tags stay in registers.
constexpr Count kMostTags = 6 * kLanes;

template <Count kTags, class Stored>
PYCHUNK_INLINED void add_tags(const Stored* weights, std::size_t width, std::span<const Id> rows,
                              std::size_t tokens, Score* scores) {
  constexpr Count kWide = 2 * kLanes, kRest = kTags % kWide;
  for (std::size_t token = 0; token < tokens; ++token, scores += width) {
    WeightLanes<kWide> wide[kMostTags / kWide];
    WeightLanes<kLanes> rest;
    for (std::size_t at = token; at < rows.size(); at += tokens) {
      const Stored* row = weights + static_cast<std::uint32_t>(rows[at]) * width;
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
PYCHUNK_VECTORISED void add_some(Count tags, const Weight* weights, Count width, std::span<const Id> rows,
                                 Count tokens, Score* scores) {
  dispatch(tags, weights, width, rows, tokens, scores);
}

PYCHUNK_VECTORISED void add_some(Count tags, const SmallWeight* weights, Count width,
                                 std::span<const Id> rows, Count tokens, Score* scores) {
  dispatch(tags, weights, width, rows, tokens, scores);
}

}  // namespace

template <class Stored>
void add_rows(WeightRows<Stored> table, std::span<const Id> rows, Count tokens, Score* scores) {
  const auto [weights, width, largest] = table;
  // As many features at a time as cannot overflow 16 bits, which is usually all of them.
  const std::size_t batch = static_cast<std::size_t>(kMaxWeight / std::max(largest, 1)) * tokens;
  for (std::size_t first = 0; first < rows.size(); first += batch) {
    const std::span<const Id> some = rows.subspan(first, std::min(batch, rows.size() - first));
    for (Count done = 0; done < width; done += kMostTags)
      add_some(width - done, weights + done, width, some, tokens, scores + done);
  }
}

template void add_rows(WeightRows<Weight>, std::span<const Id>, Count, Score*);
template void add_rows(WeightRows<SmallWeight>, std::span<const Id>, Count, Score*);

}  // namespace pychunk
