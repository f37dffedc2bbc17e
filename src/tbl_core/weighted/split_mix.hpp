#pragma once

#include <cstdint>

namespace pychunk {

// SplitMix64: unlike the standard distributions, the same on every platform. It can also skip ahead.
class SplitMix {
 public:
  explicit SplitMix(std::uint64_t seed) : state_(seed) {}

  SplitMix after(std::uint64_t draws) const { return SplitMix(state_ + draws * kStep); }

  std::uint64_t bits() {
    std::uint64_t bits = state_ += kStep;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL;
    return bits ^ (bits >> 31);
  }

  double fraction() { return static_cast<double>(bits() >> 11) * 0x1p-53; }

 private:
  static constexpr std::uint64_t kStep = 0x9E3779B97F4A7C15ULL;

  std::uint64_t state_;
};

}  // namespace pychunk
