#include "memory/classify.hpp"

#include <algorithm>
#include <map>

#include "memory/neighbour_search.hpp"

namespace pychunk {
namespace {

constexpr Id kNobody = -1;
// Ctrl-C is noticed between tasks, and one query may measure every instance.
constexpr Count kQueriesPerTask = 8, kTreeQueriesPerTask = 1 << 14;

struct Verdict {
  Id winner;
  bool was_tied;
};

// Votes per class, in tiers from the nearest to the furthest.
class Ballot {
 public:
  explicit Ballot(const InstanceBase& base) : base_(base) {}

  void reset(Count tiers) {
    tiers_ = tiers;
    votes_.assign(static_cast<std::size_t>(base_.classes()) * (tiers + 1), 0);
    voters_ = 0;
  }

  void add(Count instance, Count tier) {
    for (const auto [id, count] : base_.classes_of(instance)) add(id, tier, count);
  }

  Count voters() const { return voters_; }

  // `absent` is a class with one vote to withdraw from the first tier.
  Verdict decide(Id absent) {
    if (absent != kNobody) add(absent, 0, -1);
    Verdict verdict{0, false};
    for (Id id = 1; id < base_.classes(); ++id) {
      const auto votes = votes_of(id), best = votes_of(verdict.winner);
      if (votes[0] >= best[0]) verdict.was_tied = votes[0] == best[0];
      const bool wins = std::ranges::equal(votes, best)
                            ? base_.frequency_of(id) > base_.frequency_of(verdict.winner)
                            : std::ranges::lexicographical_compare(best, votes);
      if (wins) verdict.winner = id;
    }
    if (absent != kNobody) add(absent, 0, +1);
    return verdict;
  }

 private:
  // The total, then each tier.
  std::span<Count> votes_of(Id id) {
    return std::span(votes_).subspan(static_cast<std::size_t>(id) * (tiers_ + 1), tiers_ + 1);
  }

  void add(Id id, Count tier, Count count) {
    votes_of(id)[0] += count;
    votes_of(id)[tier + 1] += count;
    voters_ += count;
  }

  const InstanceBase& base_;
  Count tiers_ = 0, voters_ = 0;
  std::vector<Count> votes_;
};

struct Votes {
  Ballot* ballot;
  bool includes_query;  // whether the query's own stored token has a vote in it
};

class NeighbourPoll {
 public:
  NeighbourPoll(const InstanceBase& base, Count k) : base_(base), search_(base, k), ballot_(base) {}

  Votes poll(const Id* query, bool is_stored) {
    const auto neighbours = search_.find(query, is_stored);
    distances_.clear();
    for (const Neighbour& neighbour : neighbours) {
      const auto place = std::ranges::lower_bound(distances_, neighbour.distance);
      if (place == distances_.end() || *place != neighbour.distance)
        distances_.insert(place, neighbour.distance);
    }
    ballot_.reset(count_of(distances_));
    for (const Neighbour& neighbour : neighbours) {
      const auto tier = std::ranges::lower_bound(distances_, neighbour.distance) - distances_.begin();
      ballot_.add(neighbour.instance, static_cast<Count>(tier));
    }
    // An instance equal to the query is always the first found.
    const bool finds_itself =
        is_stored && !neighbours.empty() &&
        std::equal(query, query + base_.features(), base_.values(neighbours[0].instance));
    return {&ballot_, finds_itself};
  }

 private:
  const InstanceBase& base_;
  NeighbourSearch search_;
  Ballot ballot_;
  std::vector<Distance> distances_;
};

// Queries arrive sorted, so each node of the tree is counted once and then kept for as long as it is needed.
class TreePoll {
 public:
  explicit TreePoll(const InstanceBase& base)
      : base_(base), counted_(base.features() + 1, {0, 0}), ballots_(base.features() + 1, Ballot(base)) {}

  Votes poll(const Id* query, bool is_stored) {
    base_.find_path(query, path_);
    for (Count depth = count_of(path_) - 1;; --depth) {
      Ballot& ballot = ballots_[depth];
      if (counted_[depth] != path_[depth]) {
        counted_[depth] = path_[depth];
        ballot.reset(1);
        for (Count instance = path_[depth].begin; instance < path_[depth].end; ++instance)
          ballot.add(instance, 0);
      }
      if (!is_stored || ballot.voters() > 1 || depth == 0) return {&ballot, is_stored};
    }
  }

 private:
  const InstanceBase& base_;
  std::vector<InstanceBase::Range> path_, counted_;
  std::vector<Ballot> ballots_;
};

// Polls once per distinct query. Sorted queries also find the instances they need still in the cache.
template <class MakePoll>
Classification classify(const InstanceBase& base, const FeatureTable& queries,
                        std::span<const Id> own_classes, Count queries_per_task, Workers& workers,
                        MakePoll&& make_poll) {
  require(queries.features() == base.features(), "the queries have other features than the instances");
  const FeatureTable::Runs runs = queries.equal_runs(workers);
  const Count distinct = count_of(runs.starts) - 1;
  Classification result{std::vector<Id>(queries.tokens()), std::vector<std::uint8_t>(queries.tokens())};
  workers.for_each((distinct + queries_per_task - 1) / queries_per_task, [&](Count task) {
    auto poll = make_poll();
    std::vector<Id> query(base.features());
    std::map<Id, Verdict> verdicts;
    for (Count run = task * queries_per_task; run < std::min(distinct, (task + 1) * queries_per_task);
         ++run) {
      const std::span tokens(runs.tokens.data() + runs.starts[run],
                             runs.tokens.data() + runs.starts[run + 1]);
      for (Count feature = 0; feature < base.features(); ++feature)
        query[feature] = queries[feature][tokens[0]];
      const auto [ballot, finds_itself] = poll.poll(query.data(), !own_classes.empty());
      verdicts.clear();
      for (const Position token : tokens) {
        const Id absent = finds_itself ? own_classes[token] : kNobody;
        if (!verdicts.contains(absent)) verdicts[absent] = ballot->decide(absent);
        result.classes[token] = verdicts[absent].winner;
        result.was_tied[token] = verdicts[absent].was_tied;
      }
    }
  });
  return result;
}

}  // namespace

Classification classify_by_neighbours(const InstanceBase& base, const FeatureTable& queries, Count k,
                                      std::span<const Id> own_classes, Workers& workers) {
  return classify(base, queries, own_classes, kQueriesPerTask, workers,
                  [&] { return NeighbourPoll(base, k); });
}

Classification classify_by_tree(const InstanceBase& base, const FeatureTable& queries,
                                std::span<const Id> own_classes, Workers& workers) {
  return classify(base, queries, own_classes, kTreeQueriesPerTask, workers, [&] { return TreePoll(base); });
}

}  // namespace pychunk
