#include "tbl/training_corpus.hpp"

#include <algorithm>
#include <utility>

#include "corpus/ids.hpp"
#include "corpus/pattern.hpp"

namespace pychunk {
namespace {

constexpr Id kNoTemplate = -1;

int checked_reach(const Templates& templates, Count columns) {
  for (const auto& [static_pattern, tag_pattern] : templates.pairs) {
    require(0 <= static_pattern && static_pattern < count_of(templates.static_patterns) && 0 <= tag_pattern &&
                tag_pattern < count_of(templates.tag_patterns),
            "a template names a pattern that was not given");
  }
  return std::max(reach_of(templates.static_patterns, columns), reach_of(templates.tag_patterns, 1));
}

}  // namespace

TrainingCorpus::TrainingCorpus(Sentences sentences, const std::vector<Column>& columns,
                               std::span<const Id> baseline, std::span<const Id> gold,
                               const Templates& templates, Count min_score, Workers& workers)
    : text_(sentences, checked_reach(templates, count_of(columns))),
      tags_(text_.pad(baseline)),
      gold_(text_.pad(gold)),
      // A group with fewer positions than the least score can never hold a rule worth learning.
      indexes_(build_static_indexes(text_, columns, templates.static_patterns, min_score, workers)),
      windows_(templates.tag_patterns, static_cast<Id>(std::max(highest(tags_), highest(gold_))) + 1),
      window_at_(text_.size(), 0),
      views_of_(indexes_.size()),
      template_of_(indexes_.size(), std::vector<Id>(templates.tag_patterns.size(), kNoTemplate)) {
  for (Id number = count_of(templates.pairs) - 1; number >= 0; --number) {
    template_of_[templates.pairs[number].static_pattern][templates.pairs[number].tag_pattern] = number;
  }
  for (Id pattern = 0; pattern < patterns(); ++pattern) {
    for (Count view = 0; view < windows_.views_per_window(); ++view) {
      if (template_of_[pattern][windows_.pattern_of_view(view)] != kNoTemplate)
        views_of_[pattern].push_back(view);
    }
  }
  text_.for_each_token([&](Position token, Position at) {
    if (token % 65536 == 0) workers.poll();
    window_at_[at] = windows_.intern(&tags_[at], gold_[at]);
  });
}

std::vector<Position> TrainingCorpus::errors() const {
  std::vector<Position> errors;
  for (Position at = 0; at < text_.size(); ++at) {
    if (tags_[at] != gold_[at]) errors.push_back(at);
  }
  return errors;
}

Id TrainingCorpus::template_of(const Candidate& rule) const {
  return template_of_[rule.pattern][windows_.pattern_of(windows_.context_of(rule.outcome))];
}

bool TrainingCorpus::precedes(const Candidate& left, const Candidate& right) const {
  if (left.pattern != right.pattern) return left.pattern < right.pattern;
  if (left.group != right.group) return left.group < right.group;
  if (template_of(left) != template_of(right)) return template_of(left) < template_of(right);
  const Id left_context = windows_.context_of(left.outcome),
           right_context = windows_.context_of(right.outcome);
  if (left_context == right_context) return windows_.gold_of(left.outcome) < windows_.gold_of(right.outcome);
  return std::ranges::lexicographical_compare(windows_.tags_of(left_context),
                                              windows_.tags_of(right_context));
}

Count TrainingCorpus::apply(const Candidate& rule, std::vector<WindowChange>& changes) {
  const Id new_tag = windows_.gold_of(rule.outcome);
  const Id context = windows_.context_of(rule.outcome);
  const auto placements = windows_.offsets_of(windows_.pattern_of(context));
  const Id* const wanted = windows_.tags_of(context).data();
  const Id* const tags = tags_.data();
  std::vector<Position> changed;
  // The tags lie side by side, while the views of their window would be one more cache miss.
  indexes_[rule.pattern].for_each_position(rule.group, tags, [&](Position at, Id tag) {
    if (tag == kBoundary) return true;
    bool matches = false;
    for (const std::span<const int> offsets : placements) {
      Id difference = 0;
      for (std::size_t test = 0; test < offsets.size(); ++test)
        difference |= tags[at + offsets[test]] ^ wanted[test];
      matches |= difference == 0;
    }
    if (matches & (tag != new_tag)) changed.push_back(at);
    return true;
  });
  for (const Position at : changed) tags_[at] = new_tag;

  changes.clear();
  for (const Position at : changed) {
    for (const int offset : windows_.offsets()) {
      const Position observer = at - offset;
      if (gold_[observer] == kBoundary) continue;
      const Id window = windows_.intern(&tags_[observer], gold_[observer]);
      const Id before = std::exchange(window_at_[observer], window);
      if (window == before) continue;
      changes.push_back({observer, before, window, windows_.is_error(window) - windows_.is_error(before)});
    }
  }
  return count_of(changed);
}

}  // namespace pychunk
