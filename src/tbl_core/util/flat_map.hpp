#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <type_traits>
#include <utility>
#include <vector>

#include "util/cpu.hpp"

namespace pychunk {

// An open-addressing map from non-zero integers to small values. Nothing is ever erased.
template <class Key, class Value>
class FlatMap {
 public:
  explicit FlatMap(std::size_t expected = 0)
      : entries_(std::bit_ceil(std::max<std::size_t>(2 * expected, 4))),
        shift_(64 - std::countr_zero(entries_.size())) {}

  // A new key starts with Value{}. The reference lasts until the next insertion.
  Value& operator[](Key key) {
    Entry* entry = &entries_[slot_of(key)];
    if (entry->key == key) return entry->value;
    if (2 * ++size_ > entries_.size()) {
      grow();
      entry = &entries_[slot_of(key)];
    }
    entry->key = key;
    return entry->value;
  }

  std::size_t size() const { return size_; }
  Value value_or_default(Key key) const { return entries_[slot_of(key)].value; }
  void prefetch(Key key) const { pychunk::prefetch(&entries_[home_of(key)]); }

  template <class Visit>
  void for_each(Visit&& visit) {
    for (Entry& entry : entries_) {
      if (entry.key != 0) visit(entry.key, entry.value);
    }
  }

  void clear() {
    entries_.assign(entries_.size(), Entry{});
    size_ = 0;
  }

 private:
  struct Entry {
    Key key = 0;
    Value value{};
  };

  std::size_t home_of(Key key) const {
    return (static_cast<std::uint64_t>(key) * 0x9E3779B97F4A7C15ULL) >> shift_;
  }

  std::size_t slot_of(Key key) const {
    std::size_t slot = home_of(key);
    // One branch, and a predictable one: found and absent both end the search.
    while (std::min<std::make_unsigned_t<Key>>(entries_[slot].key ^ key, entries_[slot].key) != 0)
      slot = (slot + 1) & (entries_.size() - 1);
    return slot;
  }

  void grow() {
    const std::vector<Entry> old = std::exchange(entries_, std::vector<Entry>(2 * entries_.size()));
    --shift_;
    for (const Entry& entry : old) {
      if (entry.key != 0) entries_[slot_of(entry.key)] = entry;
    }
  }

  std::vector<Entry> entries_;
  int shift_;
  std::uint32_t size_ = 0;
};

}  // namespace pychunk
