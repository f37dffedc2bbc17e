#include "tbl/incremental_search.hpp"

#include <algorithm>

namespace pychunk {
namespace {

// Below this many positions, counting a group again costs less than keeping a table for it. Many groups are
// only ever scored once, so at first the bar is higher.
constexpr Count kLargeFrom = 96, kLargeAtOnce = 512;
// Below this many changed windows, starting threads costs more than they save.
constexpr std::size_t kThreadsFrom = 1024;
constexpr std::size_t kBlock = 256;

}  // namespace

IncrementalSearch::IncrementalSearch(const TrainingCorpus& corpus, Thresholds thresholds, Workers& workers)
    : Search(corpus, thresholds), patterns_(corpus.patterns()), counter_(corpus) {
  std::uint64_t groups = 0;
  for (Id pattern = 0; pattern < corpus.patterns(); ++pattern) {
    first_group_.push_back(static_cast<std::uint32_t>(groups));
    groups += corpus.index(pattern).groups();
  }
  require(groups <= std::numeric_limits<std::uint32_t>::max(),
          "there are too many templates for this corpus");
  const std::vector<Position> errors = corpus.errors();
  workers.for_each(corpus.patterns(), [&](Id pattern) {
    PatternState& state = patterns_[pattern];
    state.groups.resize(corpus.index(pattern).groups());
    state.groups[NgramIndex::kRare].queued = kRaised;  // so that it can take any update, and is never queued
    for (const Position error : errors) {
      corpus.index(pattern).for_each_group(
          error, [&](Id id) { state.groups[id].ceiling = ++state.groups[id].errors; });
    }
  });
  work_.positions_visited += std::int64_t{count_of(errors)} * corpus.patterns();
  floor_ = std::max(thresholds.min_score, count_of(errors) / 8);
  lower_floor();
}

std::optional<Candidate> IncrementalSearch::best_rule(Workers& workers) {
  for (Count pops = 1;; ++pops) {
    if (pops % 64 == 0) workers.poll();
    if (queue_.empty()) {
      if (floor_ == thresholds_.min_score) return std::nullopt;
      lower_floor();
      continue;
    }
    const auto priority = static_cast<Count>(queue_.top() >> 32);
    const auto number = ~static_cast<std::uint32_t>(queue_.top());
    queue_.pop();
    const auto pattern =
        static_cast<Id>(std::ranges::upper_bound(first_group_, number) - first_group_.begin() - 1);
    const auto id = static_cast<Id>(number - first_group_[pattern]);
    Group& group = patterns_[pattern].groups[id];
    if (group.queued != priority) continue;
    if (group.is_large() && group.ceiling >= priority) catch_up(pattern, group);
    if (group.ceiling < priority) {
      enqueue(pattern, id, group.ceiling);
      continue;
    }
    const std::optional<Candidate> best = rescore(pattern, id);
    enqueue(pattern, id, best ? best->net_score() : 0);
    if (best && best->net_score() == priority) return best;
  }
}

void IncrementalSearch::enqueue(Id pattern, Id group, Count priority) {
  patterns_[pattern].groups[group].queued = priority >= floor_ ? priority : 0;
  if (priority >= floor_) queue_.push(static_cast<Entry>(priority) << 32 | ~(first_group_[pattern] + group));
}

void IncrementalSearch::lower_floor() {
  floor_ = std::max(thresholds_.min_score, floor_ / 4);
  for (Id pattern = 0; pattern < corpus_.patterns(); ++pattern) {
    const LargeVector<Group>& groups = patterns_[pattern].groups;
    for (Id id = 1; id < count_of(groups); ++id) {
      if (groups[id].ceiling >= floor_) enqueue(pattern, id, groups[id].ceiling);
    }
  }
}

void IncrementalSearch::catch_up(Id pattern, Group& group) {
  LargeGroup& large = patterns_[pattern].large[group.large];
  std::vector<WindowSwap>& waiting = patterns_[pattern].waiting[group.large];
  if (waiting.empty()) return;
  prefetch(&large);
  prefetch(&large.ceiling);
  large.ceiling = std::max(large.ceiling, large.table.add(counter_.count_changes(pattern, waiting)));
  waiting.clear();
  group.ceiling = std::min(group.ceiling, large.ceiling);
}

std::optional<Candidate> IncrementalSearch::rescore(Id pattern, Id id) {
  PatternState& state = patterns_[pattern];
  Group& group = state.groups[id];
  std::optional<Candidate> best;
  Count ceiling = 0, scored = 0;
  const auto consider = [&](Id outcome, Count fixed, Count broken) {
    const Candidate rule{pattern, id, outcome, fixed, broken};
    ++scored;
    ceiling = std::max(ceiling, rule.net_score());
    if (rule.net_score() >= floor_ && thresholds_.admit(rule) && (!best || corpus_.beats(rule, *best)))
      best = rule;
  };

  if (group.is_large()) {
    const Count bound = state.large[group.large].table.for_each_rule(corpus_.windows(), floor_, consider);
    ceiling = std::min(bound, group.ceiling);
  } else {
    const auto [tallies, positions] = counter_.count_group(pattern, id);
    right_in_context_.resize(corpus_.windows().contexts());
    for (const auto& [view, tally] : tallies) right_in_context_[view.context] += tally.right();
    for (const auto& [view, tally] : tallies) {
      if (tally.errors > 0)
        consider(view.outcome, tally.errors, right_in_context_[view.context] - tally.right());
    }
    for (const auto& [view, tally] : tallies) right_in_context_[view.context] = 0;
    work_.positions_visited += positions;
    const bool earns_table = positions >= (group.large == kNeverScored ? kLargeAtOnce : kLargeFrom);
    group.large = kSmall;
    if (earns_table) {
      group.large = count_of(state.large);
      state.large.push_back({ScoreTable(thresholds_.min_score, tallies.size()), 0});
      state.waiting.emplace_back();
      state.large.back().table.add(tallies);
    }
  }
  group.ceiling = ceiling;
  if (group.is_large()) state.large[group.large].ceiling = ceiling;
  work_.candidates_scored += scored;
  return best;
}

void IncrementalSearch::rule_applied(Count, std::span<const WindowChange> changes, Workers& workers) {
  if (changes.size() >= kThreadsFrom) {
    workers.for_each(corpus_.patterns(), [&](Id pattern) { update(pattern, changes); });
  } else {
    for (Id pattern = 0; pattern < corpus_.patterns(); ++pattern) update(pattern, changes);
  }
  for (Id pattern = 0; pattern < corpus_.patterns(); ++pattern) {
    PatternState& state = patterns_[pattern];
    for (const Id id : state.raised) enqueue(pattern, id, state.groups[id].ceiling);
    state.raised.clear();
  }
  work_.positions_visited += std::int64_t{count_of(changes)} * corpus_.patterns();
}

// In short loops without unpredictable branches, so that their cache misses overlap.
void IncrementalSearch::update(Id pattern, std::span<const WindowChange> changes) {
  PatternState& state = patterns_[pattern];
  const StaticIndex& index = corpus_.index(pattern);
  Group* const groups = state.groups.data();
  const Count floor = floor_;
  Id ids[kBlock];
  struct Deferred {
    Id large;
    Count change;
  } deferred[kBlock + 1];

  for (std::size_t first = 0; first < changes.size(); first += kBlock) {
    const auto block = changes.subspan(first, std::min(kBlock, changes.size() - first));
    for (Count placement = 0; placement < index.placements(); ++placement) {
      index.find_groups(block, &WindowChange::position, placement, ids);
      for (const Id id : std::span(ids, block.size())) prefetch(groups + id);
      Deferred* next = deferred;
      for (Count i = 0; i < count_of(block); ++i) {
        Group& group = groups[ids[i]];
        const Count added_errors = block[i].added_errors;
        group.errors += added_errors;
        // A position is worth 0 or 1 to a rule while it is wrong, and -1 or 0 while it is right.
        group.ceiling = std::min(group.ceiling + 1 + added_errors, group.errors);
        *next = {group.large, i};
        next += group.is_large();
        if (group.ceiling > std::max(floor - 1, group.queued)) {
          group.queued = kRaised;
          state.raised.push_back(ids[i]);
        }
      }
      for (const auto [large, i] : std::span(deferred, next))
        state.waiting[large].push_back({block[i].before, block[i].after});
    }
  }
}

}  // namespace pychunk
