#include "tbl/incremental_search.hpp"

#include <algorithm>

namespace pychunk {
namespace {

// Below this many positions, counting a group again costs less than keeping a table for it. Many groups are
// only ever scored once, so at first the bar is higher.
constexpr Count kLargeFrom = 96, kLargeAtOnce = 512;
// Every shard must find its own best rule, so more of them mean more work in all.
constexpr Count kMostShards = 4;
constexpr std::size_t kBlock = 256;

}  // namespace

IncrementalSearch::IncrementalSearch(const TrainingCorpus& corpus, Thresholds thresholds, Workers& workers)
    : Search(corpus, thresholds), patterns_(corpus.patterns()) {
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
    state.slots.resize(state.groups.size(), kNeverScored);
    state.groups[NgramIndex::kRare].queued = kRaised;  // so that it can take any update, and is never queued
    for (const Position error : errors) {
      corpus.index(pattern).for_each_group(
          error, [&](Id id) { state.groups[id].ceiling = ++state.groups[id].errors; });
    }
  });
  work_.positions_visited += std::int64_t{count_of(errors)} * corpus.patterns();
  const Count shards = std::min({workers.threads(), corpus.patterns(), kMostShards});
  for (Count shard = 0; shard < shards; ++shard)
    shards_.push_back(
        {.counter = OutcomeCounter(corpus), .floor = std::max(thresholds.min_score, count_of(errors) / 8)});
  // In the order 0 1 1 0, because patterns come roughly from the costliest to the cheapest.
  for (Id pattern = 0; pattern < corpus.patterns(); ++pattern)
    adopt(shards_[pattern / shards % 2 == 0 ? pattern % shards : shards - 1 - pattern % shards], pattern);
  workers.for_each(shards, [&](Count shard) { lower_floor(shards_[shard]); });
}

void IncrementalSearch::adopt(Shard& shard, Id pattern) {
  const std::vector<Count>& views = corpus_.views_of(pattern);
  auto family = std::ranges::find_if(
      shard.families, [&](const Family& known) { return corpus_.views_of(known.patterns[0]) == views; });
  patterns_[pattern].family = static_cast<Count>(family - shard.families.begin());
  if (family == shard.families.end())
    shard.families.push_back({ScoreTables(corpus_.windows(), views, thresholds_.min_score)});
  Family& own = shard.families[patterns_[pattern].family];
  own.patterns.push_back(pattern);
  own.tables.expect_groups(corpus_.index(pattern).groups() - 1);
  own.placements += corpus_.index(pattern).placements();
}

void IncrementalSearch::rule_applied(Count, std::span<const WindowChange> changes, Workers&) {
  changes_ = changes;
  work_.positions_visited += std::int64_t{count_of(changes)} * corpus_.patterns();
}

std::optional<Candidate> IncrementalSearch::best_rule(Workers& workers) {
  best_score_ = thresholds_.min_score;
  workers.for_each(count_of(shards_), [&](Count number) {
    Shard& shard = shards_[number];
    for (Family& family : shard.families) {
      family.tables.make_room();
      for (std::size_t first = 0; first < changes_.size(); first += kBlock) {
        if (first > 0) workers.poll();
        update(shard, family, changes_.subspan(first, std::min(kBlock, changes_.size() - first)));
      }
    }
    for (const auto [pattern, id] : shard.raised)
      enqueue(shard, pattern, id, patterns_[pattern].groups[id].ceiling);
    shard.raised.clear();
    shard.best = best_in(shard, workers);
  });
  changes_ = {};
  std::optional<Candidate> best;
  for (Shard& shard : shards_) {
    if (shard.best && (!best || corpus_.beats(*shard.best, *best))) best = shard.best;
    work_.candidates_scored += std::exchange(shard.work.candidates_scored, 0);
    work_.positions_visited += std::exchange(shard.work.positions_visited, 0);
  }
  return best;
}

// The shard's best rule, unless another shard has already found a higher score.
std::optional<Candidate> IncrementalSearch::best_in(Shard& shard, Workers& workers) {
  for (Count pops = 1;; ++pops) {
    if (pops % 64 == 0) workers.poll();
    if (shard.queue.empty()) {
      if (shard.floor <= best_score_) return std::nullopt;
      lower_floor(shard);
      continue;
    }
    const auto priority = static_cast<Count>(shard.queue.top() >> 32);
    if (priority < best_score_) return std::nullopt;
    const auto number = ~static_cast<std::uint32_t>(shard.queue.top());
    shard.queue.pop();
    const auto pattern =
        static_cast<Id>(std::ranges::count_if(first_group_, [&](auto first) { return first <= number; }) - 1);
    const auto id = static_cast<Id>(number - first_group_[pattern]);
    Group& group = patterns_[pattern].groups[id];
    if (group.queued != priority) continue;
    if (group.ceiling < priority) {
      enqueue(shard, pattern, id, group.ceiling);
      continue;
    }
    const std::optional<Candidate> best = rescore(shard, pattern, id);
    enqueue(shard, pattern, id, best ? best->net_score() : 0);
    if (best && best->net_score() == priority) {
      best_score_ = std::max<Count>(best_score_, priority);  // losing a race here costs only time
      return best;
    }
  }
}

void IncrementalSearch::enqueue(Shard& shard, Id pattern, Id group, Count priority) {
  patterns_[pattern].groups[group].queued = priority >= shard.floor ? priority : 0;
  if (priority >= shard.floor)
    shard.queue.push(static_cast<Entry>(priority) << 32 | ~(first_group_[pattern] + group));
}

void IncrementalSearch::lower_floor(Shard& shard) {
  shard.floor = std::max(thresholds_.min_score, shard.floor / 2);
  for (const Family& family : shard.families)
    for (const Id pattern : family.patterns) {
      const LargeVector<Group>& groups = patterns_[pattern].groups;
      const Count floor = shard.floor;
      for (const Group& group : std::span(groups).subspan(1)) {
        if (group.ceiling >= floor) [[unlikely]]
          enqueue(shard, pattern, static_cast<Id>(&group - groups.data()), group.ceiling);
      }
    }
}

std::optional<Candidate> IncrementalSearch::rescore(Shard& shard, Id pattern, Id id) {
  Family& family = shard.families[patterns_[pattern].family];
  Group& group = patterns_[pattern].groups[id];
  Id& slot = patterns_[pattern].slots[id];
  std::optional<Candidate> best;
  Count ceiling = 0, scored = 0;
  const auto consider = [&](Id outcome, Count fixed, Count broken) {
    const Candidate rule{pattern, id, outcome, fixed, broken};
    ++scored;
    ceiling = std::max(ceiling, rule.net_score());
    if (rule.net_score() >= shard.floor && admits(rule) && (!best || corpus_.beats(rule, *best))) best = rule;
  };

  if (slot > 0) {
    const Count bound = family.tables.for_each_rule(slot, shard.floor, consider);
    ceiling = std::min(bound, group.ceiling);
  } else {
    const auto tallies = shard.counter.count_group(pattern, id);
    const std::int64_t positions = corpus_.index(pattern).most_positions(id);
    shard.counter.for_each_rule(tallies, consider);
    shard.work.positions_visited += positions;
    const bool earns_table = positions >= (slot == kNeverScored ? kLargeAtOnce : kLargeFrom);
    slot = earns_table ? family.tables.add_group(tallies) : kSmall;
    if (earns_table) family.in_slot.push_back({pattern, id});
  }
  group.ceiling = ceiling;
  shard.work.candidates_scored += scored;
  return best;
}

inline void IncrementalSearch::note_if_raised(Shard& shard, GroupName name, Group& group) {
  if (group.ceiling <= std::max(shard.floor - 1, group.queued)) return;
  group.queued = kRaised;
  shard.raised.push_back(name);
}

// Some of a rule's changes, laid out for the loops that visit them once for each placement.
struct IncrementalSearch::Block {
  std::size_t size;
  Position positions[kBlock];
  Count added_errors[kBlock];
  Id* slots_end[kBlock];  // of the list of the large groups that the position is in
};

// In short loops without unpredictable branches, so that their cache misses overlap.
void IncrementalSearch::update_groups(Shard& shard, Id pattern, Count placement, Block& block) {
  const std::size_t size = block.size;
  Id ids[kBlock];
  corpus_.index(pattern).find_groups({block.positions, size}, placement, ids);

  // Unless the errors change, only a small group's ceiling can: that of one never scored is its errors.
  const Id* const slots = patterns_[pattern].slots.data();
  for (std::size_t i = 0; i < size; ++i) prefetch(slots + ids[i]);
  std::size_t due[kBlock], *due_end = due;
  for (std::size_t i = 0; i < size; ++i) {
    const Id slot = *block.slots_end[i] = slots[ids[i]];
    block.slots_end[i] += slot > 0;
    *due_end = i;
    due_end += (slot == kSmall) | (block.added_errors[i] != 0);
  }

  Group* const groups = patterns_[pattern].groups.data();
  for (const std::size_t i : std::span(due, due_end)) prefetch(groups + ids[i]);
  for (const std::size_t i : std::span(due, due_end)) {
    Group& group = groups[ids[i]];
    // A position is worth 0 or 1 to a rule while it is wrong, and -1 or 0 while it is right.
    const Count most_gained = (1 + block.added_errors[i]) & -Count{slots[ids[i]] <= 0};
    group.ceiling = std::min(group.ceiling + most_gained, group.errors += block.added_errors[i]);
    note_if_raised(shard, {pattern, ids[i]}, group);
  }
}

void IncrementalSearch::update(Shard& shard, Family& family, std::span<const WindowChange> changes) {
  const std::size_t stride = family.placements;
  if (shard.slots.size() < stride * changes.size()) shard.slots.resize(stride * changes.size());
  Block block;
  block.size = changes.size();
  for (std::size_t i = 0; i < block.size; ++i) {
    block.positions[i] = changes[i].position;
    block.added_errors[i] = changes[i].added_errors;
    block.slots_end[i] = &shard.slots[i * stride];
  }
  for (const Id pattern : family.patterns) {
    // Changes come in runs of neighbours, so a few of them reach all the cache lines.
    const Id* const groups = corpus_.index(pattern).group_address(0, 0);
    for (std::size_t i = 0; i < block.size; i += 4) prefetch(groups + block.positions[i]);
  }
  for (const Id pattern : family.patterns) {
    for (Count placement = 0; placement < corpus_.index(pattern).placements(); ++placement)
      update_groups(shard, pattern, placement, block);
  }

  for (std::size_t i = 0; i < block.size; ++i) {
    const WindowChange& coming = changes[std::min(i + 2, block.size - 1)];
    corpus_.windows().prefetch(coming.before);
    corpus_.windows().prefetch(coming.after);
    family.tables.update(changes[i], {&shard.slots[i * stride], block.slots_end[i]}, shard.rises);
  }
  for (const auto [slot, bound] : shard.rises) {
    const GroupName name = family.in_slot[slot];
    Group& group = patterns_[name.pattern].groups[name.group];
    group.ceiling = std::max(group.ceiling, bound);
    note_if_raised(shard, name, group);
  }
  shard.rises.clear();
}

}  // namespace pychunk
