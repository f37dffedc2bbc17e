// The default search: the paper's disabling, made exact.
//
// Every group keeps a ceiling that none of its rules can score above. Groups wait in a queue by ceiling,
// and only the first is scored. If it reaches its ceiling, no other rule can beat it; if not, it goes back.
#pragma once

#include <limits>
#include <queue>
#include <vector>

#include "tbl/score_table.hpp"
#include "tbl/search.hpp"

namespace pychunk {

class IncrementalSearch : public Search {
 public:
  IncrementalSearch(const TrainingCorpus& corpus, Thresholds thresholds, Workers& workers);

  std::optional<Candidate> best_rule(Workers& workers) override;
  void rule_applied(Count tags_changed, std::span<const WindowChange> changes, Workers& workers) override;

 private:
  static constexpr Id kNeverScored = -2, kSmall = -1;
  static constexpr Count kRaised = std::numeric_limits<Count>::max();

  struct Group {
    Count errors = 0;
    Count ceiling = 0;        // holds for every rule, however inaccurate
    Count queued = 0;         // the priority of its live queue entry, 0 for none, kRaised while one is due
    Id large = kNeverScored;  // or kSmall, or an index into the large groups

    bool is_large() const { return large >= 0; }
  };

  struct LargeGroup {
    ScoreTable table;
    Count ceiling = 0;  // of the table, without the waiting changes
  };

  // Patterns share nothing that an update writes, so threads can take one each.
  struct PatternState {
    LargeVector<Group> groups;
    std::vector<LargeGroup> large;
    // A large group's changes wait until it comes to the top: many cancel out or repeat by then, and the
    // table is in the cache for all of them.
    std::vector<std::vector<WindowSwap>> waiting;
    std::vector<Id> raised;
  };

  // A priority in the high half. In the low half, the group's number among those of all patterns, inverted
  // so that the top entry comes first in the order that breaks ties.
  using Entry = std::uint64_t;

  void enqueue(Id pattern, Id group, Count priority);
  void lower_floor();
  void catch_up(Id pattern, Group& group);
  std::optional<Candidate> rescore(Id pattern, Id group);
  void update(Id pattern, std::span<const WindowChange> changes);

  std::vector<PatternState> patterns_;
  std::vector<std::uint32_t> first_group_;  // per pattern
  // Invariant: every group with an admissible rule that scores floor_ or more is queued at that score or
  // higher. Groups below the floor stay out, which spares the queue most updates.
  std::priority_queue<Entry> queue_;
  Count floor_ = 0;
  OutcomeCounter counter_;
  std::vector<Count> right_in_context_;
};

}  // namespace pychunk
