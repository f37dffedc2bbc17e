#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "weighted/lanes.hpp"

namespace pychunk {

// With more features per token than this, or more tags, scores could overflow or tables grow too large.
inline constexpr Count kMaxActiveFeatures = 2048, kMaxTags = 4096;

inline Count padded_width(Id tags) { return (tags + kLanes - 1) / kLanes * kLanes; }

// Scores for one tag following another. Tag number `tags` is the edge of the sentence.
class Transitions {
 public:
  static constexpr Score kIllegal = -(1 << 29);

  // `is_legal` is a square table with a row and a column more than there are tags.
  Transitions(Id tags, std::span<const std::uint8_t> is_legal);

  Id tags() const { return tags_; }
  Id edge() const { return tags_; }
  Count width() const { return padded_width(tags_); }
  Score operator()(Id before, Id after) const {
    return after != edge() ? from(before)[after] : before != edge() ? onto(after)[before] : kIllegal;
  }
  // Rows over the tags, without the edge.
  const Score* from(Id tag) const { return from_.data() + tag * width(); }
  const Score* onto(Id tag) const { return onto_.data() + tag * width(); }

  // Does nothing to an illegal transition.
  void add(Id from, Id to, Score change);

  // For scores that will not change again. It lets Viterbi pass over the tags that cannot be on a best path.
  void settle();
  // Null until settled. Row `pivot` holds the most that each tag gains on the pivot in any next step.
  const Score* gains() const { return gains_.empty() ? nullptr : gains_.data(); }
  // 0 for the tags that may serve as the pivot, which are those with most successors, and otherwise kIllegal.
  const Score* pivots() const { return pivots_.data(); }

 private:
  void set(Id from, Id to, Score score);

  Id tags_;
  std::vector<Score> from_, onto_, gains_, pivots_;
};

// The best tags of a sentence, given each token's score for each tag. It keeps its buffers between sentences.
class Viterbi {
 public:
  // Some tokens between two tags that are known. `scores` has a row for each, as wide as those of the
  // transitions.
  struct Stretch {
    const Score* scores;
    Id before, after;
    std::span<Id> tags;
  };

  // With a beam above 0, no path goes on from a token where it is that far behind the best.
  explicit Viterbi(const Transitions& transitions, Score beam = 0)
      : transitions_(transitions), width_(transitions.width()), beam_(beam) {}

  // Ties go to the lower tag.
  void decode(Stretch stretch);
  void decode(const Score* scores, std::span<Id> tags) {
    decode({scores, transitions_.edge(), transitions_.edge(), tags});
  }

  // After decoding a whole sentence: per token, by how much the best path beats the best that gives the token
  // another tag.
  void find_margins(const Score* scores, std::span<const Id> tags, std::span<Score> margins);

 private:
  const Transitions& transitions_;
  Count width_;
  Score beam_;
  std::vector<Score> forward_, backward_;
  std::vector<std::uint64_t> live_tags_;
};

}  // namespace pychunk
