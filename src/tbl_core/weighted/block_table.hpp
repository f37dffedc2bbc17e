// A model's weights, laid out for tagging.
//
// The plain algorithm fills in every template at every token, looks each feature up, and adds its row of
// weights to the token's scores. Three ideas make that several times as fast:
// - Templates that differ by a shift, such as `pos[-1] pos[0]` and `pos[0] pos[1]`, see the same n-gram from
//   different tokens. Its weights for all those tokens form one block, which one look-up finds.
// - Most n-grams are rare and have few weights. Their blocks list only those, and cost one cache miss.
// - The work goes a family of templates at a time, in short loops whose cache misses overlap.
// For raw text, most families are also folded: summed once for each distinct word or trigram of tags.
#pragma once

#include <cstdint>
#include <vector>

#include "corpus/padded_text.hpp"
#include "util/bucket_map.hpp"
#include "util/workers.hpp"
#include "weighted/shift_families.hpp"
#include "weighted/weights.hpp"

namespace pychunk {

// A column over the cells of a padded text, in which 0 is the boundary and an id is one higher than usual.
struct CellColumn {
  const Id* keys;
  const Id* id_of_key = nullptr;  // without it, the keys are the ids

  Id operator[](Position cell) const { return id_of_key ? id_of_key[keys[cell]] : keys[cell]; }
};

// Families whose weights can be summed beforehand: those that see one word, or those that see at most three
// neighbouring tags. A folded block holds the sums for one word or trigram, with a row for each token that
// it is seen from: a token has row r of the block `last_offset - r` cells to its right.
struct Folding {
  int radius = 0;  // 0 for a word, 1 for a trigram
  std::vector<bool> holds_family;
  int last_offset = 0;
  Count rows = 0;
  Score largest = 0;  // no sum is further from 0
};

struct FoldedBlocks {
  const Folding& folding;
  const Weight* blocks;
  const Id* block_of_cell;
};

// What is to be scored. The columns that only folded families read may have no keys.
struct Cells {
  const PaddedText& text;
  std::span<const CellColumn> columns;
  std::span<const FoldedBlocks> folded = {};
};

class BlockTable {
 public:
  // `vocabulary_sizes` count, for each column, one more id that stands for every unknown value.
  // The costly patterns have no ranges, and count only at the tokens that are asked for.
  BlockTable(const std::vector<Pattern>& patterns, const std::vector<bool>& is_costly,
             const std::vector<Id>& vocabulary_sizes, const StoredWeights& model, Id tags);

  BlockTable(BlockTable&&) = default;  // a copy's families would point into this one

  int reach() const { return reach_; }
  Count width() const { return width_; }

  // Of the cheap families that read only those columns.
  Folding folding(const std::vector<bool>& is_folded_column, int radius) const;
  // Adds to `blocks` one for each of `count` words, which have those ids in each column.
  void fold_words(const Folding& folding, std::span<const Id* const> columns, Count count,
                  Weight* blocks) const;
  // Adds to `block` the sums for the trigram around that cell.
  void fold_trigram(const Folding& folding, std::span<const CellColumn> columns, Position cell,
                    Weight* block) const;

  // The cells whose blocks reach some chosen cells, for a family of one span. Neighbours share theirs.
  struct Anchors {
    std::vector<Position> cells, place_of_chosen;

    void find(std::span<const Position> chosen, int span);
  };

  // Buffers, which a caller keeps so that a short text need not allocate any.
  struct Buffers {
    std::vector<std::uint64_t> keys;
    std::vector<Id> blocks, rows;
    std::vector<Position> found;
    std::vector<std::vector<Id>> columns;
    std::vector<Anchors> anchors;  // per span
    std::vector<Score> scores;
    std::vector<std::uint32_t> sums;  // unsigned, since those that are never cleared wrap around
  };

  // `scores` has a row of width() for each cell, and ShiftFamily::kMaxSpan more. Those of boundary cells
  // mean nothing.
  void add_cheap(Cells cells, Score* scores, Buffers& buffers, Workers& workers) const;
  void add_costly(Cells cells, std::span<const Position> chosen, Score* scores, Buffers& buffers) const;

 private:
  // An n-gram's values, read as the digits of one number. Past 64 bits that number wraps around and
  // becomes a hash, with odds of one in 2^64 that two given n-grams meet.
  using Key = std::uint64_t;

  // Above 0, a dense block: the first of its rows in dense_, one per lag. Below 0, a sparse one: minus its
  // place in sparse_. 0 is an n-gram without weights, and the first rows of dense_ are all zeros.
  using Block = Id;

  struct SparseWeight {
    std::uint16_t offset;  // lag * width + tag
    Weight weight;
  };

  // A sparse block is padded with zeros to whole groups, and ends with the first group that ends in one.
  // Most have one group, so that the end of the loop is predictable.
  static constexpr int kSparseGroup = 4;

  template <class Sum>
  static void add_sparse_block(const SparseWeight* at, Sum* sums) {
    do {
      for (int i = 0; i < kSparseGroup; ++i, ++at)
        sums[at->offset] = static_cast<Sum>(sums[at->offset] + at->weight);
    } while (at[-1].weight != 0);
  }

  struct Family : ShiftFamily {
    std::vector<std::vector<int>> placements;
    bool is_costly = false;
    std::vector<Key> place_values = {};  // per test
    Block* direct = nullptr;             // a block for every possible key, unless those are too many
    BucketMap hashed = BucketMap();
    bool has_sparse = false;
    std::size_t dense_bytes = 0;
    Score largest = 0;  // of its weights

    void prefetch_block(Key key) const { direct ? prefetch(direct + key) : hashed.prefetch(key); }
    Block block_of(Key key) const { return direct ? direct[key] : hashed.find(key); }
  };

  class Builder;
  class Scorer;

  Count width_;
  int reach_;
  Count features_per_token_ = 0, costly_members_ = 0;
  int costly_span_ = 0;  // the longest
  std::vector<Family> families_;
  LargeVector<Block> direct_;
  LargeVector<BucketMap::Bucket> buckets_;
  LargeVector<SmallWeight> dense_;
  LargeVector<SparseWeight> sparse_;
};

}  // namespace pychunk
