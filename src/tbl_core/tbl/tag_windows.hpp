#pragma once

#include <span>
#include <vector>

#include "corpus/flat_map.hpp"
#include "corpus/tuple_table.hpp"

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
  TagWindows(const std::vector<Pattern>& patterns, Id tags);

  // The window at `tags`, which points to a token in padded text.
  Id intern(const Id* tags, Id gold) {
    if (tag_bits_ == 0) return intern_as_tuple(tags, gold);
    auto packed = static_cast<std::uint64_t>(gold);
    for (const int offset : offsets_) packed = packed << tag_bits_ | tags[offset];
    Id& window = by_packed_tags_[packed];
    if (window == 0) window = intern_as_tuple(tags, gold);
    return window;
  }

  Matcher matcher(Id context) const;

  // The offsets that each placement of a tag pattern tests.
  std::vector<std::span<const int>> offsets_of(Id pattern) const;

  // Always ascending, and always with 0.
  const std::vector<int>& offsets() const { return offsets_; }
  Count views_per_window() const { return count_of(placements_); }
  Id pattern_of_view(Count view) const { return placements_[view].pattern; }

  Id windows() const { return windows_.size(); }
  Id contexts() const { return contexts_.size(); }
  Id outcomes() const { return outcomes_.size(); }

  const View* views(Id window) const { return views_.data() + window * placements_.size(); }
  bool is_error(Id window) const { return is_error_[window]; }
  Id gold(Id window) const { return windows_[window].back(); }

  Id context_of(Id outcome) const { return outcomes_[outcome][0]; }
  Id gold_of(Id outcome) const { return outcomes_[outcome][1]; }
  std::span<const Id> outcomes_of(Id context) const { return outcomes_of_[context]; }
  Id pattern_of(Id context) const { return contexts_[context][0]; }
  // Padded with zeros to the width of the longest pattern.
  std::span<const Id> tags_of(Id context) const { return contexts_[context].subspan(1); }

 private:
  struct Placement {
    Id pattern;
    std::vector<int> offsets;
  };

  Id intern_as_tuple(const Id* tags, Id gold);
  void add_views(const Id* tags, Id gold);

  std::vector<int> offsets_;
  std::vector<Placement> placements_;
  TupleTable windows_, contexts_, outcomes_{2};
  int tag_bits_;  // 0 if a window does not fit in 64 bits
  FlatMap<std::uint64_t, Id> by_packed_tags_{1024};
  std::vector<View> views_;
  std::vector<std::vector<Id>> outcomes_of_;
  std::vector<char> is_error_;
  std::vector<Id> window_key_, context_key_;
};

}  // namespace pychunk
