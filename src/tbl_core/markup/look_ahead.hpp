#pragma once

#include <cstdint>

#include "util/characters.hpp"

namespace pychunk {

// Markup is recognised by looking ahead for its end. Text that opens markup over and over without closing it
// would make that quadratic, so looking has a budget, and once that is spent only short markup is seen.
class LookAhead {
 public:
  static constexpr Position kNotFound = -1;

  explicit LookAhead(Text text) : text_(text), budget_(8 * static_cast<std::int64_t>(text.size())) {}

  // The first place in [from, limit) where holds(place).
  template <class Holds>
  Position find(Position from, Position limit, Holds&& holds) {
    limit = std::min<std::int64_t>({limit, count_of(text_), from + std::max<std::int64_t>(budget_, 16)});
    Position at = from;
    while (at < limit && !holds(at)) ++at;
    budget_ -= at - from;
    return at < limit ? at : kNotFound;
  }

  // `lower` must be in lower case.
  Position find(Position from, Text lower) {
    return find(from, count_of(text_), [&](Position at) {
      return ascii_lower(text_[at]) == lower[0] &&
             equals_ignoring_case(text_.substr(at, lower.size()), lower);
    });
  }

 private:
  Text text_;
  std::int64_t budget_;
};

}  // namespace pychunk
