#pragma once

#include <algorithm>
#include <vector>

#include "corpus/pattern.hpp"

namespace pychunk {

// Patterns that differ only by a shift, such as `pos[0] pos[1]` and `pos[-1] pos[0]`. What the lead sees
// from one token, a member sees from the token `lag` places later. A pattern with ranges stands alone.
struct ShiftFamily {
  static constexpr int kMaxSpan = 16;

  struct Member {
    Id pattern;
    int lag;
  };

  Pattern lead;
  std::vector<Member> members;  // by rising lag

  int span() const { return members.back().lag + 1; }
};

inline std::vector<ShiftFamily> shift_families(const std::vector<Pattern>& patterns) {
  std::vector<Id> rightmost_first;
  for (Id number = 0; number < count_of(patterns); ++number) rightmost_first.push_back(number);
  std::ranges::stable_sort(rightmost_first, std::greater{},
                           [&](Id number) { return origin_of(patterns[number]); });

  std::vector<ShiftFamily> families;
  for (const Id number : rightmost_first) {
    const Pattern& pattern = patterns[number];
    const auto lag_in = [&](const ShiftFamily& family) {
      return origin_of(family.lead) - origin_of(pattern);
    };
    const auto family = std::ranges::find_if(families, [&](const ShiftFamily& other) {
      return !has_range(pattern) && lag_in(other) < ShiftFamily::kMaxSpan &&
             shifted(pattern, lag_in(other)) == other.lead;
    });
    if (family == families.end()) {
      families.push_back({pattern, {{number, 0}}});
    } else {
      family->members.push_back({number, lag_in(*family)});
    }
  }
  return families;
}

}  // namespace pychunk
