// Lays out a model's flat arrays as blocks. They come from a file, so nothing in them is trusted.
#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "util/ids.hpp"
#include "weighted/block_table.hpp"
#include "weighted/row_sums.hpp"

namespace pychunk {
namespace {

constexpr std::size_t kMaxWeights = std::size_t{1} << 32;
// A family gets a plain array if that has at most this many cells per feature.
constexpr std::uint64_t kCellsPerFeature = 16;
// A block is dense if at least one weight in this many is not zero, and all are small.
constexpr std::size_t kDenseFrom = 16;

static_assert(ShiftFamily::kMaxSpan * kMaxTags <= 1 << 16, "a sparse block's offsets have 16 bits");

// The first place, from `free` on, where a dense block lies in as few cache lines as it can.
std::size_t place_for(std::size_t bytes, std::size_t free) {
  const auto lines = [](std::size_t end) { return (end + kCacheLine - 1) / kCacheLine; };
  return lines(free % kCacheLine + bytes) == lines(bytes) ? free : lines(free) * kCacheLine;
}

PYCHUNK_VECTORISED std::uint32_t largest_magnitude(std::span<const Id> weights) {
  std::uint32_t largest = 0;
  for (const Id weight : weights) {
    const auto bits = static_cast<std::uint32_t>(weight);
    largest = std::max(largest, weight < 0 ? -bits : bits);
  }
  return largest;
}

}  // namespace

class BlockTable::Builder {
 public:
  Builder(BlockTable& table, const std::vector<Pattern>& patterns, const std::vector<Id>& vocabulary_sizes,
          const StoredWeights& model, Id tags)
      : table_(table), sizes_(vocabulary_sizes), model_(model), tags_(tags) {
    const std::vector<Id> features = model.features_per_pattern.widened();
    require(features.size() == patterns.size(), "every pattern needs a number of features");
    Start next;
    for (std::size_t pattern = 0; pattern < patterns.size(); ++pattern) {
      starts_.push_back(next);
      const std::size_t count = features[pattern];
      require(count <= model.tags_per_feature.size() - next.feature, "the features are damaged");
      entries_.clear();
      model.tags_per_feature.widen(next.feature, count, entries_);
      require(highest(entries_) <= static_cast<std::uint32_t>(tags), "the weights are damaged");
      next.entry = std::accumulate(entries_.begin(), entries_.end(), next.entry);
      next.feature += count;
      next.value += count * patterns[pattern].size();
    }
    starts_.push_back(next);
    require(next.feature == model.tags_per_feature.size() && next.value == model.values.size(),
            "the features are damaged");
    require(next.entry == model.tags.size() && next.entry == model.weights.size(), "the weights are damaged");
  }

  void build() {
    make_indexes();
    // Memory that is reserved costs nothing until it is touched, and growing would copy the blocks.
    table_.dense_.reserve(kDenseFrom * model_.weights.size());
    table_.sparse_.reserve(2 * model_.weights.size());
    table_.dense_.resize(std::size_t{ShiftFamily::kMaxSpan} * table_.width_);
    table_.sparse_.resize(kSparseGroup);
    for (Family& family : table_.families_) {
      read_features(family);
      make_drafts(family);
      lay_out(family);
      write_weights(family);
    }
  }

 private:
  // Where a pattern's part of each of the model's arrays begins.
  struct Start {
    std::size_t feature = 0, value = 0, entry = 0;
  };

  // The block of one n-gram, while it is being made.
  struct Draft {
    Block* in_index;
    Count weights = 0;
    Block block = 0;  // a sparse one moves on as it is written
    Count last_offset = -1;
    bool is_small = true;
  };

  std::size_t features_of(Id pattern) const {
    return starts_[pattern + 1].feature - starts_[pattern].feature;
  }

  // Each family finds its blocks in a part of direct_ or of buckets_.
  void make_indexes() {
    std::vector<std::size_t> cells{0}, buckets{0};
    for (Family& family : table_.families_) {
      std::size_t features = 0;
      for (const auto& member : family.members) features += features_of(member.pattern);
      const Key affordable = std::min<Key>(kCellsPerFeature * features + 1, Key{1} << 24);
      Key place_value = 1, keys = 1;
      for (const Test& test : family.lead) {
        const Key radix =
            static_cast<Key>(sizes_[test.column] + 1) | 1;  // odd, so that wrapping loses no digit
        family.place_values.push_back(std::exchange(place_value, place_value * radix));
        keys = std::min(keys * radix, affordable + 1);
      }
      cells.push_back(cells.back() + (keys <= affordable ? keys : 0));
      buckets.push_back(buckets.back() + (keys <= affordable ? 0 : BucketMap::buckets_for(features)));
    }
    table_.direct_.resize(cells.back());
    table_.buckets_.resize(buckets.back());
    for (std::size_t at = 0; at < table_.families_.size(); ++at) {
      if (cells[at] < cells[at + 1]) table_.families_[at].direct = &table_.direct_[cells[at]];
      table_.families_[at].hashed =
          BucketMap(std::span(table_.buckets_).subspan(buckets[at], buckets[at + 1] - buckets[at]));
    }
  }

  void read_features(Family& family) {
    for (auto* part : {&values_, &entries_, &entry_tags_, &weights_}) part->clear();
    for (const auto& member : family.members) {
      const Start first = starts_[member.pattern], end = starts_[member.pattern + 1];
      model_.values.widen(first.value, end.value - first.value, values_);
      model_.tags_per_feature.widen(first.feature, end.feature - first.feature, entries_);
      model_.tags.widen(first.entry, end.entry - first.entry, entry_tags_);
      model_.weights.widen(first.entry, end.entry - first.entry, weights_);
    }
    const std::uint32_t largest = largest_magnitude(weights_);
    require(largest <= kMaxWeight && highest(entry_tags_) < static_cast<std::uint32_t>(tags_),
            "the weights are damaged");
    family.largest = static_cast<Score>(largest);

    keys_.assign(entries_.size(), 0);
    for (std::size_t test = 0, tests = family.lead.size(); test < tests; ++test) {
      const Key place_value = family.place_values[test];
      std::uint32_t highest_value = 0;
      for (std::size_t feature = 0; feature < keys_.size(); ++feature) {
        const std::uint32_t value = values_[feature * tests + test];
        highest_value = std::max(highest_value, value);
        keys_[feature] += place_value * value;
      }
      require(highest_value <= static_cast<std::uint32_t>(sizes_[family.lead[test].column]),
              "a feature has a value that does not exist");
    }
  }

  // Until its block is laid out, an n-gram's place in the index holds its draft's number, counted from 1.
  void make_drafts(Family& family) {
    drafts_.resize(1);
    draft_of_feature_.resize(keys_.size());
    const bool are_all_small = std::in_range<SmallWeight>(family.largest);
    for (std::size_t feature = 0, entry = 0; feature < keys_.size(); entry += entries_[feature++]) {
      if (feature + kPrefetchDistance < keys_.size())
        family.prefetch_block(keys_[feature + kPrefetchDistance]);
      const Key key = keys_[feature];
      Id draft = family.block_of(key);
      if (draft == 0) {
        draft = count_of(drafts_);
        drafts_.push_back(
            {family.direct ? &(family.direct[key] = draft) : &family.hashed.insert(key, draft)});
      }
      draft_of_feature_[feature] = draft;
      drafts_[draft].weights = std::min(drafts_[draft].weights + entries_[feature], 1 << 20);
      if (are_all_small) continue;
      for (const Id weight : std::span(weights_).subspan(entry, entries_[feature]))
        drafts_[draft].is_small &= std::in_range<SmallWeight>(weight);
    }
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
      *draft.in_index = draft.block;
      require(dense <= kMaxWeights && sparse < std::numeric_limits<Id>::max(),
              "the model has too many weights");
    }
    family.dense_bytes = dense - table_.dense_.size();
    table_.dense_.resize(dense);
    table_.sparse_.resize(sparse);
  }

  void write_weights(const Family& family) {
    SmallWeight* const dense = table_.dense_.data();
    SparseWeight* const sparse = table_.sparse_.data();
    const Id *tag = entry_tags_.data(), *weight = weights_.data();
    std::size_t feature = 0;
    for (const auto [pattern, lag] : family.members) {
      const Count row = lag * table_.width_;
      for (const std::size_t end = feature + features_of(pattern); feature < end; ++feature) {
        Draft draft = drafts_[draft_of_feature_[feature]];
        for (Count left = entries_[feature]; left > 0; --left, ++tag, ++weight) {
          const Count offset = row + *tag;
          // A weight that came twice would be added twice, and enough of those could overflow a score.
          require(offset > std::exchange(draft.last_offset, offset), "the weights are damaged");
          if (draft.block > 0) {
            dense[start_of_row(draft.block) + offset] = static_cast<SmallWeight>(*weight);
          } else if (*weight != 0) {
            sparse[-draft.block--] = {static_cast<std::uint16_t>(offset), static_cast<Weight>(*weight)};
          }
        }
        drafts_[draft_of_feature_[feature]] = draft;
      }
    }
  }

  BlockTable& table_;
  const std::vector<Id>& sizes_;
  const StoredWeights& model_;
  Id tags_;
  std::vector<Start> starts_;  // per pattern, and then the end
  // Of the family in hand, member after member.
  std::vector<Id> values_, entries_, entry_tags_, weights_, draft_of_feature_;
  std::vector<Key> keys_;
  std::vector<Draft> drafts_;
};

BlockTable::BlockTable(const std::vector<Pattern>& patterns, const std::vector<bool>& is_costly,
                       const std::vector<Id>& vocabulary_sizes, const StoredWeights& model, Id tags)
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
    families_.push_back({family, placements_of(family.lead), costs});
    if (!costs) continue;
    costly_members_ += count_of(family.members);
    costly_span_ = std::max(costly_span_, family.span());
  }
  Builder(*this, patterns, vocabulary_sizes, model, tags).build();
}

}  // namespace pychunk
