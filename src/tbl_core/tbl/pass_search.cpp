#include "tbl/pass_search.hpp"

#include <algorithm>
#include <limits>

namespace pychunk {
namespace {

constexpr Position kScanBlock = 64;

PYCHUNK_VECTORISED bool block_holds(const Id* groups, Id group) {
  Id hits = 0;
  for (Position i = 0; i < kScanBlock; ++i) hits |= groups[i] == group ? -1 : 0;
  return hits != 0;
}

// StaticIndex::for_each_position without the postings: tests every position of the corpus.
template <class Visit>
Count scan_corpus(const TrainingCorpus& corpus, const Candidate& rule, Visit&& visit) {
  const StaticIndex& index = corpus.index(rule.pattern);
  const Position begin = corpus.text().reach(), end = corpus.text().size() - begin;
  for (Position block = begin; block < end; block += kScanBlock) {
    const Position block_end = std::min(end, block + kScanBlock);
    for (Count placement = 0; placement < index.placements(); ++placement) {
      const Id* groups = index.group_address(block, placement);
      if (block_end - block == kScanBlock && !block_holds(groups, rule.group)) continue;
      for (Position at = block; at < block_end; ++at) {
        if (groups[at - block] != rule.group || index.is_repeat(at, placement, rule.group)) continue;
        if (!visit(at, corpus.window_at()[at])) return at - begin + 1;
      }
    }
  }
  return end - begin;
}

}  // namespace

std::optional<Candidate> PassSearch::best_rule(Workers& workers) {
  return best_of(generate_candidates(workers, [](Id, Id) { return true; }), workers);
}

void PassSearch::propose(Id pattern, Id group, Position error) {
  ++work_.positions_visited;
  const TagWindows::View* views = corpus_.windows().views(corpus_.window_at()[error]);
  for (const Count view : corpus_.views_of(pattern)) {
    if (views[view].outcome != 0) ++fixed_by_rule_[std::int64_t{group} << 32 | views[view].outcome];
  }
}

std::optional<Candidate> PassSearch::best_of(std::vector<Candidate> candidates, Workers& workers) {
  const bool stops_early = optimisations_.early_stop;
  const auto fixes_fewer = [](const Candidate& left, const Candidate& right) {
    return left.fixed < right.fixed;
  };
  if (stops_early) {
    // A heap, because the search seldom gets far down the order.
    std::erase_if(candidates, [&](const Candidate& rule) { return rule.fixed < thresholds_.min_score; });
    std::ranges::make_heap(candidates, fixes_fewer);
  }
  std::optional<Candidate> best;
  for (; !candidates.empty(); candidates.pop_back()) {
    if (work_.candidates_scored % 64 == 0) workers.poll();
    Count limit = std::numeric_limits<Count>::max();
    if (stops_early) {
      std::ranges::pop_heap(candidates, fixes_fewer);
      // A rule that can only equal the best so far is still scored, since it may win the tie.
      limit = candidates.back().fixed - (best ? best->net_score() : thresholds_.min_score);
      if (limit < 0) break;
    }
    Candidate& rule = candidates.back();
    rule.broken = negative_score(rule, limit);
    if (admits(rule) && (!best || corpus_.beats(rule, *best))) best = rule;
  }
  return best;
}

Count PassSearch::negative_score(const Candidate& rule, Count limit) {
  const TagWindows& windows = corpus_.windows();
  const Id new_tag = windows.gold_of(rule.outcome);
  const TagWindows::Matcher matches = windows.matcher(windows.context_of(rule.outcome));
  Count broken = 0;
  const auto count_broken = [&](Position, Id window) {
    broken += matches(window) && !windows.is_error(window) && windows.gold(window) != new_tag;
    return broken <= limit;
  };
  ++work_.candidates_scored;
  work_.positions_visited +=
      optimisations_.static_index
          ? corpus_.index(rule.pattern).for_each_position(rule.group, corpus_.window_at(), count_broken)
          : scan_corpus(corpus_, rule, count_broken);
  return broken;
}

}  // namespace pychunk
