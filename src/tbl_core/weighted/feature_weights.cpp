#include "weighted/feature_weights.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "weighted/row_sums.hpp"

namespace pychunk {
namespace {

constexpr Count kTokensPerPoll = 4096;
// Room that is never used costs no memory, and growing would copy every weight.
constexpr std::size_t kMostReserved = 1 << 25;

}  // namespace

FeatureWeights::FeatureWeights(Id tags, const std::vector<ShiftFamily>& families,
                               const std::vector<StaticIndex>& indexes)
    : tags_(tags), width_(padded_width(tags)) {
  std::size_t groups = 0, most_members = 1, features = 0;
  for (const ShiftFamily& shape : families) {
    const StaticIndex& index = indexes[shape.members[0].pattern];
    families_.push_back({shape, &index, static_cast<Id>(groups)});
    groups += index.groups();
    features += index.groups() * shape.members.size();
    most_members = std::max(most_members, shape.members.size());
    require(std::in_range<Id>(groups), "there are too many features");
  }
  first_row_.resize(groups);
  weights_.reserve(std::min(features * width_, kMostReserved));
  timed_changes_.reserve(weights_.capacity());
  weights_.resize(most_members * width_);
  timed_changes_.resize(weights_.size());
}

Id FeatureWeights::Slot::group_at(Position position) const {
  position -= family->shape.members[member].lag;
  const Id group = *family->index->group_address(position, placement);
  return family->index->is_repeat(position, placement, group) ? NgramIndex::kRare : group;
}

void FeatureWeights::prefetch_groups(const Example& example) const {
  constexpr Position kIdsPerLine = kCacheLine / sizeof(Id);
  for (const Family& family : families_) {
    const std::span<const Id> groups = family.groups_in(example.start, example.tokens);
    for (std::size_t at = 0; at < groups.size(); at += kIdsPerLine) prefetch(&groups[at]);
    if (!groups.empty()) prefetch(&groups.back());
  }
}

void FeatureWeights::look_up(const Example& example, Workers& workers) {
  coming_.start = example.start;
  coming_.tokens = example.tokens;
  coming_.slots.clear();
  for (const Family& family : families_) {
    const std::size_t before = coming_.slots.size();
    for (Count member = 0; member < count_of(family.shape.members); ++member) {
      if (example.drops(family.shape.members[member].pattern)) continue;
      for (Count placement = 0; placement < family.index->placements(); ++placement)
        coming_.slots.push_back({&family, member, placement});
    }
    if (coming_.slots.size() == before) continue;
    for (const Id group : family.groups_in(example.start, example.tokens))
      prefetch(first_row_.data() + family.first_group + group);
  }
  find_rows(coming_, workers);
}

void FeatureWeights::find_rows(Features& features, Workers& workers) {
  const Count tokens = features.tokens;
  if (features.rows.size() < features.slots.size() * tokens)
    features.rows.resize(features.slots.size() * tokens);
  found_.resize(tokens + ShiftFamily::kMaxSpan);
  Id* __restrict const found = found_.data();
  Id* __restrict rows = features.rows.data();
  const Weight* const weights = weights_.data();
  const Id last_tag = tags_ - 1;
  const Family* found_for = nullptr;
  for (const Slot slot : features.slots) {
    if (tokens >= kTokensPerPoll) workers.poll();
    const Family& family = *slot.family;
    const Id* first_row = first_row_.data() + family.first_group;
    if (slot.placement > 0) {
      for (Count token = 0; token < tokens; ++token)
        found[token] = first_row[slot.group_at(features.start + token)];
    } else if (std::exchange(found_for, &family) != &family) {
      std::ranges::transform(family.groups_in(features.start, tokens), found,
                             [&](Id group) { return first_row[group]; });
    }
    const Id* seen = found + (family.shape.span() - 1 - family.shape.members[slot.member].lag);
    const Id offset = row_offset(slot.member);
    for (Count token = 0; token < tokens; ++token) {
      const Weight* row = weights + start_of_row(rows[token] = seen[token] + offset);
      prefetch(row);
      if (last_tag >= kLanes) prefetch(row + last_tag);
    }
    rows += tokens;
  }
  are_coming_rows_stale_ = false;
}

void FeatureWeights::score(Workers& workers) {
  if (are_coming_rows_stale_) find_rows(coming_, workers);
  std::swap(scored_, coming_);
  const auto tokens = static_cast<std::size_t>(scored_.tokens);
  scores_.assign(tokens * width_, 0);
  add_rows<Weight>({weights_.data(), width_, largest_},
                   {scored_.rows.data(), count_of(scored_.slots), scored_.tokens, tokens}, scores_.data());
}

// Errs towards yes where looking would take long.
bool FeatureWeights::is_coming(const Family& family, Id group) const {
  if (coming_.tokens == 0) return false;  // after a corpus's only sentence, coming_ has no place in the text
  return family.index->placements() > 1 || coming_.tokens >= kTokensPerPoll ||
         std::ranges::count(family.groups_in(coming_.start, coming_.tokens), group) > 0;
}

Id FeatureWeights::add_rows_for(const Family& family) {
  const std::size_t size = weights_.size(), new_size = size + family.shape.members.size() * width_;
  require(std::in_range<Id>(new_size / kLanes), "the model has too many weights");
  weights_.resize(new_size);
  timed_changes_.resize(new_size);
  return static_cast<Id>(size / kLanes);
}

void FeatureWeights::update(std::span<const Mistake> mistakes, std::int64_t step, Workers& workers) {
  const auto now = static_cast<float>(step);
  for (const auto [token, gold, predicted] : mistakes) {
    for (Count slot = 0; slot < count_of(scored_.slots); ++slot) {
      const float* timed =
          timed_changes_.data() +
          start_of_row(scored_.rows[static_cast<std::size_t>(slot) * scored_.tokens + token]);
      prefetch(timed + gold);
      prefetch(timed + predicted);
    }
  }
  for (const auto [token, gold, predicted] : mistakes) {
    if (scored_.tokens >= kTokensPerPoll) workers.poll();
    for (const Slot slot : scored_.slots) {
      const Id group = slot.group_at(scored_.start + token);
      if (group == NgramIndex::kRare) continue;
      Id& first_row = first_row_[slot.family->first_group + group];
      if (first_row == 0) {
        first_row = add_rows_for(*slot.family);
        are_coming_rows_stale_ = are_coming_rows_stale_ || is_coming(*slot.family, group);
      }
      const std::size_t row = start_of_row(first_row + row_offset(slot.member));
      if (weights_[row + gold] == kMaxWeight || weights_[row + predicted] == -kMaxWeight) continue;
      largest_ = std::max<Score>({largest_, ++weights_[row + gold], -(--weights_[row + predicted])});
      timed_changes_[row + gold] += now;
      timed_changes_[row + predicted] -= now;
    }
  }
}

void FeatureWeights::average(double steps, double prune, std::vector<Weights>& pieces) const {
  for (const Family& family : families_) {
    const Id* first_row = first_row_.data() + family.first_group;
    for (Id group = 1; group < family.index->groups(); ++group) {
      if (group + kPrefetchDistance < family.index->groups()) {
        const std::size_t ahead = start_of_row(first_row[group + kPrefetchDistance]);
        prefetch(&weights_[ahead]);
        for (Id tag = 0; tag < tags_; tag += kCacheLine / sizeof(float))
          prefetch(&timed_changes_[ahead + tag]);
      }
      if (first_row[group] == 0) continue;
      for (Count member = 0; member < count_of(family.shape.members); ++member) {
        Weights& piece = pieces[family.shape.members[member].pattern];
        const std::size_t row = start_of_row(first_row[group] + row_offset(member)),
                          before = piece.tags.size();
        for (Id tag = 0; tag < tags_; ++tag) {
          if (weights_[row + tag] == 0 && timed_changes_[row + tag] == 0) continue;
          const double average = weights_[row + tag] - timed_changes_[row + tag] / steps;
          const Id weight = std::abs(average) < prune ? 0 : quantised(average);
          if (weight == 0) continue;
          piece.tags.push_back(tag);
          piece.weights.push_back(weight);
        }
        if (piece.tags.size() == before) continue;
        piece.tags_per_feature.push_back(static_cast<Count>(piece.tags.size() - before));
        const auto values = family.index->values_of(group);
        piece.values.insert(piece.values.end(), values.begin(), values.end());
      }
    }
  }
}

}  // namespace pychunk
