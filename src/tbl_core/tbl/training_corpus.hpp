#pragma once

#include <vector>

#include "corpus/static_index.hpp"
#include "tbl/candidate.hpp"
#include "tbl/tag_windows.hpp"

namespace pychunk {

// A position whose window a rule changed: its own tag, or one that it can see.
struct WindowChange {
  Position position;
  Id before;
  Id after;
  Count added_errors;  // -1, 0 or 1
};

// The current tags and their indexes: what all the searches share.
// Invariant: window_at()[p] is the window of the current tags at p, and 0 at boundary cells.
class TrainingCorpus {
 public:
  TrainingCorpus(Sentences sentences, const std::vector<Column>& columns, std::span<const Id> baseline,
                 std::span<const Id> gold, const Templates& templates, Count min_score, Workers& workers);

  Count patterns() const { return count_of(indexes_); }
  const StaticIndex& index(Id pattern) const { return indexes_[pattern]; }
  const TagWindows& windows() const { return windows_; }
  const PaddedText& text() const { return text_; }
  const Id* window_at() const { return window_at_.data(); }
  std::vector<Id> tags() const { return text_.unpad(tags_); }
  std::vector<Position> errors() const;

  // The views of a window that some template pairs with this static pattern.
  const std::vector<Count>& views_of(Id pattern) const { return views_of_[pattern]; }
  Id template_of(const Candidate& rule) const;
  bool tests_boundary(const Candidate& rule) const;

  // The order that breaks ties: static pattern, its values, template, tag values, new tag.
  bool precedes(const Candidate& left, const Candidate& right) const;
  bool beats(const Candidate& left, const Candidate& right) const {
    return left.net_score() != right.net_score() ? left.net_score() > right.net_score()
                                                 : precedes(left, right);
  }

  // Finds all the rule's matches, then changes them. Returns how many tags changed.
  Count apply(const Candidate& rule, std::vector<WindowChange>& changes, Workers& workers);

 private:
  void number_windows(std::span<const Id> gold, Workers& workers);
  std::vector<Position> targets_among(const Candidate& rule, Count first, Count last) const;
  std::vector<Position> targets_of(const Candidate& rule, Workers& workers) const;

  PaddedText text_;
  LargeVector<Id> tags_;
  std::vector<StaticIndex> indexes_;
  TagWindows windows_;
  LargeVector<Id> window_at_;
  std::vector<std::vector<Count>> views_of_;
  std::vector<std::vector<Id>> template_of_;  // [static pattern][tag pattern]
};

}  // namespace pychunk
