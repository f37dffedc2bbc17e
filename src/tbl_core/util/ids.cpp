#include "util/ids.hpp"

#include <algorithm>

#include "util/cpu.hpp"

namespace pychunk {
namespace {

PYCHUNK_VECTORISED std::uint32_t highest_unsigned(std::span<const Id> ids) {
  std::uint32_t found = 0;
  for (const Id id : ids) found = std::max(found, static_cast<std::uint32_t>(id));
  return found;
}

}  // namespace

std::uint32_t highest(std::span<const Id> ids) { return highest_unsigned(ids); }

void gather(const Id* table, std::span<const Id> ids, Id* values) {
#pragma GCC unroll 8
  for (std::size_t i = 0; i < ids.size(); ++i) values[i] = table[ids[i]];
}

}  // namespace pychunk
