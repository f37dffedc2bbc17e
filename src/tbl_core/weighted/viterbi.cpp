#include "weighted/viterbi.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#include "util/cpu.hpp"

namespace pychunk {
namespace {

constexpr Score kIllegal = Transitions::kIllegal;
constexpr Score kLowest = std::numeric_limits<Score>::min();

// Changes no width, but tells the compiler that a loop over one has no remainder.
PYCHUNK_INLINED Count whole_lanes(Count width) { return width & -kLanes; }

// The best way into each of `kBlocks` times eight tags: few enough to stay in registers.
template <Count kBlocks>
PYCHUNK_INLINED void step_blocks(const Score* transitions, Id tags, Count width, const Score* before,
                                 Score* best) {
  using Row = ScoreRow<kBlocks>;
  Row ways(kIllegal);
  for (Id previous = 0; previous < tags; ++previous, transitions += width)
    ways.raise_to(Row(transitions).plus(before[previous]));
  ways.store(best);
}

// The tags that a best path may go on from. Without a beam, a tag is passed over only if it is further behind
// the pivot than it can gain on it, and so leads nowhere that the pivot does not lead better.
template <class Row>
PYCHUNK_INLINED std::uint64_t live_among(const Row& paths, Score top, const Transitions& transitions,
                                         Score beam) {
  if (beam > 0) return paths.above(top - beam);
  const Row candidates = paths.plus(Row(transitions.pivots()));
  const Score best = candidates.highest();
  const Id pivot = std::countr_zero(candidates.above(best - 1));
  return paths.plus(Row(transitions.gains() + pivot * Row::kWidth))
      .above(best - transitions.pivots()[pivot] - 1);
}

// One maximum finds both the best sum and, among equals, the lowest tag.
PYCHUNK_INLINED Id best_among(std::uint64_t tags, const Score* left, const Score* right) {
  std::int64_t best = std::numeric_limits<std::int64_t>::min();
  for (; tags != 0; tags &= tags - 1) {
    const Id tag = std::countr_zero(tags);
    best = std::max(best, std::int64_t{left[tag] + right[tag]} * kMostTagsInRow - tag);
  }
  return static_cast<Id>((0 - static_cast<std::uint64_t>(best)) % kMostTagsInRow);
}

// As best_paths and trace_back, but only from the live tags, of which a trained model leaves few.
template <Count kBlocks>
PYCHUNK_INLINED void pruned_search(const Transitions& transitions, Score beam, Viterbi::Stretch stretch,
                                   Score* __restrict paths, std::uint64_t* __restrict live_tags) {
  using Row = ScoreRow<kBlocks>;
  const auto [scores, before, after, tags] = stretch;
  const Score *const from = transitions.from(0), *const onto = transitions.onto(0);
  const std::uint64_t all_tags = ~std::uint64_t{0} >> (kMostTagsInRow - transitions.tags());
  Row ways(from + before * Row::kWidth);
  for (std::size_t token = 0;; ++token) {
    Score* const own = paths + token * Row::kWidth;
    const Row totals = ways.plus(Row(scores + token * Row::kWidth));
    totals.store(own);
    if (token + 1 == tags.size()) break;
    const Score top = totals.highest();
    std::uint64_t live = live_tags[token] = live_among(totals, top, transitions, beam) & all_tags;
    for (ways = Row(kIllegal); live != 0; live &= live - 1) {
      const std::size_t previous = std::countr_zero(live);
      ways.raise_to(Row(from + previous * Row::kWidth).plus(own[previous] - top));
    }
  }
  Id next = after;
  for (std::size_t token = tags.size(); token-- > 0;) {
    const Score *const own = paths + token * Row::kWidth, *const steps = onto + next * Row::kWidth;
    if (beam > 0 && token + 1 < tags.size()) {
      next = best_among(live_tags[token], own, steps);
    } else {
      const Row totals = Row(own).plus(Row(steps));
      next = std::min(std::countr_zero(totals.above(totals.highest() - 1)), transitions.tags() - 1);
    }
    tags[token] = next;
  }
}

template <Count kBlocks = kMostTagsInRow / kLanes, class... Arguments>
PYCHUNK_INLINED void dispatch_pruned(const Transitions& transitions, Arguments... arguments) {
  if (transitions.width() == kBlocks * kLanes) {
    pruned_search<kBlocks>(transitions, arguments...);
  } else if constexpr (kBlocks > 1) {
    dispatch_pruned<kBlocks - 1>(transitions, arguments...);
  }
}

PYCHUNK_VECTORISED void search_pruned(const Transitions& transitions, Score beam, Viterbi::Stretch stretch,
                                      Score* paths, std::uint64_t* live_tags) {
  dispatch_pruned(transitions, beam, stretch, paths, live_tags);
}

// paths[token][tag] becomes the best score of a path up to that tag there, less the best for any tag there,
// which keeps scores small however long the sentence. `step` is the width, or minus it to walk backwards.
PYCHUNK_VECTORISED void best_paths(const Score* transitions, Id tags, Count width, Id before,
                                   const Score* __restrict scores, Count tokens, std::ptrdiff_t step,
                                   Score beam, Score* __restrict paths) {
  width = whole_lanes(width);
  for (Position token = 0; token < tokens; ++token) {
    Score* current = paths + token * step;
    if (token == 0) {
      std::copy_n(transitions + before * width, width, current);
    } else {
      Count done = 0;
      for (; done + 5 * kLanes <= width; done += 5 * kLanes)
        step_blocks<5>(transitions + done, tags, width, current - step, current + done);
      for (; done + 2 * kLanes <= width; done += 2 * kLanes)
        step_blocks<2>(transitions + done, tags, width, current - step, current + done);
      if (done < width) step_blocks<1>(transitions + done, tags, width, current - step, current + done);
    }
    Score top = kLowest;
    for (Id tag = 0; tag < width; ++tag) top = std::max(top, current[tag] += scores[token * step + tag]);
    const Score dropped = beam > 0 && token + 1 < tokens ? -beam : kIllegal;
    for (Id tag = 0; tag < width; ++tag)
      current[tag] = current[tag] - top > dropped ? current[tag] - top : kIllegal;
  }
}

// Finding the one predecessor that is needed costs less than storing them all. Ties go to the lower tag.
PYCHUNK_VECTORISED void trace_back(const Score* paths, const Score* onto, Id tags, Count width, Id after,
                                   std::span<Id> best_tags) {
  width = whole_lanes(width);
  Id next = after;
  for (std::size_t token = best_tags.size(); token-- > 0;) {
    const Score *left = paths + token * width, *right = onto + next * width;
    Score best = kLowest;
    for (Id tag = 0; tag < width; ++tag) best = std::max(best, left[tag] + right[tag]);
    Count to_end = 0;
    for (Id tag = 0; tag < width; ++tag)
      to_end = std::max(to_end, (width - tag) & -(left[tag] + right[tag] == best));
    next = best_tags[token] = std::min(width - to_end, tags - 1);
  }
}

}  // namespace

Transitions::Transitions(Id tags, std::span<const std::uint8_t> is_legal) : tags_(tags) {
  require(1 <= tags && tags <= kMaxTags, "there must be 1 to 4096 tags");
  require(count_of(is_legal) == (tags + 1) * (tags + 1), "the table of legal transitions has the wrong size");
  from_.assign((tags + 1) * width(), kIllegal);
  onto_ = from_;
  for (Id from = 0; from <= tags; ++from) {
    for (Id to = 0; to <= tags; ++to) set(from, to, is_legal[from * (tags + 1) + to] ? 0 : kIllegal);
  }
}

void Transitions::set(Id from, Id to, Score score) {
  if (to != edge()) from_[from * width() + to] = score;
  if (from != edge()) onto_[to * width() + from] = score;
}

void Transitions::add(Id from, Id to, Score change) {
  const Score score = (*this)(from, to);
  if (score != kIllegal) set(from, to, std::clamp(score + change, -kMaxWeight, kMaxWeight));
}

void Transitions::settle() {
  if (tags_ > kMostTagsInRow) return;
  const auto successors = [&](Id tag) {
    return std::ranges::count_if(from(tag), from(tag) + tags_, [](Score score) { return score != kIllegal; });
  };
  std::ptrdiff_t most = 0;
  for (Id tag = 0; tag < tags_; ++tag) most = std::max(most, successors(tag));
  pivots_.assign(width(), kIllegal);
  gains_.assign(width() * width(), 2 * kIllegal);
  for (Id pivot = 0; pivot < tags_; ++pivot) {
    if (successors(pivot) == most) pivots_[pivot] = 0;
    for (Id tag = 0; tag < tags_; ++tag) {
      Score& gain = gains_[pivot * width() + tag];
      for (Id next = 0; next < tags_; ++next) {
        if (from(tag)[next] != kIllegal) gain = std::max(gain, from(tag)[next] - from(pivot)[next]);
      }
    }
  }
}

void Viterbi::decode(Stretch stretch) {
  const auto [scores, before, after, tags] = stretch;
  if (tags.empty()) return;
  if (forward_.size() < tags.size() * width_) {
    forward_.resize(tags.size() * width_);
    live_tags_.resize(tags.size());
  }
  if (transitions_.gains() != nullptr)
    return search_pruned(transitions_, beam_, stretch, forward_.data(), live_tags_.data());
  best_paths(transitions_.from(0), transitions_.tags(), width_, before, scores, count_of(tags), width_, beam_,
             forward_.data());
  trace_back(forward_.data(), transitions_.onto(0), transitions_.tags(), width_, after, tags);
}

void Viterbi::find_margins(const Score* scores, std::span<const Id> tags, std::span<Score> margins) {
  if (tags.empty()) return;
  // Without a beam, the paths that decoding left are the best ones.
  if (beam_ > 0) {
    best_paths(transitions_.from(0), transitions_.tags(), width_, transitions_.edge(), scores, count_of(tags),
               width_, 0, forward_.data());
  }
  backward_.resize(forward_.size());
  const std::size_t last = (tags.size() - 1) * width_;
  best_paths(transitions_.onto(0), transitions_.tags(), width_, transitions_.edge(), scores + last,
             count_of(tags), -width_, 0, &backward_[last]);
  for (std::size_t token = 0; token < tags.size(); ++token) {
    const auto through = [&](Id tag) {
      const std::size_t cell = token * width_ + tag;
      return forward_[cell] + backward_[cell] - scores[cell];
    };
    Score rival = kIllegal;
    for (Id tag = 0; tag < transitions_.tags(); ++tag)
      rival = tag == tags[token] ? rival : std::max(rival, through(tag));
    margins[token] = std::max(through(tags[token]) - rival, 0);  // a beam can miss the best path
  }
}

}  // namespace pychunk
