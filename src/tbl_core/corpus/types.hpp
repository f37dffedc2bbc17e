// What every kernel is given: columns of integers, cut into sentences.
#pragma once

#include <span>
#include <vector>

#include "util/types.hpp"

namespace pychunk {

// The furthest that a template may look to either side.
inline constexpr int kMaxReach = 16;

// One id per token, each in [0, vocabulary_size).
struct Column {
  std::span<const Id> ids;
  Id vocabulary_size = 0;
};

// Sentence i is tokens [offsets[i], offsets[i + 1]). Offsets start at 0 and never fall.
struct Sentences {
  std::span<const Position> offsets;

  Count size() const { return count_of(offsets) - 1; }
  Position tokens() const { return offsets.back(); }
  Position begin(Count sentence) const { return offsets[sentence]; }
  Position end(Count sentence) const { return offsets[sentence + 1]; }
};

// A look at one column: at a single offset if first == last, otherwise at any of first..last.
struct Test {
  int column = 0;
  int first = 0;
  int last = 0;
  std::uint64_t gaps = 0;  // bit i leaves out the offset first + i; only the rule trainer takes any

  bool looks_at(int offset) const { return (gaps >> (offset - first) & 1) == 0; }
  auto operator<=>(const Test&) const = default;
};

using Pattern = std::vector<Test>;

}  // namespace pychunk
