// Sums the weights that one word, or one trigram of tags, decides.
#include <algorithm>

#include "weighted/block_table.hpp"
#include "weighted/row_sums.hpp"

namespace pychunk {
namespace {

// Weights in a folded block. A model with very many tags would fill the memory with larger ones.
constexpr Count kMaxFoldedBlock = 512;

PYCHUNK_VECTORISED void add_small(const SmallWeight* __restrict weights, Count count,
                                  Weight* __restrict sums) {
  for (Count i = 0; i < (count & -kLanes); ++i) sums[i] = static_cast<Weight>(sums[i] + weights[i]);
}

std::pair<int, int> extent_of(const Pattern& pattern) {
  int first = origin_of(pattern), last = first;
  for (const Test& test : pattern) {
    first = std::min(first, test.first);
    last = std::max(last, test.last);
  }
  return {first, last};
}

// Where the word or the trigram lies that holds all that a member sees, as near its token as can be.
int centre_of(const Pattern& lead, int lag, int radius) {
  const auto [first, last] = extent_of(lead);
  return std::clamp(0, last - lag - radius, first - lag + radius);
}

}  // namespace

Folding BlockTable::folding(const std::vector<bool>& is_folded_column, int radius) const {
  Folding chosen{radius, {}};
  int first_offset = 0;
  for (const Family& family : families_) {
    const auto [left, right] = extent_of(family.lead);
    chosen.holds_family.push_back(false);
    // A template with no test would be in both foldings.
    if (family.is_costly || family.lead.empty() || has_range(family.lead) || right - left > 2 * radius ||
        !std::ranges::all_of(family.lead, [&](const Test& test) { return is_folded_column[test.column]; }))
      continue;
    const int first = std::min(first_offset, centre_of(family.lead, family.span() - 1, radius));
    const int last = std::max(chosen.last_offset, centre_of(family.lead, 0, radius));
    const Score largest = chosen.largest + (2 * radius + 1) * family.largest;
    if (largest > kMaxWeight || (last - first + 1) * width_ > kMaxFoldedBlock) continue;
    chosen.holds_family.back() = true;
    chosen.largest = largest;
    chosen.last_offset = last;
    chosen.rows = last - (first_offset = first) + 1;
  }
  return chosen;
}

void BlockTable::fold_words(const Folding& folding, std::span<const Id* const> columns, Count count,
                            Weight* blocks) const {
  // All the look-ups of a few words come first, so that their cache misses overlap.
  constexpr Count kAtOnce = 32;
  std::vector<const Family*> families;
  families.reserve(families_.size());
  for (const Family& family : families_) {
    if (folding.holds_family[&family - families_.data()]) families.push_back(&family);
  }
  std::vector<Key> keys(std::min(count, kAtOnce) * families.size());
  std::vector<Block> found(keys.size());
  for (Count first = 0; first < count; first += kAtOnce) {
    const auto for_each_block = [&](auto&& visit) {
      std::size_t number = 0;
      for (const Family* family : families) {
        for (Count word = first; word < std::min(count, first + kAtOnce); ++word)
          visit(*family, word, number++);
      }
    };
    for_each_block([&](const Family& family, Count word, std::size_t number) {
      Key& key = keys[number] = 0;
      for (std::size_t test = 0; test < family.lead.size(); ++test)
        key += family.place_values[test] * columns[family.lead[test].column][word];
      family.prefetch_block(key);
    });
    for_each_block([&](const Family& family, Count, std::size_t number) {
      const Block block = found[number] = family.block_of(keys[number]);
      if (block < 0) prefetch(sparse_.data() - block);
      for (Count at = 0; block > 0 && at < family.span() * width_; at += kCacheLine)
        prefetch(dense_.data() + start_of_row(block) + at);
    });
    for_each_block([&](const Family& family, Count word, std::size_t number) {
      const std::ptrdiff_t row =
          std::ptrdiff_t{word} * folding.rows + folding.last_offset - origin_of(family.lead);
      const Block block = found[number];
      if (block > 0)
        add_small(dense_.data() + start_of_row(block), family.span() * width_, blocks + row * width_);
      if (block < 0) add_sparse_block(sparse_.data() - block, blocks + row * width_);
    });
  }
}

void BlockTable::fold_trigram(const Folding& folding, std::span<const CellColumn> columns, Position cell,
                              Weight* block) const {
  for (const Family& family : families_) {
    if (!folding.holds_family[&family - families_.data()]) continue;
    for (const auto& member : family.members) {
      const int centre = centre_of(family.lead, member.lag, folding.radius);
      Key key = 0;
      for (std::size_t test = 0; test < family.lead.size(); ++test) {
        const Test& own = family.lead[test];
        key += family.place_values[test] * columns[own.column][cell + own.first - member.lag - centre];
      }
      Weight* const sums = block + (folding.last_offset - centre) * width_;
      const Block found = family.block_of(key);
      const Count row = member.lag * width_;
      if (found > 0) add_small(dense_.data() + start_of_row(found) + row, width_, sums);
      for (const SparseWeight* at = sparse_.data() - std::min(found, 0); at->weight != 0; ++at) {
        if (row <= at->offset && at->offset < row + width_)
          sums[at->offset - row] = static_cast<Weight>(sums[at->offset - row] + at->weight);
      }
    }
  }
}

}  // namespace pychunk
