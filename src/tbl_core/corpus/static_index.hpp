// Ramshaw and Marcus, section 5.2: where the parts of a rule that never change (words, POS tags) match.
#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "corpus/ngram_index.hpp"
#include "corpus/padded_text.hpp"
#include "util/cpu.hpp"
#include "util/workers.hpp"

namespace pychunk {

// One static pattern. A group is one choice of values for it: `pos[0]=DT pos[1]=NN`.
// Patterns that differ only by a shift share their n-gram index.
class StaticIndex {
 public:
  // The group at position p, for placement k, is ngrams->group_at()[p + shifts[k]].
  // `layer` is the text's size if each placement has its own copy of the text in the index, otherwise 0.
  StaticIndex(std::shared_ptr<const NgramIndex> ngrams, std::vector<int> shifts, Position layer)
      : ngrams_(std::move(ngrams)),
        group_at_(ngrams_->group_at()),
        shifts_(std::move(shifts)),
        layer_(layer) {}

  Id groups() const { return ngrams_->groups(); }
  Count placements() const { return count_of(shifts_); }
  std::span<const Id> values_of(Id group) const { return ngrams_->values_of(group); }
  Count postings(Id group) const { return count_of(ngrams_->postings(group)); }
  // Whether the pattern has no test, so that its one group is a run of positions.
  bool is_whole_text() const { return values_of(0).empty(); }
  Position first_posting(Id group) const { return ngrams_->postings(group)[0]; }
  // No group matches at more positions than this.
  std::int64_t most_positions(Id group) const {
    return std::int64_t{count_of(ngrams_->postings(group))} * (layer_ == 0 ? placements() : 1);
  }
  const Id* group_address(Position position, Count placement) const {
    return group_at_ + (position + shifts_[placement]);
  }

  // Whether an earlier placement finds the same group: an "any of" test matches a position only once.
  bool is_repeat(Position position, Count placement, Id group) const {
    for (Count earlier = 0; earlier < placement; ++earlier) {
      if (*group_address(position, earlier) == group) return true;
    }
    return false;
  }

  // Visits each group that matches at a token's position, once.
  template <class Visit>
  void for_each_group(Position position, Visit&& visit) const {
    for (Count placement = 0; placement < placements(); ++placement) {
      const Id group = *group_address(position, placement);
      if (group != NgramIndex::kRare && !is_repeat(position, placement, group)) visit(group);
    }
  }

  // For each position, the group that this placement finds there, or kRare for a repeat.
  void find_groups(std::span<const Position> positions, Count placement, Id* __restrict groups) const {
    const Id* const own = group_address(0, placement);
    for (std::size_t i = 0; i < positions.size(); ++i) groups[i] = own[positions[i]];
    for (Count earlier = 0; earlier < placement; ++earlier) {
      const Id* const other = group_address(0, earlier);
      for (std::size_t i = 0; i < positions.size(); ++i) groups[i] *= groups[i] != other[positions[i]];
    }
  }

  // Calls visit(position, data[position]) once wherever the group matches, boundary cells included,
  // until it returns false. Returns the number of calls.
  template <class Visit>
  Count for_each_position(Id group, const Id* data, Visit&& visit) const {
    const auto postings = ngrams_->postings(group);
    Count visited = 0;
    if (layer_ != 0) {
      for (const Position posting : postings) {
        const Position position = posting % layer_;
        if (is_repeat(position, posting / layer_, group)) continue;
        ++visited;
        if (!visit(position, data[position])) break;
      }
      return visited;
    }
    // The shifts are consecutive, so each posting covers a run of positions, and only runs can overlap.
    const int low = shifts_.front(), high = shifts_.back();
    if (low == high) {
      for (const Position& posting : postings) {
        prefetch(data + (&posting)[kPrefetchDistance]);
        if (!visit(posting - low, data[posting - low]))
          return static_cast<Count>(&posting - postings.data()) + 1;
      }
      return count_of(postings);
    }
    Position unvisited = 0;
    for (const Position& posting : postings) {
      prefetch(data + (&posting)[kPrefetchDistance]);
      const Position first = std::max(unvisited, posting - high);
      unvisited = posting - low + 1;
      for (Position at = first; at < unvisited; ++at) {
        if (!visit(at, data[at])) return visited + (at - first) + 1;
      }
      visited += unvisited - first;
    }
    return visited;
  }

  // Calls visit(position, is_new) for the tokens that the group's postings [first, last) cover, and for some
  // boundary cells, all a reach or more from the text's ends. Each is new only once: leaving repeats to the
  // caller spares the loop its unpredictable branches. `data` is what the caller reads, and 0 at boundaries.
  template <class Visit>
  PYCHUNK_INLINED void sweep(Id group, Count first, Count last, const Id* data, Visit&& visit) const {
    const auto all = ngrams_->postings(group), postings = all.subspan(first, last - first);
    const std::ptrdiff_t low = shifts_.front(), high = shifts_.back();
    if (layer_ != 0) {
      for (const Position posting : postings) {
        const Position position = posting % layer_;
        if (data[position] != kBoundary) visit(position, !is_repeat(position, posting / layer_, group));
      }
    } else if (low == high) {
#pragma GCC unroll 4
      for (const Position& posting : postings) {
        prefetch(data + (&posting)[kPrefetchDistance]);
        visit(posting - low, true);
      }
    } else {
      // A position is new to a posting unless the posting before covers it too.
      std::ptrdiff_t before = first == 0 ? -2 * kMaxReach - 1 : all[first - 1];
      for (const Position& posting : postings) {
        prefetch(data + (&posting)[kPrefetchDistance]);
        const std::ptrdiff_t gap = posting - std::exchange(before, posting);
        for (std::ptrdiff_t back = 0; back <= high - low; ++back) visit(posting - low - back, back < gap);
      }
    }
  }

 private:
  std::shared_ptr<const NgramIndex> ngrams_;
  const Id* group_at_;
  std::vector<int> shifts_;
  Position layer_;
};

// One index per pattern. Combinations of two or more values seen fewer than `min_count` times are left out.
std::vector<StaticIndex> build_static_indexes(const PaddedText& text, const std::vector<Column>& columns,
                                              const std::vector<Pattern>& patterns, Count min_count,
                                              Workers& workers);

}  // namespace pychunk
