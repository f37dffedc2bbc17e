// The default search: the paper's disabling, made exact.
//
// The plain algorithm scores every candidate rule against the corpus in every pass. A group is the rules that
// share their tests of words and POS tags. Three ideas spare nearly all that work:
// - Every group keeps a ceiling that none of its rules can score above. Groups wait in a queue by ceiling,
// and
//   only the first is scored. If it reaches its ceiling, no other rule can beat it; if not, it goes back.
// - After a rule, only the groups at the positions that it changed have their ceilings raised.
// - A large group keeps its counts up to date in score_tables.hpp, so its positions are never read again.
#pragma once

#include <atomic>
#include <limits>
#include <queue>
#include <vector>

#include "tbl/score_tables.hpp"
#include "tbl/search.hpp"

namespace pychunk {

class IncrementalSearch : public Search {
 public:
  IncrementalSearch(const TrainingCorpus& corpus, Thresholds thresholds, Workers& workers);

  std::optional<Candidate> best_rule(Workers& workers) override;
  void rule_applied(Count tags_changed, std::span<const WindowChange> changes, Workers& workers) override;

 private:
  static constexpr Id kNeverScored = -1, kSmall = 0;
  static constexpr Count kRaised = std::numeric_limits<Count>::max();

  struct Group {
    Count errors = 0;
    Count ceiling = 0;  // holds for every rule, however inaccurate
    Count queued = 0;   // the priority of its live queue entry, 0 for none, kRaised while one is due
  };

  struct GroupName {
    Id pattern;
    Id group;
  };

  // Static patterns that are paired with the same tag patterns, so that a change does the same to each.
  struct Family {
    ScoreTables tables;
    std::vector<Id> patterns{};
    Count placements = 0;
    std::vector<GroupName> in_slot{1};
  };

  // Patterns share nothing that the search writes.
  struct PatternState {
    LargeVector<Group> groups;
    // Per group: kNeverScored, kSmall, or the slot of a large one in its tables. Most changes read only this.
    LargeVector<Id> slots;
    Count family = 0;  // among those of its shard
  };

  // A priority in the high half. In the low half, the group's number among those of all patterns, inverted
  // so that the top entry comes first in the order that breaks ties.
  using Entry = std::uint64_t;

  // The patterns that one thread looks after.
  // Invariant: each of their groups with an admissible rule that scores `floor` or more is queued at that
  // score or higher. Groups below the floor stay out, which spares the queue most updates.
  struct alignas(kCacheLine) Shard {
    OutcomeCounter counter;
    Count floor;
    std::vector<Family> families{};
    std::vector<GroupName> raised{};
    std::vector<Id> slots{};
    std::vector<ScoreTables::Rise> rises{};
    std::priority_queue<Entry> queue{};
    std::optional<Candidate> best{};
    Work work{};
  };

  struct Block;

  std::optional<Candidate> best_in(Shard& shard, Workers& workers);
  void enqueue(Shard& shard, Id pattern, Id group, Count priority);
  void lower_floor(Shard& shard);
  std::optional<Candidate> rescore(Shard& shard, Id pattern, Id group);
  void update(Shard& shard, Family& family, std::span<const WindowChange> changes);
  void update_groups(Shard& shard, Id pattern, Count placement, Block& block);
  void note_if_raised(Shard& shard, GroupName name, Group& group);
  void adopt(Shard& shard, Id pattern);

  std::vector<PatternState> patterns_;
  std::vector<std::uint32_t> first_group_;  // per pattern
  std::vector<Shard> shards_;
  std::span<const WindowChange> changes_;  // of the last rule; the next pass begins by taking them in
  std::atomic<Count> best_score_ = 0;      // that any shard has found in this pass
};

}  // namespace pychunk
