#include "tbl/tag_windows.hpp"

#include <algorithm>
#include <bit>
#include <set>

#include "corpus/pattern.hpp"

namespace pychunk {
namespace {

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

TagWindows::TagWindows(const std::vector<Pattern>& patterns, Id tags)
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

Id TagWindows::add_window(const Id* tags, Id gold) {
  centres_.push_back({*tags, gold});
  const std::size_t first_view = views_.size();
  for (const Placement& placement : placements_) {
    std::ranges::fill(context_key_, 0);
    context_key_[0] = placement.pattern;
    for (std::size_t i = 0; i < placement.offsets.size(); ++i)
      context_key_[i + 1] = tags[placement.offsets[i]];
    const Id outcome[] = {contexts_.intern(context_key_.data()), gold};
    const bool is_repeat = std::any_of(views_.begin() + first_view, views_.end(),
                                       [&](const View& view) { return view.context == outcome[0]; });
    const Id unused = outcomes_.size();
    views_.push_back(is_repeat ? View{} : View{outcome[0], outcomes_.intern(outcome)});
    outcomes_of_.resize(contexts_.size());
    if (views_.back().outcome == unused) outcomes_of_[outcome[0]].push_back(unused);
  }
  return windows() - 1;
}

}  // namespace pychunk
