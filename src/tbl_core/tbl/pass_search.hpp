// The searches that start afresh on every pass: Ramshaw and Marcus, sections 3, 5.1 and 5.2.
#pragma once

#include <vector>

#include "tbl/search.hpp"
#include "util/flat_map.hpp"

namespace pychunk {

class PassSearch : public Search {
 public:
  struct Optimisations {
    bool early_stop = false;    // section 5.1
    bool static_index = false;  // section 5.2
  };

  PassSearch(const TrainingCorpus& corpus, Thresholds thresholds, Optimisations optimisations)
      : Search(corpus, thresholds), optimisations_(optimisations) {}

  std::optional<Candidate> best_rule(Workers& workers) override;

 protected:
  // Every rule that mends an error, with its positive score, from the groups that is_enabled(pattern, group).
  template <class IsEnabled>
  std::vector<Candidate> generate_candidates(Workers& workers, IsEnabled&& is_enabled) {
    const std::vector<Position> errors = corpus_.errors();
    std::vector<Candidate> candidates;
    for (Id pattern = 0; pattern < corpus_.patterns(); ++pattern) {
      workers.poll();
      fixed_by_rule_.clear();
      for (const Position error : errors) {
        corpus_.index(pattern).for_each_group(error, [&](Id group) {
          if (is_enabled(pattern, group)) propose(pattern, group, error);
        });
      }
      fixed_by_rule_.for_each([&](std::int64_t key, Count fixed) {
        candidates.push_back({pattern, static_cast<Id>(key >> 32), static_cast<Id>(key), fixed, 0});
      });
    }
    return candidates;
  }

  std::optional<Candidate> best_of(std::vector<Candidate> candidates, Workers& workers);

 private:
  void propose(Id pattern, Id group, Position error);
  // Counts the right tags that the rule would break, and gives up once they exceed `limit`.
  Count negative_score(const Candidate& rule, Count limit);

  Optimisations optimisations_;
  FlatMap<std::int64_t, Count> fixed_by_rule_;
};

}  // namespace pychunk
