#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "corpus/types.hpp"

namespace pychunk {

// One bit set per tag or value, over a block of padded text that is folded into 64 lanes: cell c is bit
// c / rows of word c % rows. An offset is then an index into the words, and needs no shifting.
// Each plane has `reach` extra words at both ends, which repeat the far end of the neighbouring lane.
class BitPlanes {
 public:
  using Word = std::uint64_t;

  BitPlanes(Id planes, int reach) : reach_(reach), start_of_(planes, kAbsent) {}

  // Empties every plane, and makes room for `cells` cells.
  void reset(Position cells) {
    for (const Id plane : present_) start_of_[plane] = kAbsent;
    present_.clear();
    words_.clear();
    rows_ = static_cast<Count>(std::bit_ceil(static_cast<unsigned>(std::max({cells / 64 + 1, reach_, 4}))));
    row_bits_ = std::countr_zero(static_cast<unsigned>(rows_));
  }

  Count rows() const { return rows_; }
  bool has(Id plane) const { return start_of_[plane] != kAbsent; }
  const Word* words(Id plane) const { return words_.data() + start_of_[plane]; }
  Position cell(Count row, int lane) const { return lane << row_bits_ | row; }

  // Sets cell c of plane planes[c], for every cell. The ends are out of date until copy_ends().
  void set_each(const Id* planes) {
    const Count rows = rows_;
    const std::uint32_t* const start_of = start_of_.data();
    Word* words = words_.data();
    for (Word lane = 1; lane != 0; lane <<= 1, planes += rows) {
      for (Count row = 0; row < rows; ++row) {
        if (start_of[planes[row]] == kAbsent) [[unlikely]] {
          add(planes[row]);
          words = words_.data();
        }
        words[start_of[planes[row]] + row] |= lane;
      }
    }
  }

  void copy_ends() {
    for (const Id plane : present_) copy_ends(writable(plane));
  }

  void flip(Id plane, Position cell) {
    Word* words = writable(plane);
    const Count row = cell & (rows_ - 1);
    words[row] ^= Word{1} << (cell >> row_bits_);
    if (row < reach_ || row >= rows_ - reach_) copy_ends(words);
  }

 private:
  static constexpr std::uint32_t kAbsent = ~0U;

  // Planes get their memory when first written, so values that a block lacks cost nothing.
  Word* writable(Id plane) {
    if (!has(plane)) [[unlikely]]
      add(plane);
    return words_.data() + start_of_[plane];
  }

  void add(Id plane) {
    require(words_.size() < kAbsent / 2, "a sentence is too long for a model with this many rules");
    start_of_[plane] = static_cast<std::uint32_t>(words_.size()) + reach_;
    words_.resize(words_.size() + rows_ + 2 * reach_);
    present_.push_back(plane);
  }

  void copy_ends(Word* words) const {
    for (int i = 0; i < reach_; ++i) {
      words[rows_ + i] = words[i] >> 1;
      words[-1 - i] = words[rows_ - 1 - i] << 1;
    }
  }

  int reach_;
  Count rows_ = 0;
  int row_bits_ = 0;
  std::vector<std::uint32_t> start_of_;
  std::vector<Id> present_;
  std::vector<Word> words_;
};

}  // namespace pychunk
