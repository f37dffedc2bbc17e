// The disabling of Ramshaw and Marcus, section 5.3, applied to net scores. It can miss the best rule.
#pragma once

#include <queue>
#include <vector>

#include "tbl/disabling_search.hpp"
#include "tbl/outcome_counter.hpp"

namespace pychunk {

// A pass scores every rule of the enabled groups, and visits nothing else. A group that is far behind is
// disabled, and then earns credit from the changes at its own positions until it is in contention again.
class NetDisablingSearch : public Search {
 public:
  NetDisablingSearch(const TrainingCorpus& corpus, Thresholds thresholds, DisablingOptions options);

  std::optional<Candidate> best_rule(Workers& workers) override;
  void rule_applied(Count tags_changed, std::span<const WindowChange> changes, Workers& workers) override;

 private:
  struct Group {
    double adjusted_score = 0;  // its best net score when it was last scored, and its credit since
    Count queued = 0;           // the priority of its live entry among the disabled, or 0
    Count rules = 0;
    bool is_enabled = false;
    bool has_changed = false;  // since it was last scored
  };

  struct Name {
    Id pattern;
    Id group;

    auto operator<=>(const Name&) const = default;
  };

  Group& group_of(Name name) { return groups_[name.pattern][name.group]; }
  double contention() const;
  void score(Name name, Workers& workers);
  void enable(Name name, Workers& workers);
  void enqueue(Name name);

  DisablingOptions options_;
  std::vector<std::vector<Group>> groups_;
  std::vector<Name> enabled_, credited_;
  std::priority_queue<std::pair<Count, Name>> disabled_;
  std::optional<Candidate> best_;
  OutcomeCounter counter_;
};

}  // namespace pychunk
