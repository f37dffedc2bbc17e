// A model's weights, laid out for tagging.
//
// The plain algorithm fills in every template at every token, looks each feature up, and adds its row of
// weights to the token's scores. Three ideas make that several times as fast:
// - Templates that differ by a shift, such as `pos[-1] pos[0]` and `pos[0] pos[1]`, see the same n-gram from
//   different tokens. Its weights for all those tokens form one block, which one look-up finds.
// - Most n-grams are rare and have few weights. Their blocks list only those, and cost one cache miss.
// - The work goes a family of templates at a time, in short loops whose cache misses overlap.
#pragma once

#include <cstdint>
#include <vector>

#include "corpus/padded_text.hpp"
#include "util/flat_map.hpp"
#include "util/workers.hpp"
#include "weighted/shift_families.hpp"
#include "weighted/weights.hpp"

namespace pychunk {

// The families that look at one word alone. Their blocks can be summed once for each distinct word, into a
// word block: a row for each token that the word is seen from.
struct WordFamilies {
  std::vector<bool> holds_family, is_still_needed;  // the second per column
  int last_offset = 0;
  Count rows = 0;
  Score largest = 0;  // no sum is further from 0
};

// The word blocks of a text. Token i has block words[i] + 1, and block 0 is the boundary's.
struct WordBlocks {
  const WordFamilies& families;
  const Weight* blocks;
  std::span<const Id> words;
};

class BlockTable {
 public:
  // `vocabulary_sizes` count, for each column, one more id that stands for every unknown value.
  BlockTable(const std::vector<Pattern>& patterns, const std::vector<Id>& vocabulary_sizes,
             const Weights& model, Id tags);

  int reach() const { return reach_; }

  Count width() const { return width_; }

  WordFamilies word_families(const std::vector<bool>& is_decided_by_word) const;
  // Adds to `blocks` one for each of `count` words. Here an id is one higher than in its column.
  void sum_word_blocks(const WordFamilies& chosen, std::span<const Id* const> columns, Count count,
                       Weight* blocks) const;

  // A row of padded_width(tags) scores per cell of the text. Those of boundary cells mean nothing.
  // With word blocks, the columns that are no longer needed may be empty.
  LargeVector<Score> score(const PaddedText& text, const std::vector<Column>& columns,
                           const WordBlocks* words, Workers& workers) const;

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
    Key first_key = 0;
    std::vector<Key> place_values;  // per test
    bool is_direct = false;         // if so, a key is an index into direct_
    bool has_sparse = false;
    std::size_t dense_bytes = 0;
    Score largest = 0;  // of its weights
  };

  class Builder;
  class Scorer;

  Count width_;
  int reach_;
  Count features_per_token_ = 0;
  std::vector<Family> families_;
  LargeVector<Block> direct_;
  FlatMap<Key, Block, LargeVector> hashed_;
  LargeVector<SmallWeight> dense_;
  LargeVector<SparseWeight> sparse_;
};

}  // namespace pychunk
