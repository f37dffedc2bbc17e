#include "tbl/tag_windows.hpp"

#include <algorithm>
#include <bit>
#include <set>

#include "corpus/pattern.hpp"

namespace pychunk {
namespace {

// Memory that is reserved costs nothing until it is touched, and growing would hold the views twice.
constexpr std::size_t kMostReservedViews = 1 << 25;

std::vector<int> offsets_used(const std::vector<Pattern>& patterns) {
  std::set<int> offsets{0};
  for (const Pattern& pattern : patterns) {
    for (const Test& test : pattern) {
      for (int offset = test.first; offset <= test.last; ++offset) offsets.insert(offset);
    }
  }
  return {offsets.begin(), offsets.end()};
}

std::size_t context_width(const std::vector<Pattern>& patterns) {
  std::size_t longest = 0;
  for (const Pattern& pattern : patterns) longest = std::max(longest, pattern.size());
  return 1 + longest;
}

}  // namespace

TagWindows::TagWindows(const std::vector<Pattern>& patterns, Id tags, std::size_t tokens)
    : patterns_(patterns),
      offsets_(offsets_used(patterns)),
      as_tuples_(offsets_.size() + 1),
      contexts_(context_width(patterns)),
      tag_bits_(std::bit_width(static_cast<unsigned>(tags - 1))),
      window_key_(offsets_.size() + 1, 0),
      context_key_(context_width(patterns), -1) {
  if (tag_bits_ * window_key_.size() > 64) tag_bits_ = 0;
  for (Id pattern = 0; pattern < count_of(patterns); ++pattern) {
    tests_own_tag_.push_back(std::ranges::any_of(
        patterns[pattern], [](const Test& test) { return test.first == 0 && test.last == 0; }));
    for (auto& offsets : placements_of(patterns[pattern]))
      placements_.push_back({pattern, std::move(offsets)});
  }
  const Id no_outcome[] = {0, 0};
  as_tuples_.intern(window_key_.data());
  contexts_.intern(context_key_.data());
  outcomes_.intern(no_outcome);
  known_views_.resize(patterns.size());
  view_keys_.resize(placements_.size());
  views_.reserve(std::min(kMostReservedViews, tokens * placements_.size()));
  views_.resize(placements_.size());
  centres_.push_back({});
}

Id TagWindows::intern_as_tuple(const Id* tags, Id gold) {
  for (std::size_t i = 0; i < offsets_.size(); ++i) window_key_[i] = tags[offsets_[i]];
  window_key_.back() = gold;
  const Id window = as_tuples_.intern(window_key_.data());
  return window == windows() ? add_window(tags, gold) : window;
}

TagWindows::Matcher TagWindows::matcher(Id context) const {
  const auto first = std::ranges::lower_bound(placements_, pattern_of(context), {}, &Placement::pattern);
  const auto last = std::ranges::upper_bound(placements_, pattern_of(context), {}, &Placement::pattern);
  return {views_.data() + (first - placements_.begin()), placements_.size(), static_cast<Count>(last - first),
          context};
}

TagWindows::View TagWindows::intern_view(const Placement& placement, const Id* tags, Id gold) {
  std::ranges::fill(context_key_, 0);
  context_key_[0] = placement.pattern;
  for (std::size_t i = 0; i < placement.offsets.size(); ++i) context_key_[i + 1] = tags[placement.offsets[i]];
  const Id outcome[] = {contexts_.intern(context_key_.data()), gold}, unused = outcomes_.size();
  const View view{outcome[0], outcomes_.intern(outcome)};
  outcomes_of_.resize(contexts_.size());
  if (view.outcome == unused) outcomes_of_[view.context].push_back(unused);
  return view;
}

Id TagWindows::add_window(const Id* tags, Id gold) {
  centres_.push_back({*tags, gold});
  const std::size_t first_view = views_.size();
  // Windows far outnumber what one pattern sees in them, so most views are known, and are found by one key.
  for (std::size_t number = 0; tag_bits_ != 0 && number < placements_.size(); ++number) {
    auto key = static_cast<std::uint64_t>(gold);
    for (const int offset : placements_[number].offsets) key = key << tag_bits_ | tags[offset];
    known_views_[placements_[number].pattern].prefetch(view_keys_[number] = key);
  }
  for (std::size_t number = 0, first_alike = 0; number < placements_.size(); ++number) {
    const Placement& placement = placements_[number];
    const bool has_key = tag_bits_ != 0 && tag_bits_ * (placement.offsets.size() + 1) <= 64;
    View unknown, &view = has_key ? known_views_[placement.pattern][view_keys_[number]] : unknown;
    if (view.outcome == 0) view = intern_view(placement, tags, gold);
    if (placement.pattern != placements_[first_alike].pattern) first_alike = number;
    const bool is_repeat = std::any_of(views_.begin() + first_view + first_alike, views_.end(),
                                       [&](const View& other) { return other.context == view.context; });
    views_.push_back(is_repeat ? View{} : view);
  }
  return windows() - 1;
}

}  // namespace pychunk
