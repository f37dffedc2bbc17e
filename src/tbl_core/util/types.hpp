#pragma once

#include <cstdint>
#include <stdexcept>

namespace pychunk {

using Id = std::int32_t;
using Position = std::int32_t;
using Count = std::int32_t;

// Reaches Python as a ValueError.
inline void require(bool condition, const char* complaint) {
  if (!condition) throw std::invalid_argument(complaint);
}

template <class Container>
Count count_of(const Container& items) {
  return static_cast<Count>(items.size());
}

}  // namespace pychunk
