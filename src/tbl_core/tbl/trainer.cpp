#include "tbl/trainer.hpp"

#include "tbl/incremental_search.hpp"
#include "tbl/net_disabling_search.hpp"

namespace pychunk {

Trainer::Trainer(Sentences sentences, const std::vector<Column>& columns, std::span<const Id> baseline,
                 std::span<const Id> gold, Templates templates, std::string_view search,
                 Thresholds thresholds, DisablingOptions disabling, Workers& workers)
    : templates_(std::move(templates)),
      corpus_(sentences, columns, baseline, gold, templates_, thresholds.min_score, workers) {
  require(thresholds.min_score >= 1, "min_score must be at least 1");
  if (search == "incremental") {
    search_ = std::make_unique<IncrementalSearch>(corpus_, thresholds, workers);
  } else if (search == "disabling") {
    search_ = std::make_unique<DisablingSearch>(corpus_, thresholds, disabling);
  } else if (search == "net-disabling") {
    search_ = std::make_unique<NetDisablingSearch>(corpus_, thresholds, disabling);
  } else {
    require(search == "naive" || search == "early-stop" || search == "indexed", "unknown search");
    const PassSearch::Optimisations optimisations{search != "naive", search == "indexed"};
    search_ = std::make_unique<PassSearch>(corpus_, thresholds, optimisations);
  }
}

std::optional<LearnedRule> Trainer::learn_rule(Workers& workers) {
  require(!is_mid_pass_, "the trainer was interrupted and cannot go on");
  is_mid_pass_ = true;
  const std::optional<Candidate> best = search_->best_rule(workers);
  if (best) {
    const Count tags_changed = corpus_.apply(*best, changes_, workers);
    search_->rule_applied(tags_changed, changes_, workers);
  }
  is_mid_pass_ = false;
  return best ? std::optional(describe(*best)) : std::nullopt;
}

LearnedRule Trainer::describe(const Candidate& rule) const {
  const auto unpadded = [](std::span<const Id> padded) {
    std::vector<Id> values;
    for (const Id value : padded) values.push_back(value - 1);
    return values;
  };
  const TagWindows& windows = corpus_.windows();
  const Id context = windows.context_of(rule.outcome);
  const std::size_t tag_tests = templates_.tag_patterns[windows.pattern_of(context)].size();
  return {corpus_.template_of(rule),
          unpadded(corpus_.index(rule.pattern).values_of(rule.group)),
          unpadded(windows.tags_of(context).first(tag_tests)),
          windows.gold_of(rule.outcome) - 1,
          rule.fixed,
          rule.broken};
}

}  // namespace pychunk
