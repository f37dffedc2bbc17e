#pragma once

#include <span>
#include <vector>

#include "corpus/tuple_table.hpp"
#include "util/flat_map.hpp"
#include "util/large_vector.hpp"

namespace pychunk {

// Numbers the changing half of what rules can see, so that scoring is counting small integers.
//   window:  the tags around a position, together with its gold tag
//   context: a tag pattern with values, such as `tag[-1]=I tag[0]=O`
//   outcome: a context with a gold tag; at an error, the rule that would mend it
// Number 0 of each stands for nothing: a boundary cell, or a repeated match of an "any of" test.
class TagWindows {
 public:
  // What one placement of a tag pattern sees in a window.
  struct View {
    Id context = 0;
    Id outcome = 0;
  };

  // Tells whether a rule's tag tests hold in a window, until more windows are interned.
  struct Matcher {
    const View* first_view;
    std::size_t views_per_window;
    Count placements;
    Id context;

    bool operator()(Id window) const {
      const View* views = first_view + window * views_per_window;
      bool holds = views[0].context == context;
      for (Count placement = 1; placement < placements; ++placement)
        holds |= views[placement].context == context;
      return holds;
    }
  };

  // Tags, the boundary included, are below `tags`.
  TagWindows(const std::vector<Pattern>& patterns, Id tags, std::size_t tokens);

  // The window at `tags`, which points to a token in padded text.
  Id intern(const Id* tags, Id gold) {
    if (tag_bits_ == 0) return intern_as_tuple(tags, gold);
    Id& window = by_packed_tags_[packed(tags, gold)];
    if (window == 0) window = add_window(tags, gold);
    return window;
  }

  // Like intern, but changes nothing, and may give 0 instead. It does so for any new window.
  Id find(const Id* tags, Id gold) const {
    return tag_bits_ == 0 ? 0 : by_packed_tags_.value_or_default(packed(tags, gold));
  }

  Matcher matcher(Id context) const;
  const Pattern& tests_of(Id context) const { return patterns_[pattern_of(context)]; }

  // Always ascending, and always with 0.
  const std::vector<int>& offsets() const { return offsets_; }
  Count views_per_window() const { return count_of(placements_); }
  bool view_tests_own_tag(Count view) const { return tests_own_tag_[pattern_of_view(view)]; }
  Id pattern_of_view(Count view) const { return placements_[view].pattern; }

  Id windows() const { return count_of(centres_); }
  Id contexts() const { return contexts_.size(); }
  Id outcomes() const { return outcomes_.size(); }

  const View* views(Id window) const { return views_.data() + window * placements_.size(); }
  void prefetch(Id window) const {
    pychunk::prefetch(views(window));
    pychunk::prefetch(views(window + 1) - 1);
    pychunk::prefetch(&centres_[window]);
  }
  Id tag(Id window) const { return centres_[window].tag; }
  Id gold(Id window) const { return centres_[window].gold; }
  bool is_error(Id window) const { return tag(window) != gold(window); }

  Id context_of(Id outcome) const { return outcomes_[outcome][0]; }
  Id gold_of(Id outcome) const { return outcomes_[outcome][1]; }
  std::span<const Id> outcomes_of(Id context) const { return outcomes_of_[context]; }
  Id pattern_of(Id context) const { return contexts_[context][0]; }
  // Whether its pattern has the test `tag[0]`.
  bool tests_own_tag(Id context) const { return tests_own_tag_[pattern_of(context)]; }
  // Padded with zeros to the width of the longest pattern.
  std::span<const Id> tags_of(Id context) const { return contexts_[context].subspan(1); }

 private:
  struct Placement {
    Id pattern;
    std::vector<int> offsets;
  };

  struct Centre {
    Id tag;
    Id gold;
  };

  std::uint64_t packed(const Id* tags, Id gold) const {
    auto bits = static_cast<std::uint64_t>(gold);
    for (const int offset : offsets_) bits = bits << tag_bits_ | tags[offset];
    return bits;
  }

  Id intern_as_tuple(const Id* tags, Id gold);
  View intern_view(const Placement& placement, const Id* tags, Id gold);
  Id add_window(const Id* tags, Id gold);

  std::vector<Pattern> patterns_;
  std::vector<int> offsets_;
  std::vector<Placement> placements_;
  std::vector<char> tests_own_tag_;  // per pattern
  TupleTable as_tuples_;             // the windows, if they cannot be packed
  TupleTable contexts_, outcomes_{2};
  int tag_bits_;  // 0 if a window does not fit in 64 bits
  FlatMap<std::uint64_t, Id> by_packed_tags_{1024};
  std::vector<FlatMap<std::uint64_t, View>> known_views_;  // per pattern, by its tags and the gold one
  std::vector<std::uint64_t> view_keys_;
  LargeVector<View> views_;
  std::vector<std::vector<Id>> outcomes_of_;
  std::vector<Centre> centres_;  // per window
  std::vector<Id> window_key_, context_key_;
};

}  // namespace pychunk
