#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

#include "corpus/types.hpp"
#include "util/flat_map.hpp"

namespace pychunk {

// A cell for each of the slots 1, 2, 3..., at first Cell{}. It is a hash table while few are in use and they
// seldom change, and an array from then on. A row that never changes allocates nothing.
template <class Cell>
class SlotRow {
 public:
  Cell operator[](Id slot) const {
    return !dense_.empty() ? dense_[slot] : sparse_ ? sparse_->cells.value_or_default(slot) : Cell{};
  }

  void prefetch(Id slot) const {
    if (!dense_.empty()) pychunk::prefetch(&dense_[slot]);
    if (sparse_) sparse_->cells.prefetch(slot);
  }

  // Calls change(slot, cell) for each slot given. All are below `width`.
  template <class Change>
  void change(std::span<const Id> slots, Count width, Change&& change) {
    if (Cell* const cells = dense_.data(); !dense_.empty()) {
      for (const Id slot : slots) change(slot, cells[slot]);
      return;
    }
    if (!sparse_) sparse_ = std::make_unique<Sparse>();
    for (const Id slot : slots) change(slot, sparse_->cells[slot]);
    sparse_->changes += count_of(slots);
    if (is_crowded(sparse_->cells.size(), width) || sparse_->changes >= width / 2) make_dense(width);
  }

  void widen(Count width) {
    if (dense_.empty()) return;
    const auto is_used = [](const Cell& cell) { return cell != Cell{}; };
    if (is_crowded(std::ranges::count_if(dense_, is_used), width)) return dense_.resize(width);
    sparse_ = std::make_unique<Sparse>();
    for (Id slot = 1; slot < count_of(dense_); ++slot) {
      if (is_used(dense_[slot])) sparse_->cells[slot] = dense_[slot];
    }
    dense_ = std::vector<Cell>();
  }

 private:
  struct Sparse {
    FlatMap<Id, Cell> cells;
    Count changes = 0;
  };

  static bool is_crowded(std::int64_t used, Count width) { return 16 * used >= width; }

  void make_dense(Count width) {
    dense_.resize(width);
    sparse_->cells.for_each([&](Id slot, Cell cell) { dense_[slot] = cell; });
    sparse_.reset();
  }

  std::vector<Cell> dense_;
  std::unique_ptr<Sparse> sparse_;
};

}  // namespace pychunk
