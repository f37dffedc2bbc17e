#pragma once

#include <algorithm>
#include <memory>
#include <span>

#include "corpus/types.hpp"
#include "util/flat_map.hpp"

namespace pychunk {

// A cell for each of the slots 1, 2, 3..., at first Cell{}. It is a hash table while few are in use and they
// seldom change, and an array from then on. A row that never changes allocates nothing.
template <class Cell>
class SlotRow {
 public:
  Cell operator[](Id slot) const {
    return dense_ ? dense_[slot] : sparse_ ? sparse_->cells.value_or_default(slot) : Cell{};
  }

  void prefetch(Id slot) const {
    if (dense_) pychunk::prefetch(&dense_[slot]);
    if (sparse_) sparse_->cells.prefetch(slot);
  }

  // Calls change(slot, cell) for each slot given. All are below `width`.
  template <class Change>
  void change(std::span<const Id> slots, Count width, Change&& change) {
    if (!dense_ && !sparse_ && is_crowded(1, width)) dense_ = std::make_unique<Cell[]>(width);
    if (Cell* const cells = dense_.get()) {
      for (const Id slot : slots) change(slot, cells[slot]);
      return;
    }
    if (!sparse_) sparse_ = std::make_unique<Sparse>();
    for (const Id slot : slots) change(slot, sparse_->cells[slot]);
    sparse_->changes += count_of(slots);
    if (is_crowded(sparse_->cells.size(), width) || sparse_->changes >= width / 2) make_dense(width);
  }

  void widen(Count old_width, Count width) {
    if (!dense_) return;
    const std::unique_ptr<Cell[]> old = std::move(dense_);
    const auto is_used = [](const Cell& cell) { return cell != Cell{}; };
    if (is_crowded(std::count_if(&old[0], &old[0] + old_width, is_used), width)) {
      dense_ = std::make_unique<Cell[]>(width);
      std::copy_n(&old[0], old_width, &dense_[0]);
      return;
    }
    sparse_ = std::make_unique<Sparse>();
    for (Id slot = 1; slot < old_width; ++slot) {
      if (is_used(old[slot])) sparse_->cells[slot] = old[slot];
    }
  }

 private:
  struct Sparse {
    FlatMap<Id, Cell> cells;
    Count changes = 0;
  };

  static bool is_crowded(std::int64_t used, Count width) { return 16 * used >= width; }

  void make_dense(Count width) {
    dense_ = std::make_unique<Cell[]>(width);
    sparse_->cells.for_each([&](Id slot, Cell cell) { dense_[slot] = cell; });
    sparse_.reset();
  }

  std::unique_ptr<Cell[]> dense_;
  std::unique_ptr<Sparse> sparse_;
};

}  // namespace pychunk
