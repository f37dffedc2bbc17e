#include "tbl/net_disabling_search.hpp"

#include <algorithm>

namespace pychunk {

NetDisablingSearch::NetDisablingSearch(const TrainingCorpus& corpus, Thresholds thresholds,
                                       DisablingOptions options)
    : Search(corpus, thresholds), options_(options), counter_(corpus) {
  require(options.fraction >= 0 && options.threshold >= 0, "the disabling options must not be negative");
  // Every group starts disabled, at the score that mending all its errors would bring.
  const std::vector<Position> errors = corpus.errors();
  for (Id pattern = 0; pattern < corpus.patterns(); ++pattern) {
    std::vector<Group>& groups = groups_.emplace_back(corpus.index(pattern).groups());
    for (const Position error : errors)
      corpus.index(pattern).for_each_group(error, [&](Id id) { ++groups[id].adjusted_score; });
    for (Id id = 1; id < count_of(groups); ++id) enqueue({pattern, id});
  }
  work_.positions_visited += std::int64_t{count_of(errors)} * corpus.patterns();
}

std::optional<Candidate> NetDisablingSearch::best_rule(Workers& workers) {
  best_.reset();
  for (const Name name : enabled_) score(name, workers);
  while (!disabled_.empty() && disabled_.top().first >= contention()) {
    const auto [priority, name] = disabled_.top();
    disabled_.pop();
    if (group_of(name).queued == priority) enable(name, workers);
  }
  if (best_) return best_;
  // Training must not end only because the remaining rules are asleep.
  for (Id pattern = 0; pattern < corpus_.patterns(); ++pattern) {
    for (Id id = 1; id < count_of(groups_[pattern]); ++id) {
      if (groups_[pattern][id].has_changed) enable({pattern, id}, workers);
    }
  }
  return best_;
}

double NetDisablingSearch::contention() const {
  return std::max<double>(thresholds_.min_score, best_ ? options_.threshold * best_->net_score() : 0);
}

void NetDisablingSearch::enable(Name name, Workers& workers) {
  Group& group = group_of(name);
  work_.rules_reenabled += group.rules;
  group.is_enabled = true;
  group.queued = 0;
  enabled_.push_back(name);
  score(name, workers);
}

void NetDisablingSearch::score(Name name, Workers& workers) {
  workers.poll();
  Group& group = group_of(name) = {.is_enabled = true};
  const auto tallies = counter_.count_group(name.pattern, name.group);
  counter_.for_each_rule(tallies, [&](Id outcome, Count fixed, Count broken) {
    const Candidate rule{name.pattern, name.group, outcome, fixed, broken};
    ++group.rules;
    group.adjusted_score = std::max<double>(group.adjusted_score, rule.net_score());
    if (admits(rule) && (!best_ || corpus_.beats(rule, *best_))) best_ = rule;
  });
  work_.candidates_scored += group.rules;
  work_.positions_visited += corpus_.index(name.pattern).most_positions(name.group);
}

void NetDisablingSearch::enqueue(Name name) {
  Group& group = group_of(name);
  const auto priority = static_cast<Count>(std::min<double>(group.adjusted_score, corpus_.text().size()));
  if (priority < thresholds_.min_score || priority == group.queued) return;
  group.queued = priority;
  disabled_.push({priority, name});
}

void NetDisablingSearch::rule_applied(Count, std::span<const WindowChange> changes, Workers& workers) {
  std::erase_if(enabled_, [&](Name name) {
    Group& group = group_of(name);
    if (group.adjusted_score >= contention()) return false;
    group.is_enabled = false;
    work_.rules_disabled += group.rules;
    enqueue(name);
    return true;
  });
  for (Id pattern = 0; pattern < corpus_.patterns(); ++pattern) {
    workers.poll();
    credited_.clear();
    for (const WindowChange& change : changes) {
      // A wrong tag in a new context is there to be fixed. A rule gains only rarely from a right one moving.
      const double credit = corpus_.windows().is_error(change.after)
                                ? 1 + options_.fraction * change.added_errors
                                : options_.fraction;
      corpus_.index(pattern).for_each_group(change.position, [&](Id id) {
        Group& group = groups_[pattern][id];
        if (group.is_enabled) return;
        group.adjusted_score += credit;
        group.has_changed = true;
        credited_.push_back({pattern, id});
      });
    }
    for (const Name name : credited_) enqueue(name);
  }
  work_.positions_visited += std::int64_t{count_of(changes)} * corpus_.patterns();
}

}  // namespace pychunk
