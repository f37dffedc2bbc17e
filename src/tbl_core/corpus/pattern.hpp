#pragma once

#include <algorithm>
#include <vector>

#include "corpus/types.hpp"

namespace pychunk {

inline constexpr std::size_t kMaxPlacements = 256;

// The largest distance at which the pattern looks. Refuses tests that are out of range.
inline int reach_of(const Pattern& pattern, Count columns) {
  int reach = 0;
  for (const Test& test : pattern) {
    require(0 <= test.column && test.column < columns, "a test names a column that was not given");
    require(-kMaxReach <= test.first && test.first <= test.last && test.last <= kMaxReach,
            "a test's offsets are out of range");
    require(test.looks_at(test.first) && test.looks_at(test.last), "a test's gaps must lie inside its range");
    reach = std::max({reach, -test.first, test.last});
  }
  return reach;
}

inline int reach_of(const std::vector<Pattern>& patterns, Count columns) {
  int reach = 0;
  for (const Pattern& pattern : patterns) reach = std::max(reach, reach_of(pattern, columns));
  return reach;
}

inline bool has_range(const Pattern& pattern) {
  return std::ranges::any_of(pattern, [](const Test& test) { return test.first != test.last; });
}

// Where the pattern's first test looks.
inline int origin_of(const Pattern& pattern) { return pattern.empty() ? 0 : pattern.front().first; }

inline Pattern shifted(Pattern pattern, int distance) {
  for (Test& test : pattern) test = {test.column, test.first + distance, test.last + distance, test.gaps};
  return pattern;
}

// Every way to pick one offset per test. A pattern without "any of" tests has exactly one.
inline std::vector<std::vector<int>> placements_of(const Pattern& pattern) {
  std::vector<std::vector<int>> placements(1);
  for (const Test& test : pattern) {
    std::vector<std::vector<int>> longer;
    for (const auto& placement : placements) {
      for (int offset = test.first; offset <= test.last; ++offset) {
        if (!test.looks_at(offset)) continue;
        longer.push_back(placement);
        longer.back().push_back(offset);
      }
    }
    require(longer.size() <= kMaxPlacements, "a template's ranges combine in too many ways");
    placements = std::move(longer);
  }
  return placements;
}

}  // namespace pychunk
