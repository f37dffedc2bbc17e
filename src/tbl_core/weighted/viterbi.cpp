#include "weighted/viterbi.hpp"

#include <algorithm>
#include <limits>

#include "corpus/cpu.hpp"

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
  Lanes lanes[kBlocks];
  for (Lanes& block : lanes) block = Lanes(kIllegal);
  for (Id previous = 0; previous < tags; ++previous, transitions += width) {
    for (Count block = 0; block < kBlocks; ++block)
      lanes[block].raise_to(before[previous], transitions + block * kLanes);
  }
  for (Count block = 0; block < kBlocks; ++block) lanes[block].store(best + block * kLanes);
}

// paths[token][tag] becomes the best score of a path up to that tag there, less the best for any tag there,
// which keeps scores small however long the sentence. `step` is the width, or minus it to walk backwards.
PYCHUNK_VECTORISED void best_paths(const Score* transitions, Id tags, Count width,
                                   const Score* __restrict scores, Count tokens, std::ptrdiff_t step,
                                   Score* __restrict paths) {
  width = whole_lanes(width);
  for (Position token = 0; token < tokens; ++token) {
    Score* current = paths + token * step;
    if (token == 0) {
      std::copy_n(transitions + tags * width, width, current);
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
PYCHUNK_VECTORISED void trace_back(const Score* paths, const Score* onto, Id tags, Count width,
                                   std::span<Id> best_tags) {
  width = whole_lanes(width);
  Id next = tags;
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

void Viterbi::decode(const Score* scores, std::span<Id> tags) {
  forward_.resize(tags.size() * width_);
  best_paths(transitions_.from(0), transitions_.tags(), width_, scores, count_of(tags), width_,
             forward_.data());
  trace_back(forward_.data(), transitions_.onto(0), transitions_.tags(), width_, tags);
}

void Viterbi::find_margins(const Score* scores, std::span<const Id> tags, std::span<Score> margins) {
  if (tags.empty()) return;
  backward_.resize(forward_.size());
  const std::size_t last = forward_.size() - width_;
  best_paths(transitions_.onto(0), transitions_.tags(), width_, scores + last, count_of(tags), -width_,
             &backward_[last]);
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
