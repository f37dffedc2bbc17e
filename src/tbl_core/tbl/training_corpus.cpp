#include "tbl/training_corpus.hpp"

#include <algorithm>
#include <array>
#include <memory>
#include <utility>

#include "corpus/pattern.hpp"
#include "util/byte_scanning.hpp"
#include "util/ids.hpp"

namespace pychunk {
namespace {

constexpr Id kNoTemplate = -1;
constexpr Count kPostingsPerTask = 1024, kWindowsPerTask = 1 << 14;

int checked_reach(const Templates& templates, Count columns) {
  for (const auto& [static_pattern, tag_pattern] : templates.pairs) {
    require(0 <= static_pattern && static_pattern < count_of(templates.static_patterns) && 0 <= tag_pattern &&
                tag_pattern < count_of(templates.tag_patterns),
            "a template names a pattern that was not given");
  }
  return std::max(reach_of(templates.static_patterns, columns), reach_of(templates.tag_patterns, 1));
}

PYCHUNK_VECTORISED void mark_equal(const Id* __restrict tags, Id wanted, std::span<std::uint8_t> marks) {
  for (std::size_t i = 0; i < marks.size(); ++i) marks[i] |= tags[i] == wanted;
}

// Writes the positions in [start, end), at most a task's worth, where the tests hold. With no static test to
// narrow them down, comparing runs of tags is faster than following postings.
Position* find_matches(const Pattern& tests, std::span<const Id> wanted, const Id* tags, Position start,
                       Position end, Position* found) {
  std::array<std::uint8_t, kPostingsPerTask> all, any;
  all.fill(1);
  for (std::size_t number = 0; number < tests.size(); ++number) {
    any.fill(0);
    for (int offset = tests[number].first; offset <= tests[number].last; ++offset) {
      if (tests[number].looks_at(offset))
        mark_equal(tags + start + offset, wanted[number], std::span(any).first(end - start));
    }
    for (std::size_t i = 0; i < all.size(); ++i) all[i] &= any[i];
  }
  for (Position at = 0; at < end - start; at += 8) {
    for (auto marks = load_word(reinterpret_cast<const char*>(&all[at])); marks != 0; marks &= marks - 1)
      *found++ = start + at + std::countr_zero(marks) / 8;
  }
  return found;
}

}  // namespace

TrainingCorpus::TrainingCorpus(Sentences sentences, const std::vector<Column>& columns,
                               std::span<const Id> baseline, std::span<const Id> gold,
                               const Templates& templates, Count min_score, Workers& workers)
    : text_(sentences, checked_reach(templates, count_of(columns))),
      // A group with fewer positions than the least score can never hold a rule worth learning.
      indexes_(build_static_indexes(text_, columns, templates.static_patterns, min_score, workers)),
      windows_(templates.tag_patterns, static_cast<Id>(std::max(highest(baseline), highest(gold))) + 2,
               gold.size()),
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
  workers.for_each(2, [&](Count task) {
    if (task == 0) tags_ = text_.pad(baseline);
    if (task == 1) window_at_.resize(text_.size());
  });
  number_windows(gold, workers);
}

// Only one thread can number new windows, but most are soon known, and all threads can look those up.
void TrainingCorpus::number_windows(std::span<const Id> gold, Workers& workers) {
  const Sentences sentences = text_.sentences();
  const auto intern = [&](Position token, Position at) {
    if (token % 65536 == 0) workers.poll();
    if (window_at_[at] == 0) window_at_[at] = windows_.intern(&tags_[at], gold[token] + 1);
  };
  const Count sample = sentences.size() / 16;
  text_.for_each_token(0, sample, intern);
  if (workers.threads() > 1) {
    workers.for_each_run(sentences.offsets, kWindowsPerTask, [&](Count first, Count last) {
      text_.for_each_token(std::max(first, sample), last, [&](Position token, Position at) {
        window_at_[at] = windows_.find(&tags_[at], gold[token] + 1);
      });
    });
  }
  text_.for_each_token(sample, sentences.size(), intern);
}

std::vector<Position> TrainingCorpus::errors() const {
  std::vector<Position> errors;
  for (Position at = 0; at < text_.size(); ++at) {
    if (windows_.is_error(window_at_[at])) errors.push_back(at);
  }
  return errors;
}

Id TrainingCorpus::template_of(const Candidate& rule) const {
  return template_of_[rule.pattern][windows_.pattern_of(windows_.context_of(rule.outcome))];
}

bool TrainingCorpus::tests_boundary(const Candidate& rule) const {
  const Id context = windows_.context_of(rule.outcome);
  const auto has_boundary = [](std::span<const Id> values) {
    return std::ranges::count(values, kBoundary) > 0;
  };
  return has_boundary(indexes_[rule.pattern].values_of(rule.group)) ||
         has_boundary(windows_.tags_of(context).first(windows_.tests_of(context).size()));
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

// Narrows the postings [first, last) of the rule's group down to the positions whose tag it changes.
std::vector<Position> TrainingCorpus::targets_among(const Candidate& rule, Count first, Count last) const {
  const Id context = windows_.context_of(rule.outcome), new_tag = windows_.gold_of(rule.outcome);
  const Pattern& tests = windows_.tests_of(context);
  const std::span<const Id> wanted = windows_.tags_of(context);
  const StaticIndex& index = indexes_[rule.pattern];
  const Id* const tags = tags_.data();
  const auto room = std::make_unique_for_overwrite<Position[]>((last - first) * index.placements() + 1);
  Position* end = room.get();
  const auto keep = [&](std::ptrdiff_t at, bool passes) {
    *end = static_cast<Position>(at);
    end += passes;
  };
  const auto keep_if = [&](auto passes) {
    for (const Position at : std::span(room.get(), std::exchange(end, room.get()))) keep(at, passes(at));
  };

  // Plain tests read the tags themselves, which spares most positions a look-up of their window.
  const bool are_plain = !tests.empty() && !has_range(tests);
  if (index.is_whole_text() && !tests.empty()) {
    const Position start = index.first_posting(rule.group) + first;
    end = find_matches(tests, wanted, tags, start, start + (last - first), end);
  } else if (are_plain) {
    const auto test = [&](std::size_t number) {
      return [seen = tags + tests[number].first, tag = wanted[number]](std::ptrdiff_t at) {
        return seen[at] == tag;
      };
    };
    index.sweep(rule.group, first, last, tags,
                [&, passes = test(0)](std::ptrdiff_t at, bool is_new) { keep(at, is_new & passes(at)); });
    for (std::size_t number = 1; number < tests.size(); ++number) keep_if(test(number));
  } else {
    index.sweep(rule.group, first, last, tags, keep);
    keep_if([&, matches = windows_.matcher(context)](Position at) { return matches(window_at_[at]); });
  }
  keep_if([=](Position at) { return (tags[at] != new_tag) & (tags[at] != kBoundary); });
  return {room.get(), end};
}

std::vector<Position> TrainingCorpus::targets_of(const Candidate& rule, Workers& workers) const {
  const Count postings = indexes_[rule.pattern].postings(rule.group);
  std::vector<std::vector<Position>> parts((postings - 1) / kPostingsPerTask + 1);
  workers.for_each(count_of(parts), [&](Count part) {
    const Count first = part * kPostingsPerTask;
    parts[part] = targets_among(rule, first, first + std::min(kPostingsPerTask, postings - first));
  });
  for (const auto& part : std::span(parts).subspan(1))
    parts[0].insert(parts[0].end(), part.begin(), part.end());
  return std::move(parts[0]);
}

Count TrainingCorpus::apply(const Candidate& rule, std::vector<WindowChange>& changes, Workers& workers) {
  const Id new_tag = windows_.gold_of(rule.outcome);
  const std::vector<Position> changed = targets_of(rule, workers);
  for (const Position at : changed) {
    tags_[at] = new_tag;
    prefetch(&window_at_[at]);
  }

  changes.clear();
  for (const Position at : changed) {
    for (const int offset : windows_.offsets()) {
      const Position observer = at - offset;
      const Id before = window_at_[observer];
      if (before == 0) continue;
      const Id window = window_at_[observer] = windows_.intern(&tags_[observer], windows_.gold(before));
      if (window == before) continue;
      changes.push_back({observer, before, window, windows_.is_error(window) - windows_.is_error(before)});
    }
  }
  return count_of(changed);
}

}  // namespace pychunk
