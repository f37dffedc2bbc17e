#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "corpus/flat_map.hpp"
#include "corpus/types.hpp"

namespace pychunk {

// A cell for each of the slots 1, 2, 3..., at first Cell{}. It is a hash table while few are in use, and an
// array from then on.
template <class Cell>
class SlotRow {
 public:
  Cell operator[](Id slot) const { return dense_.empty() ? sparse_.value_or_default(slot) : dense_[slot]; }

  // Calls change(slot, cell) for each slot given. All are below `width`.
  template <class Change>
  void change(std::span<const Id> slots, Count width, Change&& change) {
    if (Cell* const cells = dense_.data(); !dense_.empty()) {
      for (const Id slot : slots) change(slot, cells[slot]);
    } else {
      for (const Id slot : slots) change(slot, sparse_[slot]);
      if (is_crowded(sparse_.size(), width)) make_dense(width);
    }
  }

  void widen(Count width) {
    if (dense_.empty()) return;
    const auto is_used = [](const Cell& cell) { return cell != Cell{}; };
    if (is_crowded(std::ranges::count_if(dense_, is_used), width)) return dense_.resize(width);
    for (Id slot = 1; slot < count_of(dense_); ++slot) {
      if (is_used(dense_[slot])) sparse_[slot] = dense_[slot];
    }
    dense_ = std::vector<Cell>();
  }

 private:
  static bool is_crowded(std::int64_t used, Count width) { return used * 16 >= width; }

  void make_dense(Count width) {
    dense_.resize(width);
    std::exchange(sparse_, FlatMap<Id, Cell>()).for_each([&](Id slot, Cell cell) { dense_[slot] = cell; });
  }

  std::vector<Cell> dense_;
  FlatMap<Id, Cell> sparse_;
};

}  // namespace pychunk
