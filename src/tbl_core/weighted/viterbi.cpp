#include "weighted/viterbi.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#include "util/cpu.hpp"

namespace pychunk {
namespace {

constexpr Score kIllegal = Transitions::kIllegal;
constexpr Score kLowest = std::numeric_limits<Score>::min();
// As many as a bit set holds. A pivot's number shares an integer with its score, which is cut off below.
constexpr Id kMostPrunedTags = 64;
constexpr Score kFarBehind = -(1 << 24);

// Changes no width, but tells the compiler that a loop over one has no remainder.
PYCHUNK_INLINED Count whole_lanes(Count width) { return width & -kLanes; }

// The best way into each of `kBlocks` times eight tags: few enough to stay in registers.
template <Count kBlocks>
PYCHUNK_INLINED void step_blocks(const Score* transitions, Id tags, Count width, const Score* before,
                                 Score* best) {
  Lanes lanes[kBlocks];
  for (Lanes& block : lanes) block = Lanes(kIllegal);
  for (Id previous = 0; previous < tags; ++previous, transitions += width) {
    for (Count block = 0; block < kBlocks; ++block)
      lanes[block].raise_to(before[previous], transitions + block * kLanes);
  }
  for (Count block = 0; block < kBlocks; ++block) lanes[block].store(best + block * kLanes);
}

// The same from the tags in the bit set `live` alone.
template <Count kBlocks>
PYCHUNK_INLINED void step_from(std::uint64_t live, const Score* transitions, const Score* before,
                               Score* best) {
  Lanes lanes[kBlocks];
  for (Lanes& block : lanes) block = Lanes(kIllegal);
  for (; live != 0; live &= live - 1) {
    const Id previous = std::countr_zero(live);
    for (Count block = 0; block < kBlocks; ++block)
      lanes[block].raise_to(before[previous], transitions + (previous * kBlocks + block) * kLanes);
  }
  for (Count block = 0; block < kBlocks; ++block) lanes[block].store(best + block * kLanes);
}

// As best_paths. A tag that is further behind the pivot than it can gain on it leads nowhere that the pivot
// does not lead better, and a trained model leaves few tags that close.
template <Count kBlocks>
PYCHUNK_INLINED void pruned_paths(const Transitions& transitions, Id before, const Score* __restrict scores,
                                  Count tokens, Score* __restrict paths, std::uint64_t* live_tags) {
  constexpr Count kWidth = kBlocks * kLanes;
  const Score *const from = transitions.from(0), *const pivots = transitions.pivots();
  std::copy_n(transitions.from(before), kWidth, paths);
  for (Position token = 0;; scores += kWidth, paths += kWidth) {
    // The pivot does not wait for the top score: any tag would serve, and a good one is only faster.
    Score top = kLowest, pivot = kLowest;
    for (Id tag = 0; tag < kWidth; ++tag) {
      top = std::max(top, paths[tag] += scores[tag]);
      pivot = std::max(pivot,
                       std::clamp(paths[tag] + pivots[tag], kFarBehind, -kFarBehind) * kMostPrunedTags + tag);
    }
    for (Id tag = 0; tag < kWidth; ++tag) paths[tag] = std::max(paths[tag] - top, kIllegal);
    if (++token == tokens) return;
    pivot = std::min(pivot & (kMostPrunedTags - 1), transitions.tags() - 1);
    const Score* const gains = transitions.gains() + pivot * kWidth;
    std::uint64_t live = 0;
    for (Count block = 0; block < kBlocks; ++block)
      live |= std::uint64_t{lanes_reaching(paths + block * kLanes, gains + block * kLanes, paths[pivot])}
              << block * kLanes;
    *live_tags++ = live;
    step_from<kBlocks>(live, from, paths, paths + kWidth);
  }
}

template <Count kBlocks = kMostPrunedTags / kLanes, class... Arguments>
PYCHUNK_INLINED void dispatch_pruned(const Transitions& transitions, Arguments... arguments) {
  if (transitions.width() == kBlocks * kLanes) {
    pruned_paths<kBlocks>(transitions, arguments...);
  } else if constexpr (kBlocks > 2) {
    dispatch_pruned<kBlocks - 1>(transitions, arguments...);
  }
}

// `live_tags` gets, for each token but the last, the bit set of the tags that a best path may go on from.
PYCHUNK_VECTORISED void best_pruned_paths(const Transitions& transitions, Id before, const Score* scores,
                                          Count tokens, Score* paths, std::uint64_t* live_tags) {
  dispatch_pruned(transitions, before, scores, tokens, paths, live_tags);
}

// paths[token][tag] becomes the best score of a path up to that tag there, less the best for any tag there,
// which keeps scores small however long the sentence. `step` is the width, or minus it to walk backwards.
PYCHUNK_VECTORISED void best_paths(const Score* transitions, Id tags, Count width, Id before,
                                   const Score* __restrict scores, Count tokens, std::ptrdiff_t step,
                                   Score* __restrict paths) {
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
    for (Id tag = 0; tag < width; ++tag) current[tag] = std::max(current[tag] - top, kIllegal);
  }
}

// Finding the one predecessor that is needed costs less than storing them all. Ties go to the lower tag.
PYCHUNK_VECTORISED void trace_back(const Score* paths, const Score* onto, Id tags, Count width, Id after,
                                   std::span<const std::uint64_t> live_tags, std::span<Id> best_tags) {
  width = whole_lanes(width);
  Id next = after;
  for (std::size_t token = best_tags.size(); token-- > 0;) {
    if (token < live_tags.size() && std::has_single_bit(live_tags[token])) {
      next = best_tags[token] = std::min(std::countr_zero(live_tags[token]), tags - 1);
      continue;
    }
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
  if (tags_ <= kLanes || tags_ > kMostPrunedTags) return;
  const auto successors = [&](Id tag) {
    return std::ranges::count_if(from(tag), from(tag) + tags_, [](Score score) { return score != kIllegal; });
  };
  std::ptrdiff_t most = 0;
  for (Id tag = 0; tag < tags_; ++tag) most = std::max(most, successors(tag));
  pivots_.assign(width(), kIllegal);
  gains_.assign(tags_ * width(), 2 * kIllegal);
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

void Viterbi::decode(const Score* scores, Id before, Id after, std::span<Id> tags) {
  forward_.resize(std::max(forward_.size(), tags.size() * width_));
  if (transitions_.gains() != nullptr && !tags.empty()) {
    live_tags_.resize(tags.size() - 1);
    best_pruned_paths(transitions_, before, scores, count_of(tags), forward_.data(), live_tags_.data());
  } else {
    best_paths(transitions_.from(0), transitions_.tags(), width_, before, scores, count_of(tags), width_,
               forward_.data());
  }
  trace_back(forward_.data(), transitions_.onto(0), transitions_.tags(), width_, after, live_tags_, tags);
}

void Viterbi::find_margins(const Score* scores, std::span<const Id> tags, std::span<Score> margins) {
  if (tags.empty()) return;
  backward_.resize(forward_.size());
  const std::size_t last = (tags.size() - 1) * width_;
  best_paths(transitions_.onto(0), transitions_.tags(), width_, transitions_.edge(), scores + last,
             count_of(tags), -width_, &backward_[last]);
  for (std::size_t token = 0; token < tags.size(); ++token) {
    const auto through = [&](Id tag) {
      const std::size_t cell = token * width_ + tag;
      return forward_[cell] + backward_[cell] - scores[cell];
    };
    Score rival = kIllegal;
    for (Id tag = 0; tag < transitions_.tags(); ++tag)
      rival = tag == tags[token] ? rival : std::max(rival, through(tag));
    margins[token] = through(tags[token]) - rival;
  }
}

}  // namespace pychunk
