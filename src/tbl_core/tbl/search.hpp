#pragma once

#include <optional>
#include <span>

#include "tbl/training_corpus.hpp"

namespace pychunk {

// A way to find each pass's rule.
class Search {
 public:
  Search(const TrainingCorpus& corpus, Thresholds thresholds) : corpus_(corpus), thresholds_(thresholds) {}
  virtual ~Search() = default;

  // The best rule that the thresholds admit, if any.
  virtual std::optional<Candidate> best_rule(Workers& workers) = 0;

  // Told what the rule from best_rule() did, once it has been applied. The changes last until the next is.
  virtual void rule_applied(Count /*tags_changed*/, std::span<const WindowChange> /*changes*/, Workers&) {}

  const Work& work() const { return work_; }

 protected:
  bool admits(const Candidate& rule) const {
    return rule.net_score() >= thresholds_.min_score &&
           static_cast<double>(rule.fixed) / (rule.fixed + rule.broken) >= thresholds_.min_accuracy &&
           (thresholds_.may_test_boundary || !corpus_.tests_boundary(rule));
  }

  const TrainingCorpus& corpus_;
  const Thresholds thresholds_;
  Work work_;
};

}  // namespace pychunk
