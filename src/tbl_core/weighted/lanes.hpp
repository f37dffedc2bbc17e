#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <limits>
#include <numeric>
#include <utility>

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
  PYCHUNK_INLINED explicit Lanes(Score score = 0) : scores_{} { shift(score); }
  PYCHUNK_INLINED explicit Lanes(const Score* scores)
      : scores_(*reinterpret_cast<const Unaligned*>(scores)) {}
  PYCHUNK_INLINED void store(Score* scores) const { *reinterpret_cast<Unaligned*>(scores) = scores_; }

  PYCHUNK_INLINED void add(const Lanes& others) { scores_ += others.scores_; }
  // GCC makes one broadcast of this, but fills a vector that is built from the score a lane at a time.
  PYCHUNK_INLINED void shift(Score score) { scores_ += score; }
  PYCHUNK_INLINED void raise_to(const Lanes& others) {
    scores_ = others.scores_ > scores_ ? others.scores_ : scores_;
  }

  // Sets bit `first + lane` in each lane where `others` is above the bound.
  PYCHUNK_INLINED void mark(const Lanes& others, Score bound, int first) {
    scores_ |= (others.scores_ > bound) & Vector{1, 2, 4, 8, 16, 32, 64, 128} << first;
  }

  PYCHUNK_INLINED Score highest() const { return reduced<&Lanes::raise_to>(); }
  PYCHUNK_INLINED Score sum() const { return reduced<&Lanes::add>(); }

 private:
  using Vector = Score __attribute__((vector_size(kLanes * sizeof(Score))));
  typedef Score Unaligned __attribute__((vector_size(sizeof(Vector)), aligned(sizeof(Score)), may_alias));

  // Each lane is joined with the one 4, 2 and then 1 away.
  template <auto kJoin, int kAway = 4>
  PYCHUNK_INLINED Score reduced() const {
    const Vector& own = scores_;
    Lanes joined;
    joined.scores_ = Vector{own[0 ^ kAway], own[1 ^ kAway], own[2 ^ kAway], own[3 ^ kAway],
                            own[4 ^ kAway], own[5 ^ kAway], own[6 ^ kAway], own[7 ^ kAway]};
    (joined.*kJoin)(*this);
    if constexpr (kAway > 1) return joined.reduced<kJoin, kAway / 2>();
    return joined.scores_[0];
  }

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
  explicit Lanes(const Score* scores) { std::copy_n(scores, kLanes, scores_); }
  void store(Score* scores) const { std::copy_n(scores_, kLanes, scores); }

  void add(const Lanes& others) {
    for (Count lane = 0; lane < kLanes; ++lane) scores_[lane] += others.scores_[lane];
  }
  void shift(Score score) { add(Lanes(score)); }
  void raise_to(const Lanes& others) {
    for (Count lane = 0; lane < kLanes; ++lane) scores_[lane] = std::max(scores_[lane], others.scores_[lane]);
  }
  void mark(const Lanes& others, Score bound, int first) {
    for (Count lane = 0; lane < kLanes; ++lane)
      scores_[lane] |= Score{others.scores_[lane] > bound} << (first + lane);
  }

  Score highest() const { return std::ranges::max(scores_); }
  Score sum() const { return std::accumulate(scores_, scores_ + kLanes, 0); }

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

// As many tags as a bit set holds.
inline constexpr Count kMostTagsInRow = 64;

// The scores of all the tags of one token, if they are few enough to stay in registers.
template <Count kBlocks>
class ScoreRow {
 public:
  static constexpr Count kWidth = kBlocks * kLanes;

  PYCHUNK_INLINED explicit ScoreRow(Score score) {
    PYCHUNK_UNROLLED for (Lanes& block : blocks_) block = Lanes(score);
  }
  PYCHUNK_INLINED explicit ScoreRow(const Score* scores) {
    PYCHUNK_UNROLLED for (Count at = 0; at < kBlocks; ++at) blocks_[at] = Lanes(scores + at * kLanes);
  }
  PYCHUNK_INLINED void store(Score* scores) const {
    PYCHUNK_UNROLLED for (Count at = 0; at < kBlocks; ++at) blocks_[at].store(scores + at * kLanes);
  }

  PYCHUNK_INLINED ScoreRow plus(const ScoreRow& others) const {
    ScoreRow sums = *this;
    PYCHUNK_UNROLLED for (Count at = 0; at < kBlocks; ++at) sums.blocks_[at].add(others.blocks_[at]);
    return sums;
  }
  PYCHUNK_INLINED ScoreRow plus(Score score) const {
    ScoreRow sums = *this;
    PYCHUNK_UNROLLED for (Lanes& block : sums.blocks_) block.shift(score);
    return sums;
  }
  PYCHUNK_INLINED void raise_to(const ScoreRow& others) {
    PYCHUNK_UNROLLED for (Count at = 0; at < kBlocks; ++at) blocks_[at].raise_to(others.blocks_[at]);
  }

  PYCHUNK_INLINED Score highest() const {
    Lanes top = blocks_[0];
    PYCHUNK_UNROLLED for (Count at = 1; at < kBlocks; ++at) top.raise_to(blocks_[at]);
    return top.highest();
  }
  // A bit for each tag.
  PYCHUNK_INLINED std::uint64_t above(Score bound) const {
    Lanes low, high;
    PYCHUNK_UNROLLED for (Count at = 0; at < kBlocks; ++at)(at < 4 ? low : high)
        .mark(blocks_[at], bound, at % 4 * kLanes);
    const std::uint64_t bits = static_cast<std::uint32_t>(low.sum());
    return kBlocks <= 4 ? bits : bits | static_cast<std::uint64_t>(high.sum()) << 32;
  }

 private:
  Lanes blocks_[kBlocks];
};

}  // namespace pychunk
