// Plain loops over ids, which are on every hot path.
#pragma once

#include <cstdint>
#include <span>

#include "util/types.hpp"

namespace pychunk {

// A negative id counts as higher than any other. 0 if there are none.
std::uint32_t highest(std::span<const Id> ids);

// values[i] = table[ids[i]]. The values may be the ids themselves.
void gather(const Id* table, std::span<const Id> ids, Id* values);

}  // namespace pychunk
