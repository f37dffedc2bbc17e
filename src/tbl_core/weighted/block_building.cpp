// Lays out a model's flat arrays as blocks. They come from a file, so nothing in them is trusted.
#include <algorithm>
#include <limits>
#include <utility>

#include "weighted/block_table.hpp"
#include "weighted/row_sums.hpp"

namespace pychunk {
namespace {

constexpr std::size_t kMaxWeights = std::size_t{1} << 32;
// A family gets a plain array if that has at most this many cells per feature.
constexpr std::uint64_t kCellsPerFeature = 64;
// A block is dense if at least one weight in this many is not zero, and all are small.
constexpr std::size_t kDenseFrom = 16;

static_assert(ShiftFamily::kMaxSpan * kMaxTags <= 1 << 16, "a sparse block's offsets have 16 bits");

// The first place, from `free` on, where a dense block lies in as few cache lines as it can.
std::size_t place_for(std::size_t bytes, std::size_t free) {
  const auto lines = [](std::size_t end) { return (end + kCacheLine - 1) / kCacheLine; };
  return lines(free % kCacheLine + bytes) == lines(bytes) ? free : lines(free) * kCacheLine;
}

}  // namespace

class BlockTable::Builder {
 public:
  Builder(BlockTable& table, const std::vector<Pattern>& patterns, const std::vector<Id>& vocabulary_sizes,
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
    // Memory that is reserved costs nothing until it is touched, and growing would copy the blocks.
    table_.dense_.reserve(kDenseFrom * model_.weights.size());
    table_.sparse_.reserve(2 * model_.weights.size());
    table_.dense_.resize(std::size_t{ShiftFamily::kMaxSpan} * table_.width_);
    table_.sparse_.resize(kSparseGroup);
    for (Family& family : table_.families_) build_blocks(family);
    // A key that has wrapped around could find the block of a family with fewer rows.
    table_.dense_.resize(table_.dense_.size() + std::size_t{ShiftFamily::kMaxSpan} * table_.width_);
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
    Block block = 0;  // a sparse one moves on as it is written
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
    if (family.is_direct) {
      cells += needed;
    } else {
      hashed += most;
    }
  }

  void build_blocks(Family& family) {
    const std::vector<Id> draft_of_feature = make_drafts(family);
    lay_out(family);
    const Id* draft = draft_of_feature.data();
    for (const auto [pattern, lag] : family.members) {
      std::size_t entry = starts_[pattern].entry;
      for (Count i = 0; i < model_.features_per_pattern[pattern]; ++i, ++draft) {
        for (Count left = model_.tags_per_feature[starts_[pattern].feature + i]; left > 0; --left, ++entry) {
          write(drafts_[*draft], lag, model_.tags[entry], model_.weights[entry]);
          family.largest = std::max(family.largest, std::abs(model_.weights[entry]));
        }
      }
    }
  }

  // One per n-gram. Returns the draft of each feature, member after member.
  std::vector<Id> make_drafts(const Family& family) {
    // Until its block is laid out, an n-gram's entry holds its draft's number, counted from 1.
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
    return draft_of_feature;
  }

  Block& entry_of(const Family& family, Key key) {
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
    const std::size_t cells = family.span() * table_.width_;
    std::size_t dense = table_.dense_.size(), sparse = table_.sparse_.size();
    for (Draft& draft : std::span(drafts_).subspan(1)) {
      if (draft.is_small && draft.weights * kDenseFrom >= cells) {
        const std::size_t place = place_for(cells, dense);
        draft.block = static_cast<Id>(place / kLanes);
        dense = place + cells;
      } else {
        draft.block = -static_cast<Id>(
            std::exchange(sparse, sparse + (draft.weights / kSparseGroup + 1) * kSparseGroup));
        family.has_sparse = true;
      }
      entry_of(family, draft.key) = draft.block;
      require(dense <= kMaxWeights && sparse < std::numeric_limits<Id>::max(),
              "the model has too many weights");
    }
    family.dense_bytes = dense - table_.dense_.size();
    table_.dense_.resize(dense);
    table_.sparse_.resize(sparse);
  }

  void write(Draft& draft, int lag, Id tag, Id weight) {
    require(0 <= tag && tag < tags_ && is_weight(weight), "the weights are damaged");
    const Count offset = lag * table_.width_ + tag;
    // A weight that came twice would be added twice, and enough of those could overflow a score.
    require(offset > std::exchange(draft.last_offset, offset), "the weights are damaged");
    if (draft.block > 0) {
      table_.dense_[start_of_row(draft.block) + offset] = static_cast<SmallWeight>(weight);
    } else if (weight != 0) {
      table_.sparse_[-draft.block--] = {static_cast<std::uint16_t>(offset), static_cast<Weight>(weight)};
    }
  }

  BlockTable& table_;
  const std::vector<Id>& sizes_;
  const Weights& model_;
  Id tags_;
  std::vector<Start> starts_;
  std::vector<Draft> drafts_;  // of the family in hand
};

BlockTable::BlockTable(const std::vector<Pattern>& patterns, const std::vector<bool>& is_costly,
                       const std::vector<Id>& vocabulary_sizes, const Weights& model, Id tags)
    : width_(padded_width(tags)), reach_(reach_of(patterns, count_of(vocabulary_sizes))) {
  for (const Pattern& pattern : patterns) {
    features_per_token_ += count_of(placements_of(pattern));
    require(features_per_token_ <= kMaxActiveFeatures, "there are too many features");
  }
  require(is_costly.size() == patterns.size(), "every pattern must be cheap or costly");
  for (const ShiftFamily& family : shift_families(patterns)) {
    const bool costs = is_costly[family.members[0].pattern];
    for (const auto& member : family.members)
      require(is_costly[member.pattern] == costs && !(costs && has_range(family.lead)),
              "a pattern cannot be costly");
    families_.push_back({family, placements_of(family.lead), 0, {}, costs});
  }
  Builder(*this, patterns, vocabulary_sizes, model, tags).build();
}

}  // namespace pychunk
