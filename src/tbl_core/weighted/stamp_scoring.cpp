// Finds the stamps of a text, and adds them up.
#include <algorithm>
#include <limits>
#include <memory>

#include "corpus/ids.hpp"
#include "weighted/row_sums.hpp"
#include "weighted/stamp_table.hpp"

namespace pychunk {
namespace {

constexpr Score kMaxSmallWeight = -std::numeric_limits<SmallWeight>::min();

PYCHUNK_VECTORISED void add_digits(const Id* values, Id place_value, std::span<Id> keys) {
  for (std::size_t i = 0; i < keys.size(); ++i) keys[i] += place_value * values[i];
}

PYCHUNK_VECTORISED void add_digits(const Id* values, std::uint64_t place_value,
                                   std::span<std::uint64_t> keys) {
  for (std::size_t i = 0; i < keys.size(); ++i)
    keys[i] += place_value * static_cast<std::uint32_t>(values[i]);
}

PYCHUNK_VECTORISED void dense_rows(const Id* stamps, Id offset, std::span<Id> rows) {
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = std::max(stamps[i], 0) + offset;
}

}  // namespace

// Works a family at a time, in short loops without unpredictable branches, so that cache misses overlap.
class StampTable::Scorer {
 public:
  Scorer(const StampTable& table, const PaddedText& text, const std::vector<Column>& columns, Score* scores)
      : table_(table),
        text_(text),
        first_(text.start_of(0)),
        cells_(std::max(0, text.start_of(text.sentences().size()) - text.reach() - first_)),
        scores_(scores),
        rows_(std::make_unique_for_overwrite<Id[]>(table.features_per_token_ * cells_)) {
    for (const Column& column : columns) padded_.push_back(text.pad(column.ids));
  }

  void score(Workers& workers) {
    Id* rows = rows_.get();
    for (const Family& family : table_.families_) {
      workers.poll();
      // A stamp that lies this far before the first token still reaches it.
      const int lead_in = family.span() - 1;
      const std::size_t length = lead_in + cells_;
      stamps_.resize(family.placements.size() * length);
      for (std::size_t placement = 0; placement < family.placements.size(); ++placement) {
        const std::span<Stamp> stamps = std::span(stamps_).subspan(placement * length, length);
        find_stamps(family, family.placements[placement], first_ - lead_in, stamps);
        // An "any of" test counts a value once.
        for (const Stamp* earlier = stamps_.data(); earlier != stamps.data(); earlier += length) {
          for (std::size_t i = 0; i < length; ++i) stamps[i] *= stamps[i] != earlier[i];
        }
        prefetch_dense(stamps, family.span() * table_.width_);
        if (family.has_sparse) add_sparse(stamps, first_ - lead_in);
        for (const auto& member : family.members) {
          dense_rows(stamps.data() + (lead_in - member.lag), member.lag * table_.width_ / kLanes,
                     std::span(rows, cells_));
          rows += cells_;
        }
      }
    }
    for (Count sentence = 0; sentence < text_.sentences().size(); ++sentence) add_dense(sentence);
  }

 private:
  Score* scores_of(Position cell) const { return scores_ + std::ptrdiff_t{cell} * table_.width_; }

  void find_stamps(const Family& family, const std::vector<int>& offsets, Position first,
                   std::span<Stamp> stamps) {
    const auto fill = [&]<class Number>(std::span<Number> keys) {
      std::ranges::fill(keys, static_cast<Number>(family.first_key));
      for (std::size_t test = 0; test < offsets.size(); ++test) {
        add_digits(padded_[family.lead[test].column].data() + (first + offsets[test]),
                   static_cast<Number>(family.place_values[test]), keys);
      }
    };
    if (family.is_direct) {
      fill(stamps);
      gather(table_.direct_.data(), stamps, stamps.data());
    } else {
      keys_.resize(stamps.size());
      fill(std::span(keys_));
      table_.hashed_.look_up(keys_, stamps.data());
    }
  }

  // Adding rows takes too many instructions per cache miss for the processor to overlap them by itself.
  void prefetch_dense(std::span<const Stamp> stamps, Count bytes) const {
    for (Count line = 0; line < bytes; line += kCacheLine) {
      const SmallWeight* const dense = table_.dense_.data() + line;
      for (const Stamp stamp : stamps) prefetch(dense + start_of_row(std::max(stamp, 0)));
    }
  }

  void add_dense(Count sentence) const {
    const Position start = text_.start_of(sentence);
    const Count tokens = text_.sentences().end(sentence) - text_.sentences().begin(sentence);
    add_rows<SmallWeight>({table_.dense_.data(), table_.width_, kMaxSmallWeight},
                          {rows_.get() + (start - first_), table_.features_per_token_, tokens, cells_},
                          scores_of(start));
  }

  void add_sparse(std::span<const Stamp> stamps, Position first) {
    found_.resize(stamps.size() + 1);
    Position* next = found_.data();
    for (Position i = 0; i < count_of(stamps); ++i) {
      *next = i;
      next += stamps[i] < 0;
    }
    const std::span<const Position> found(found_.data(), next);
    const SparseWeight* const sparse = table_.sparse_.data();
    for (const Position i : found) prefetch(sparse - stamps[i]);
    for (const Position i : found) {
      Score* const scores = scores_of(first + i);
      for (const SparseWeight* at = sparse - stamps[i]; at->weight != 0; ++at)
        scores[at->offset] += at->weight;
    }
  }

  const StampTable& table_;
  const PaddedText& text_;
  Position first_;
  std::size_t cells_;  // from the first token to the last
  Score* scores_;
  std::vector<LargeVector<Id>> padded_;
  std::vector<Key> keys_;
  std::vector<Stamp> stamps_;
  std::vector<Position> found_;
  std::unique_ptr<Id[]> rows_;
};

LargeVector<Score> StampTable::score(const PaddedText& text, const std::vector<Column>& columns,
                                     Workers& workers) const {
  LargeVector<Score> scores((static_cast<std::size_t>(text.size()) + ShiftFamily::kMaxSpan) * width_);
  Scorer(*this, text, columns, scores.data()).score(workers);
  return scores;
}

}  // namespace pychunk
