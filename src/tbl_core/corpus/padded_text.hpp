#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

#include "corpus/types.hpp"
#include "util/large_vector.hpp"

namespace pychunk {

// In padded text every id is one higher than in its column, which frees 0 for the boundary.
inline constexpr Id kBoundary = 0;

// Lays sentences end to end with `reach` boundary cells between them, so that an offset is an addition
// and never sees another sentence. The margins let a shifted pattern look `reach` further twice more.
class PaddedText {
 public:
  PaddedText(Sentences sentences, int reach)
      : offsets_(sentences.offsets.begin(), sentences.offsets.end()), reach_(reach) {
    const std::int64_t cells = sentences.tokens() + std::int64_t{reach} * (sentences.size() + 5);
    require(cells < std::numeric_limits<Position>::max(), "the corpus is too large: positions need 31 bits");
    size_ = static_cast<Position>(cells);
  }

  Position size() const { return size_; }
  int reach() const { return reach_; }
  Sentences sentences() const { return {offsets_}; }
  Position start_of(Count sentence) const { return offsets_[sentence] + reach_ * (sentence + 3); }

  // Calls visit(token, position) for every token, in order.
  template <class Visit>
  void for_each_token(Visit&& visit) const {
    for_each_token(0, sentences().size(), visit);
  }

  // The same in the sentences [first, last).
  template <class Visit>
  void for_each_token(Count first, Count last, Visit&& visit) const {
    for (Count sentence = first; sentence < last; ++sentence) {
      const Position shift = start_of(sentence) - offsets_[sentence];
      const Position end = offsets_[sentence + 1];
      for (Position token = offsets_[sentence]; token < end; ++token) visit(token, token + shift);
    }
  }

  LargeVector<Id> pad(std::span<const Id> ids) const {
    LargeVector<Id> padded(size_, kBoundary);
    for_each_token([&](Position token, Position position) { padded[position] = ids[token] + 1; });
    return padded;
  }

  std::vector<Id> unpad(std::span<const Id> padded) const {
    std::vector<Id> ids(offsets_.back());
    for_each_token([&](Position token, Position position) { ids[token] = padded[position] - 1; });
    return ids;
  }

 private:
  std::vector<Position> offsets_;
  int reach_;
  Position size_;
};

}  // namespace pychunk
