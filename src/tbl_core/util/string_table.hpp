#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "util/byte_scanning.hpp"
#include "util/types.hpp"

namespace pychunk {

// Numbers strings 0, 1, 2... in order of arrival. It keeps views, so the text must outlive it.
// No string is empty, and each has kTextSlack readable bytes after it.
class StringTable {
 public:
  static constexpr Id kAbsent = -1;

  const std::vector<std::string_view>& strings() const { return strings_; }

  // Both take many strings at a time, so that their cache misses overlap.
  void intern(std::span<const std::string_view> texts, Id* ids);
  void find(std::span<const std::string_view> texts, Id* ids) const;

  // `copy` must equal the string.
  void relocate(Id id, std::string_view copy) { strings_[id] = copy; }

 private:
  struct Slot {
    std::uint64_t digest = 0;
    std::uint32_t length = 0;
    Id id = kAbsent;
  };

  std::size_t home_of(std::uint64_t digest) const;
  // The string's slot, or the free one where it belongs.
  std::size_t slot_of(std::string_view text, std::uint64_t digest) const;
  Id add(std::string_view text);
  void grow();

  std::vector<std::string_view> strings_;
  std::vector<Slot> slots_ = std::vector<Slot>(1024);
  std::size_t shift_ = 54;
};

}  // namespace pychunk
