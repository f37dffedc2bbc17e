#include "weighted/stamp_table.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "weighted/row_sums.hpp"

namespace pychunk {
namespace {

constexpr std::size_t kMaxWeights = std::size_t{1} << 32;
// A family gets a plain array if that has at most this many cells per feature.
constexpr std::uint64_t kCellsPerFeature = 16;
// A stamp is dense if at least one weight in this many is not zero, and all are small.
constexpr std::size_t kDenseFrom = 16;

constexpr Score kMaxSmallWeight = -std::numeric_limits<SmallWeight>::min();

static_assert(ShiftFamily::kMaxSpan * kMaxTags <= 1 << 16, "a sparse stamp's offsets have 16 bits");

PYCHUNK_VECTORISED void add_digits(const Id* values, Id place_value, std::span<Id> keys) {
  for (std::size_t i = 0; i < keys.size(); ++i) keys[i] += place_value * values[i];
}

PYCHUNK_VECTORISED void add_digits(const Id* values, std::uint64_t place_value,
                                   std::span<std::uint64_t> keys) {
  for (std::size_t i = 0; i < keys.size(); ++i)
    keys[i] += place_value * static_cast<std::uint32_t>(values[i]);
}

void gather(const Id* table, std::span<Id> indexes) {
#pragma GCC unroll 4
  for (Id& index : indexes) index = table[index];
}

PYCHUNK_VECTORISED void dense_rows(const Id* stamps, int lag, std::span<Id> rows) {
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = std::max(stamps[i], 0) + lag;
}

}  // namespace

class StampTable::Builder {
 public:
  Builder(StampTable& table, const std::vector<Pattern>& patterns, const std::vector<Id>& vocabulary_sizes,
          const Weights& model, Id tags)
      : table_(table), sizes_(vocabulary_sizes), model_(model), tags_(tags) {
    require(model.features_per_pattern.size() == patterns.size(), "every pattern needs a number of features");
    Start next;
    for (std::size_t pattern = 0; pattern < patterns.size(); ++pattern) {
      starts_.push_back(next);
      const Count count = model.features_per_pattern[pattern];
      require(0 <= count && count <= count_of(model.tags_per_feature) - next.feature,
              "the features are damaged");
      for (const Count entries : std::span(model.tags_per_feature).subspan(next.feature, count)) {
        require(0 <= entries && entries <= tags, "the weights are damaged");
        next.entry += entries;
      }
      next.feature += count;
      next.value += count * patterns[pattern].size();
    }
    require(next.feature == count_of(model.tags_per_feature) && next.value == model.values.size(),
            "the features are damaged");
    require(next.entry == model.tags.size() && next.entry == model.weights.size(), "the weights are damaged");
  }

  void build() {
    std::size_t hashed = 0, cells = 0;
    for (Id number = 0; number < count_of(table_.families_); ++number) number_keys(number, cells, hashed);
    table_.direct_.resize(cells);
    table_.hashed_ = decltype(hashed_)(2 * hashed);
    table_.dense_.resize(std::size_t{ShiftFamily::kMaxSpan} * table_.width_);
    table_.sparse_.resize(1);
    for (Family& family : table_.families_) build_stamps(family);
  }

 private:
  // Where a pattern's part of each of the model's arrays begins.
  struct Start {
    Count feature = 0;
    std::size_t value = 0;
    std::size_t entry = 0;
  };

  struct Draft {
    Key key = 0;
    std::size_t weights = 0;
    Stamp stamp = 0;  // a sparse one moves on as it is written
    Count last_offset = -1;
    bool is_small = true;
  };

  // Adds to `cells` what a direct family needs, and to `hashed` the n-grams that another has at least.
  void number_keys(Id number, std::size_t& cells, std::size_t& hashed) {
    Family& family = table_.families_[number];
    Count most = 0;
    for (const auto& member : family.members)
      most = std::max(most, model_.features_per_pattern[member.pattern]);
    // Radixes are odd, so that wrapping loses no digit.
    const auto radix_of = [&](const Test& test) { return static_cast<Key>(sizes_[test.column] + 1) | 1; };
    const Key affordable = std::min<Key>(kCellsPerFeature * most * family.members.size() + 1, Key{1} << 24);
    Key needed = 1;
    for (const Test& test : family.lead) needed = std::min(needed * radix_of(test), affordable + 1);

    // All hashed families share one map, so the family is the last digit of their keys.
    family.is_direct = needed <= affordable && cells + needed < std::numeric_limits<Id>::max();
    family.first_key = family.is_direct ? cells : number + 1;
    Key place_value = family.is_direct ? 1 : (table_.families_.size() + 1) | 1;
    for (const Test& test : family.lead) {
      family.place_values.push_back(place_value);
      place_value *= radix_of(test);
    }
    (family.is_direct ? cells : hashed) += family.is_direct ? needed : most;
  }

  void build_stamps(Family& family) {
    // Until its stamp is laid out, an n-gram's entry holds its draft's number, counted from 1.
    drafts_.assign(1, {});
    std::vector<Id> draft_of_feature;
    for (const auto& member : family.members) {
      const std::vector<Key> keys = keys_of(family, member.pattern);
      auto [feature, value, entry] = starts_[member.pattern];
      for (std::size_t i = 0; i < keys.size(); ++i) {
        if (!family.is_direct && i + kPrefetchDistance < keys.size())
          table_.hashed_.prefetch(keys[i + kPrefetchDistance]);
        Id& draft = entry_of(family, keys[i]);
        if (draft == 0) {
          draft = count_of(drafts_);
          drafts_.push_back({keys[i]});
        }
        require(0 < draft && draft < count_of(drafts_) && drafts_[draft].key == keys[i],
                "the features are damaged");
        const auto weights = std::span(model_.weights).subspan(entry, model_.tags_per_feature[feature + i]);
        drafts_[draft].weights += weights.size();
        drafts_[draft].is_small &=
            std::ranges::all_of(weights, [](Id weight) { return std::in_range<SmallWeight>(weight); });
        entry += weights.size();
        draft_of_feature.push_back(draft);
      }
    }
    lay_out(family);
    const Id* draft = draft_of_feature.data();
    for (const auto [pattern, lag] : family.members) {
      std::size_t entry = starts_[pattern].entry;
      for (Count i = 0; i < model_.features_per_pattern[pattern]; ++i, ++draft) {
        for (Count left = model_.tags_per_feature[starts_[pattern].feature + i]; left > 0; --left, ++entry)
          write(drafts_[*draft], lag, model_.tags[entry], model_.weights[entry]);
      }
    }
  }

  Stamp& entry_of(const Family& family, Key key) {
    require(family.is_direct || key != 0, "the features are damaged");
    return family.is_direct ? table_.direct_[key] : table_.hashed_[key];
  }

  std::vector<Key> keys_of(const Family& family, Id pattern) const {
    std::vector<Key> keys(model_.features_per_pattern[pattern], family.first_key);
    const Id* value = model_.values.data() + starts_[pattern].value;
    for (Key& key : keys) {
      for (std::size_t test = 0; test < family.lead.size(); ++test, ++value) {
        require(0 <= *value && *value <= sizes_[family.lead[test].column],
                "a feature has a value that does not exist");
        key += family.place_values[test] * *value;
      }
    }
    return keys;
  }

  void lay_out(Family& family) {
    const std::size_t width = table_.width_, cells = family.span() * width;
    std::size_t rows = table_.dense_.size() / width, sparse = table_.sparse_.size();
    for (Draft& draft : std::span(drafts_).subspan(1)) {
      const bool is_dense = draft.is_small && draft.weights * kDenseFrom >= cells;
      draft.stamp = entry_of(family, draft.key) = is_dense ? static_cast<Id>(rows) : -static_cast<Id>(sparse);
      (is_dense ? rows : sparse) += is_dense ? family.span() : draft.weights + 1;
      family.has_sparse |= !is_dense;
      require(rows * width <= kMaxWeights && sparse < std::numeric_limits<Id>::max(),
              "the model has too many weights");
    }
    table_.dense_.resize(rows * width);
    table_.sparse_.resize(sparse);
  }

  void write(Draft& draft, int lag, Id tag, Id weight) {
    const Count offset = lag * table_.width_ + std::clamp(tag, 0, tags_);
    // A weight that came twice would be added twice, and enough of those could overflow a score.
    require(0 <= tag && tag < tags_ && is_weight(weight) && offset > std::exchange(draft.last_offset, offset),
            "the weights are damaged");
    if (draft.stamp > 0) {
      table_.dense_[static_cast<std::size_t>(draft.stamp) * table_.width_ + offset] =
          static_cast<SmallWeight>(weight);
    } else if (weight != 0) {
      table_.sparse_[-draft.stamp--] = {static_cast<std::uint16_t>(offset), static_cast<Weight>(weight)};
    }
  }

  StampTable& table_;
  const std::vector<Id>& sizes_;
  const Weights& model_;
  Id tags_;
  std::vector<Start> starts_;
  std::vector<Draft> drafts_;  // of the family in hand
};

// Works a family at a time, in short loops without unpredictable branches, so that cache misses overlap.
class StampTable::Scorer {
 public:
  Scorer(const StampTable& table, const PaddedText& text, const std::vector<Column>& columns, Score* scores)
      : table_(table),
        first_(text.start_of(0)),
        cells_(std::max(0, text.start_of(text.sentences().size()) - text.reach() - first_)),
        scores_(scores),
        rows_(table.features_per_token_ * cells_) {
    for (const Column& column : columns) padded_.push_back(text.pad(column.ids));
  }

  void score(Workers& workers) {
    Id* rows = rows_.data();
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
        if (family.has_sparse) add_sparse(stamps, first_ - lead_in);
        for (const auto& member : family.members) {
          dense_rows(stamps.data() + (lead_in - member.lag), member.lag, std::span(rows, cells_));
          rows += cells_;
        }
      }
    }
    add_rows<SmallWeight>({table_.dense_.data(), table_.width_, kMaxSmallWeight}, rows_, cells_,
                          scores_of(first_));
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
      gather(table_.direct_.data(), stamps);
    } else {
      keys_.resize(stamps.size());
      fill(std::span(keys_));
      table_.hashed_.look_up(keys_, stamps.data());
    }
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
    for (std::size_t hit = 0; hit < found.size(); ++hit) {
      prefetch(sparse - stamps[found[std::min(hit + kPrefetchDistance / 2, found.size() - 1)]]);
      const Position i = found[hit];
      Score* const scores = scores_of(first + i);
      for (const SparseWeight* at = sparse - stamps[i]; at->weight != 0; ++at)
        scores[at->offset] += at->weight;
    }
  }

  const StampTable& table_;
  Position first_, cells_;  // from the first token to the last
  Score* scores_;
  std::vector<LargeVector<Id>> padded_;
  std::vector<Key> keys_;
  std::vector<Stamp> stamps_;
  std::vector<Position> found_;
  std::vector<Id> rows_;
};

StampTable::StampTable(const std::vector<Pattern>& patterns, const std::vector<Id>& vocabulary_sizes,
                       const Weights& model, Id tags)
    : width_(padded_width(tags)), reach_(reach_of(patterns, count_of(vocabulary_sizes))) {
  for (const Pattern& pattern : patterns) {
    features_per_token_ += placements_of(pattern).size();
    require(features_per_token_ <= kMaxActiveFeatures, "there are too many features");
  }
  for (const ShiftFamily& family : shift_families(patterns))
    families_.push_back({family, placements_of(family.lead), 0, {}});
  Builder(*this, patterns, vocabulary_sizes, model, tags).build();
}

LargeVector<Score> StampTable::score(const PaddedText& text, const std::vector<Column>& columns,
                                     Workers& workers) const {
  LargeVector<Score> scores((static_cast<std::size_t>(text.size()) + ShiftFamily::kMaxSpan) * width_);
  Scorer(*this, text, columns, scores.data()).score(workers);
  return scores;
}

}  // namespace pychunk
