#pragma once

#include <cstdint>
#include <span>

#include "util/cpu.hpp"
#include "util/types.hpp"

namespace pychunk {

// A map from integers to ids other than 0, for a number of keys that is known beforehand. A look-up nearly
// always reads one cache line and takes no unpredictable branch, whether the key is there or not.
// It works in its owner's memory, so that many maps can share huge pages.
class BucketMap {
 public:
  using Key = std::uint64_t;

  struct alignas(kCacheLine) Bucket {
    static constexpr int kSlots = 5;

    Key keys[kSlots] = {};
    Id values[kSlots] = {};
    std::uint16_t size = 0;
    bool has_overflowed = false;  // into the next bucket
  };

  // Half full, at which one bucket in twenty overflows.
  static std::size_t buckets_for(std::size_t keys) { return 2 * keys / Bucket::kSlots + 1; }

  // There must be more slots than keys.
  explicit BucketMap(std::span<Bucket> buckets = {}) : buckets_(buckets) {}

  void prefetch(Key key) const { pychunk::prefetch(home_of(key)); }

  // 0 if the key is absent.
  Id find(Key key) const {
    for (const Bucket* bucket = home_of(key);; bucket = after(bucket)) {
      Id value = 0;
      for (int slot = 0; slot < Bucket::kSlots; ++slot)
        value |= bucket->values[slot] & -Id{bucket->keys[slot] == key};
      if (bucket->has_overflowed <= (value != 0)) [[likely]]
        return value;
    }
  }

  // The key must be absent. Its value stays where it is.
  Id& insert(Key key, Id value) {
    Bucket* bucket = home_of(key);
    for (; bucket->size == Bucket::kSlots; bucket = after(bucket)) bucket->has_overflowed = true;
    bucket->keys[bucket->size] = key;
    return bucket->values[bucket->size++] = value;
  }

 private:
  Bucket* home_of(Key key) const {
    constexpr Key kMultiplier = 0x9E3779B97F4A7C15ULL;
    return &buckets_[(key * kMultiplier >> 32) * buckets_.size() >> 32];
  }

  Bucket* after(const Bucket* bucket) const {
    return &buckets_[bucket == &buckets_.back() ? 0 : bucket - buckets_.data() + 1];
  }

  std::span<Bucket> buckets_;
};

}  // namespace pychunk
