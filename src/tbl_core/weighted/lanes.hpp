#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <limits>
#include <utility>

#if defined(__SSE2__) && !defined(PYCHUNK_PORTABLE)
#include <emmintrin.h>
#endif

#include "corpus/types.hpp"
#include "util/cpu.hpp"

namespace pychunk {

using Weight = std::int16_t;
using SmallWeight = std::int8_t;
using Score = std::int32_t;

inline constexpr Score kMaxWeight = std::numeric_limits<Weight>::max();

// Rows of weights and scores are padded to a multiple of this, so that loops over tags have no remainder.
inline constexpr Count kLanes = 8;

// Compilers do not reliably keep short arrays in registers, so where they have vector types, these are used.
#if defined(__GNUC__) && !defined(PYCHUNK_PORTABLE)

// The scores of eight tags.
class Lanes {
 public:
  PYCHUNK_INLINED explicit Lanes(Score score = 0) : scores_(Vector{} + score) {}
  PYCHUNK_INLINED void store(Score* scores) const { std::memcpy(scores, &scores_, sizeof scores_); }

  // Each lane becomes the greater of itself and base + its entry of `steps`.
  PYCHUNK_INLINED void raise_to(Score base, const Score* steps) {
    Vector sums;
    std::memcpy(&sums, steps, sizeof sums);
    sums += base;
    scores_ = sums > scores_ ? sums : scores_;
  }

 private:
  using Vector = Score __attribute__((vector_size(kLanes * sizeof(Score))));
  Vector scores_;
};

// Sums of the weights of `kTags` tags, which must fit a Weight.
template <Count kTags>
class WeightLanes {
 public:
  template <class Stored>
  PYCHUNK_INLINED void add(const Stored* weights) {
    add(weights, std::make_integer_sequence<Count, kTags>{});
  }

  PYCHUNK_INLINED void store(Weight* sums) const { std::memcpy(sums, &sums_, sizeof sums_); }

 private:
  typedef Weight Vector __attribute__((vector_size(kTags * sizeof(Weight))));

  template <class Stored, Count... kLane>
  PYCHUNK_INLINED void add(const Stored* weights, std::integer_sequence<Count, kLane...>) {
    sums_ += Vector{weights[kLane]...};
  }

  Vector sums_ = {};
};

#else

class Lanes {
 public:
  explicit Lanes(Score score = 0) { std::fill_n(scores_, kLanes, score); }
  void store(Score* scores) const { std::copy_n(scores_, kLanes, scores); }

  void raise_to(Score base, const Score* steps) {
    for (Count lane = 0; lane < kLanes; ++lane) scores_[lane] = std::max(scores_[lane], base + steps[lane]);
  }

 private:
  Score scores_[kLanes];
};

template <Count kTags>
class WeightLanes {
 public:
  template <class Stored>
  void add(const Stored* weights) {
    for (Count lane = 0; lane < kTags; ++lane) sums_[lane] = static_cast<Weight>(sums_[lane] + weights[lane]);
  }

  void store(Weight* sums) const { std::copy_n(sums_, kTags, sums); }

 private:
  Weight sums_[kTags] = {};
};

#endif

// A bit for each of eight tags whose two scores add up to at least `least`.
PYCHUNK_INLINED unsigned lanes_reaching(const Score* left, const Score* right, Score least) {
#if defined(__SSE2__) && !defined(PYCHUNK_PORTABLE)
  const auto four = [&](int at) {
    const __m128i sums = _mm_add_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i*>(left + at)),
                                       _mm_loadu_si128(reinterpret_cast<const __m128i*>(right + at)));
    return static_cast<unsigned>(
        _mm_movemask_ps(_mm_castsi128_ps(_mm_cmpgt_epi32(sums, _mm_set1_epi32(least - 1)))));
  };
  return four(0) | four(4) << 4;
#else
  unsigned bits = 0;
  for (Count lane = 0; lane < kLanes; ++lane) bits |= unsigned{left[lane] + right[lane] >= least} << lane;
  return bits;
#endif
}

}  // namespace pychunk
