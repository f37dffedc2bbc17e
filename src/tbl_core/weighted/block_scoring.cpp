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
// Weights in a word block. A model with very many tags would fill the memory with larger ones.
constexpr Count kMaxWordBlock = 512;
// A family with fewer dense weights than this stays in the cache.
constexpr std::size_t kCachedBytes = 1 << 16;
constexpr Score kMaxSmallWeight = -std::numeric_limits<SmallWeight>::min();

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

PYCHUNK_VECTORISED void add_small(const SmallWeight* __restrict weights, Count count,
                                  Weight* __restrict sums) {
  for (Count i = 0; i < (count & -kLanes); ++i) sums[i] = static_cast<Weight>(sums[i] + weights[i]);
}

}  // namespace

// Works a family at a time, in short loops without unpredictable branches, so that cache misses overlap.
class BlockTable::Scorer {
 public:
  Scorer(const BlockTable& table, const PaddedText& text, const std::vector<Column>& columns,
         const WordBlocks* words, Score* scores)
      : table_(table),
        words_(words),
        text_(text),
        first_(text.start_of(0)),
        cells_(std::max(0, text.start_of(text.sentences().size()) - text.reach() - first_)),
        scores_(scores),
        rows_(std::make_unique_for_overwrite<Id[]>(table.features_per_token_ * cells_)) {
    for (const Column& column : columns)
      padded_.push_back(column.ids.empty() ? LargeVector<Id>{} : text.pad(column.ids));
  }

  void score(Workers& workers) {
    Id* rows = rows_.get();
    if (words_ != nullptr) find_word_rows();
    for (const Family& family : table_.families_) {
      if (words_ != nullptr && words_->families.holds_family[&family - table_.families_.data()]) continue;
      if (cells_ > kCellsPerPoll) workers.poll();
      // A block that lies this far before the first token still reaches it.
      const int lead_in = family.span() - 1;
      const std::size_t length = lead_in + cells_;
      blocks_.resize(family.placements.size() * length);
      for (std::size_t placement = 0; placement < family.placements.size(); ++placement) {
        const std::span<Block> blocks = std::span(blocks_).subspan(placement * length, length);
        find_blocks(family, family.placements[placement], first_ - lead_in, blocks);
        // An "any of" test counts a value once.
        for (const Block* earlier = blocks_.data(); earlier != blocks.data(); earlier += length) {
          for (std::size_t i = 0; i < length; ++i) blocks[i] *= blocks[i] != earlier[i];
        }
        if (family.dense_bytes > kCachedBytes) prefetch_dense(blocks, family.span() * table_.width_);
        if (family.has_sparse) add_sparse(blocks, first_ - lead_in);
        for (const auto& member : family.members) {
          dense_rows(blocks.data() + (lead_in - member.lag), member.lag * table_.width_ / kLanes,
                     std::span(rows, cells_));
          rows += cells_;
        }
      }
    }
    for (Count sentence = 0; sentence < text_.sentences().size(); ++sentence)
      add_dense(sentence, static_cast<Count>((rows - rows_.get()) / cells_));
  }

 private:
  Score* scores_of(Position cell) const { return scores_ + std::ptrdiff_t{cell} * table_.width_; }

  void find_blocks(const Family& family, const std::vector<int>& offsets, Position first,
                   std::span<Block> blocks) {
    const auto fill = [&]<class Number>(std::span<Number> keys) {
      std::ranges::fill(keys, static_cast<Number>(family.first_key));
      for (std::size_t test = 0; test < offsets.size(); ++test) {
        add_digits(padded_[family.lead[test].column].data() + (first + offsets[test]),
                   static_cast<Number>(family.place_values[test]), keys);
      }
    };
    if (family.is_direct) {
      fill(blocks);
      gather(table_.direct_.data(), blocks, blocks.data());
    } else {
      keys_.resize(blocks.size());
      fill(std::span(keys_));
      table_.hashed_.look_up(keys_, blocks.data());
    }
  }

  // Adding rows takes too many instructions per cache miss for the processor to overlap them by itself.
  void prefetch_dense(std::span<const Block> blocks, Count bytes) const {
    for (Count line = 0; line < bytes; line += kCacheLine) {
      const SmallWeight* const dense = table_.dense_.data() + line;
      for (const Block block : blocks) prefetch(dense + start_of_row(std::max(block, 0)));
    }
  }

  void find_word_rows() {
    const WordFamilies& families = words_->families;
    const LargeVector<Id> words = text_.pad(words_->words);
    const Count row_lanes = table_.width_ / kLanes, block_lanes = families.rows * row_lanes;
    word_rows_.resize(families.rows * cells_);
    for (Count row = 0; row < families.rows; ++row) {
      const std::span<Id> rows = std::span(word_rows_).subspan(row * cells_, cells_);
      std::ranges::fill(rows, row * row_lanes);
      add_digits(words.data() + (first_ + families.last_offset - row), block_lanes, rows);
    }
    for (const Id word : words_->words) {
      const Weight* const block = words_->blocks + start_of_row((word + 1) * block_lanes);
      for (Count at = 0; at < block_lanes * kLanes; at += kCacheLine / sizeof(Weight)) prefetch(block + at);
    }
  }

  void add_dense(Count sentence, Count features) const {
    const Position start = text_.start_of(sentence);
    const Count tokens = text_.sentences().end(sentence) - text_.sentences().begin(sentence);
    if (tokens == 0) return;
    add_rows<SmallWeight>({table_.dense_.data(), table_.width_, kMaxSmallWeight},
                          {rows_.get() + (start - first_), features, tokens, cells_}, scores_of(start));
    if (word_rows_.empty()) return;
    add_rows<Weight>({words_->blocks, table_.width_, words_->families.largest},
                     {word_rows_.data() + (start - first_), words_->families.rows, tokens, cells_},
                     scores_of(start));
  }

  void add_sparse(std::span<const Block> blocks, Position first) {
    found_.resize(blocks.size() + 1);
    Position* next = found_.data();
    for (Position i = 0; i < count_of(blocks); ++i) {
      *next = i;
      next += blocks[i] < 0;
    }
    const std::span<const Position> found(found_.data(), next);
    const SparseWeight* const sparse = table_.sparse_.data();
    for (const Position i : found) prefetch(sparse - blocks[i]);
    for (const Position i : found) add_sparse_block(sparse - blocks[i], scores_of(first + i));
  }

  const BlockTable& table_;
  const WordBlocks* words_;
  const PaddedText& text_;
  Position first_;
  std::size_t cells_;  // from the first token to the last
  Score* scores_;
  std::vector<LargeVector<Id>> padded_;
  std::vector<Key> keys_;
  std::vector<Block> blocks_;
  std::vector<Position> found_;
  std::vector<Id> word_rows_;
  std::unique_ptr<Id[]> rows_;
};

LargeVector<Score> BlockTable::score(const PaddedText& text, const std::vector<Column>& columns,
                                     const WordBlocks* words, Workers& workers) const {
  LargeVector<Score> scores((static_cast<std::size_t>(text.size()) + ShiftFamily::kMaxSpan) * width_);
  if (text.sentences().tokens() > 0) Scorer(*this, text, columns, words, scores.data()).score(workers);
  return scores;
}

WordFamilies BlockTable::word_families(const std::vector<bool>& is_decided_by_word) const {
  WordFamilies chosen{{}, std::vector<bool>(is_decided_by_word.size())};
  int first_offset = 0;
  for (const Family& family : families_) {
    const int offset = origin_of(family.lead), first = std::min(first_offset, offset - family.span() + 1);
    const int last = std::max(chosen.last_offset, offset);
    const bool holds =
        chosen.largest + family.largest <= kMaxWeight && (last - first + 1) * width_ <= kMaxWordBlock &&
        std::ranges::all_of(family.lead, [&](const Test& test) {
          return is_decided_by_word[test.column] && test.first == offset && test.last == offset;
        });
    chosen.holds_family.push_back(holds);
    if (holds) {
      chosen.largest += family.largest;
      chosen.last_offset = last;
      chosen.rows = last - (first_offset = first) + 1;
    } else {
      for (const Test& test : family.lead) chosen.is_still_needed[test.column] = true;
    }
  }
  return chosen;
}

void BlockTable::sum_word_blocks(const WordFamilies& chosen, std::span<const Id* const> columns, Count count,
                                 Weight* blocks) const {
  std::vector<Key> keys(count);
  std::vector<Block> found(count);
  for (const Family& family : families_) {
    if (!chosen.holds_family[&family - families_.data()]) continue;
    std::ranges::fill(keys, family.first_key);
    for (std::size_t test = 0; test < family.lead.size(); ++test)
      add_digits(columns[family.lead[test].column], family.place_values[test], keys);
    if (family.is_direct) {
      std::ranges::transform(keys, found.begin(), [&](Key key) { return direct_[key]; });
    } else {
      hashed_.look_up(keys, found.data());
    }
    const Count cells = family.span() * width_;
    for (const Block block : found) {
      if (block < 0) prefetch(sparse_.data() - block);
      for (Count at = 0; block > 0 && at < cells; at += kCacheLine)
        prefetch(dense_.data() + start_of_row(block) + at);
    }
    for (Count word = 0; word < count; ++word) {
      const Block block = found[word];
      Weight* const sums =
          blocks +
          (std::ptrdiff_t{word} * chosen.rows + chosen.last_offset - origin_of(family.lead)) * width_;
      if (block > 0) add_small(dense_.data() + start_of_row(block), cells, sums);
      if (block < 0) add_sparse_block(sparse_.data() - block, sums);
    }
  }
}

}  // namespace pychunk
