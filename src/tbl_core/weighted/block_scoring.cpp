// Finds the blocks of a text, and adds them up.
#include <algorithm>
#include <limits>
#include <memory>

#include "util/ids.hpp"
#include "weighted/block_table.hpp"
#include "weighted/row_sums.hpp"

namespace pychunk {
namespace {

constexpr std::size_t kCellsPerPoll = 4096;
// A family with fewer dense weights than this stays in the cache.
constexpr std::size_t kCachedBytes = 1 << 16;
constexpr Score kMaxSmallWeight = -std::numeric_limits<SmallWeight>::min();

template <class T>
void grow(std::vector<T>& buffer, std::size_t size) {
  if (buffer.size() < size) buffer.resize(size);
}

PYCHUNK_VECTORISED void add_both(const std::uint32_t* __restrict some, const Score* __restrict more,
                                 Count count, Score* __restrict sums) {
  for (Count i = 0; i < (count & -kLanes); ++i) sums[i] += static_cast<Score>(some[i]) + more[i];
}

// The places of the sparse blocks, found without a branch.
std::span<const Position> sparse_among(std::span<const Id> blocks, std::vector<Position>& places) {
  grow(places, blocks.size() + 1);
  Position* next = places.data();
  for (Position i = 0; i < count_of(blocks); ++i) {
    *next = i;
    next += blocks[i] < 0;
  }
  return {places.data(), next};
}

PYCHUNK_VECTORISED void add_digits(const Id* values, Id place_value, std::span<Id> keys) {
  for (std::size_t i = 0; i < keys.size(); ++i) keys[i] += place_value * values[i];
}

PYCHUNK_VECTORISED void add_digits(const Id* values, std::uint64_t place_value,
                                   std::span<std::uint64_t> keys) {
  for (std::size_t i = 0; i < keys.size(); ++i)
    keys[i] += place_value * static_cast<std::uint32_t>(values[i]);
}

PYCHUNK_VECTORISED void dense_rows(const Id* blocks, Id offset, std::span<Id> rows) {
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = std::max(blocks[i], 0) + offset;
}

}  // namespace

// Works a family at a time, in short loops without unpredictable branches, so that cache misses overlap.
class BlockTable::Scorer {
 public:
  Scorer(const BlockTable& table, Cells cells, Score* scores, Buffers& buffers)
      : table_(table),
        given_(cells),
        text_(cells.text),
        first_(text_.start_of(0)),
        cells_(std::max(0, text_.start_of(text_.sentences().size()) - text_.reach() - first_)),
        scores_(scores),
        buffers_(buffers) {}

  void add_unfolded(Workers& workers) {
    std::vector<Block>& found = buffers_.blocks;
    Count features = 0;
    for (const Family& family : table_.families_) {
      const auto holds = [&](const FoldedBlocks& own) {
        return own.folding.holds_family[&family - table_.families_.data()];
      };
      if (family.is_costly || std::ranges::any_of(given_.folded, holds)) continue;
      if (features == 0) {
        grow(buffers_.rows, table_.features_per_token_ * cells_);
        buffers_.columns.resize(given_.columns.size());
        for (std::vector<Id>& column : buffers_.columns) column.clear();
      }
      if (cells_ > kCellsPerPoll) workers.poll();
      // A block that lies this far before the first token still reaches it.
      const int lead_in = family.span() - 1;
      const std::size_t length = lead_in + cells_;
      grow(found, family.placements.size() * length);
      for (std::size_t placement = 0; placement < family.placements.size(); ++placement) {
        const std::span<Block> blocks = std::span(found).subspan(placement * length, length);
        find_blocks(family, family.placements[placement], first_ - lead_in, blocks);
        // An "any of" test counts a value once.
        for (const Block* earlier = found.data(); earlier != blocks.data(); earlier += length) {
          for (std::size_t i = 0; i < length; ++i) blocks[i] *= blocks[i] != earlier[i];
        }
        if (family.dense_bytes > kCachedBytes) prefetch_dense(blocks, family.span() * table_.width_);
        if (family.has_sparse) add_sparse(blocks, first_ - lead_in);
        for (const auto& member : family.members) {
          dense_rows(blocks.data() + (lead_in - member.lag), member.lag * table_.width_ / kLanes,
                     std::span(buffers_.rows).subspan(features++ * cells_, cells_));
        }
      }
    }
    for (Count sentence = 0; features > 0 && sentence < text_.sentences().size(); ++sentence)
      add_to(sentence, WeightRows<SmallWeight>{table_.dense_.data(), table_.width_, kMaxSmallWeight},
             features);
  }

  void add_folded(const FoldedBlocks& folded) {
    const Folding& folding = folded.folding;
    const Count row_lanes = table_.width_ / kLanes, block_lanes = folding.rows * row_lanes;
    grow(buffers_.rows, folding.rows * cells_ + kPrefetchDistance);
    std::fill_n(&buffers_.rows[folding.rows * cells_], kPrefetchDistance, 0);
    for (Count row = 0; row < folding.rows; ++row) {
      const std::span<Id> rows = std::span(buffers_.rows).subspan(row * cells_, cells_);
      std::ranges::fill(rows, row * row_lanes);
      add_digits(folded.block_of_cell + (first_ + folding.last_offset - row), block_lanes, rows);
    }
    const Count bytes = block_lanes * kLanes * sizeof(Weight);
    for (const Id row : std::span(buffers_.rows).first(std::min<std::size_t>(kPrefetchDistance, cells_)))
      prefetch_bytes(folded.blocks + start_of_row(row), bytes);
    for (Count sentence = 0; sentence < text_.sentences().size(); ++sentence)
      add_to(sentence, WeightRows<Weight>{folded.blocks, table_.width_, folding.largest}, folding.rows,
             bytes);
  }

 private:
  Score* scores_of(Position cell) const { return scores_ + std::ptrdiff_t{cell} * table_.width_; }

  const Id* ids_of(int number) {
    const CellColumn& column = given_.columns[number];
    if (column.id_of_key == nullptr) return column.keys;
    std::vector<Id>& ids = buffers_.columns[number];
    if (ids.empty()) {
      ids.resize(text_.size());
      gather(column.id_of_key, std::span(column.keys, ids.size()), ids.data());
    }
    return ids.data();
  }

  void find_blocks(const Family& family, const std::vector<int>& offsets, Position first,
                   std::span<Block> blocks) {
    const auto fill = [&]<class Number>(std::span<Number> keys) {
      std::ranges::fill(keys, 0);
      for (std::size_t test = 0; test < offsets.size(); ++test) {
        add_digits(ids_of(family.lead[test].column) + (first + offsets[test]),
                   static_cast<Number>(family.place_values[test]), keys);
      }
    };
    if (family.direct) {
      fill(blocks);
      gather(family.direct, blocks, blocks.data());
    } else {
      grow(buffers_.keys, blocks.size());
      const auto keys = std::span(buffers_.keys).first(blocks.size());
      fill(keys);
      const BucketMap hashed = family.hashed;
      for (const Key key : keys) hashed.prefetch(key);
      for (std::size_t i = 0; i < keys.size(); ++i) blocks[i] = hashed.find(keys[i]);
    }
  }

  // Adding rows takes too many instructions per cache miss for the processor to overlap them by itself.
  void prefetch_dense(std::span<const Block> blocks, Count bytes) const {
    for (Count line = 0; line < bytes; line += kCacheLine) {
      const SmallWeight* const dense = table_.dense_.data() + line;
      for (const Block block : blocks) prefetch(dense + start_of_row(std::max(block, 0)));
    }
  }

  template <class Stored>
  void add_to(Count sentence, WeightRows<Stored> table, Count features, Count bytes_ahead = 0) const {
    const Position start = text_.start_of(sentence);
    const Count tokens = text_.sentences().end(sentence) - text_.sentences().begin(sentence);
    if (tokens > 0)
      add_rows(table, {buffers_.rows.data() + (start - first_), features, tokens, cells_, bytes_ahead},
               scores_of(start));
  }

  void add_sparse(std::span<const Block> blocks, Position first) {
    const auto found = sparse_among(blocks, buffers_.found);
    const SparseWeight* const sparse = table_.sparse_.data();
    for (const Position i : found) prefetch(sparse - blocks[i]);
    for (const Position i : found) add_sparse_block(sparse - blocks[i], scores_of(first + i));
  }

  const BlockTable& table_;
  Cells given_;
  const PaddedText& text_;
  Position first_;
  std::size_t cells_;  // from the first token to the last
  Score* scores_;
  Buffers& buffers_;
};

void BlockTable::add_cheap(Cells cells, Score* scores, Buffers& buffers, Workers& workers) const {
  if (cells.text.sentences().tokens() == 0) return;
  Scorer scorer(*this, cells, scores, buffers);
  scorer.add_unfolded(workers);
  for (const FoldedBlocks& folded : cells.folded) {
    if (folded.folding.rows > 0) scorer.add_folded(folded);
  }
}

void BlockTable::Anchors::find(std::span<const Position> chosen, int span) {
  cells.resize(chosen.size() * span);
  place_of_chosen.resize(chosen.size());
  Position count = 0, last = -1;
  for (std::size_t i = 0; i < chosen.size(); last = chosen[i++]) {
    for (Position cell = chosen[i] - span + 1; cell <= chosen[i]; ++cell) {
      cells[count] = cell;
      count += cell > last;
    }
    place_of_chosen[i] = count - 1;
  }
  cells.resize(count);
}

// In three passes over all the families, so that their cache misses overlap: keys, blocks, and then weights.
void BlockTable::add_costly(Cells cells, std::span<const Position> chosen, Score* scores,
                            Buffers& buffers) const {
  const std::size_t count = chosen.size();
  if (count == 0 || costly_members_ == 0) return;
  // Each family has a run of `room` keys and blocks, of which it uses one for each of its anchors.
  const std::size_t room = count * costly_span_;
  const auto for_each_family = [&](auto&& visit) {
    std::size_t first = 0;
    for (const Family& family : families_) {
      if (family.is_costly)
        visit(family, buffers.anchors[family.span() - 1], std::exchange(first, first + room));
    }
  };
  buffers.anchors.resize(costly_span_);
  for (int span = 1; span <= costly_span_; ++span) buffers.anchors[span - 1].find(chosen, span);
  grow(buffers.keys, costly_members_ * room);
  grow(buffers.blocks, costly_members_ * room);
  grow(buffers.rows, costly_members_ * count);

  for_each_family([&](const Family& family, const Anchors& anchors, std::size_t first) {
    const std::span<Key> keys = std::span(buffers.keys).subspan(first, anchors.cells.size());
    std::ranges::fill(keys, 0);
    for (std::size_t test = 0; test < family.lead.size(); ++test) {
      const CellColumn column = cells.columns[family.lead[test].column];
      const Key place_value = family.place_values[test];
      const int offset = family.lead[test].first;
      for (std::size_t i = 0; i < keys.size(); ++i)
        keys[i] += place_value * column[anchors.cells[i] + offset];
    }
    for (const Key key : keys) family.prefetch_block(key);
  });

  Id* rows = buffers.rows.data();
  for_each_family([&](const Family& family, const Anchors& anchors, std::size_t first) {
    Block* const blocks = &buffers.blocks[first];
    const Count bytes = family.span() * width_;
    for (std::size_t i = 0; i < anchors.cells.size(); ++i) {
      const Block block = blocks[i] = family.block_of(buffers.keys[first + i]);
      const SmallWeight* const dense = dense_.data() + start_of_row(std::max(block, 0));
      prefetch(dense);
      prefetch(dense + bytes - 1);
      prefetch(sparse_.data() - std::min(block, 0));
    }
    for (const auto& member : family.members) {
      const Id row = member.lag * width_ / kLanes;
      for (const Position place : anchors.place_of_chosen)
        *rows++ = std::max(blocks[place - member.lag], 0) + row;
    }
  });

  // A sparse block is added whole, to sums of which only those of the chosen cells are cleared and read.
  grow(buffers.sums, (std::size_t(cells.text.size()) + ShiftFamily::kMaxSpan) * width_);
  const auto sums_at = [&](Position cell) { return &buffers.sums[std::size_t(cell) * width_]; };
  for (const Position cell : chosen) std::fill_n(sums_at(cell), width_, 0);
  for_each_family([&](const Family&, const Anchors& anchors, std::size_t first) {
    for (const Position i :
         sparse_among(std::span(buffers.blocks).subspan(first, anchors.cells.size()), buffers.found))
      add_sparse_block(sparse_.data() - buffers.blocks[first + i], sums_at(anchors.cells[i]));
  });
  buffers.scores.assign(count * width_, 0);
  add_rows<SmallWeight>({dense_.data(), width_, kMaxSmallWeight},
                        {buffers.rows.data(), costly_members_, count_of(chosen), count},
                        buffers.scores.data());
  for (std::size_t i = 0; i < count; ++i)
    add_both(sums_at(chosen[i]), &buffers.scores[i * width_], width_,
             scores + std::ptrdiff_t{chosen[i]} * width_);
}

}  // namespace pychunk
