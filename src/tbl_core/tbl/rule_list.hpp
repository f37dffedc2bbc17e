// Applies learned rules.
//
// The plain algorithm tests each rule at each token. Here every value that a rule mentions has a bit plane,
// with a bit for each token, so that a rule is a few ANDs for 64 tokens. The text is folded into 64 strips,
// one for each bit of a word, which makes an offset an index and not a shift.
#pragma once

#include <span>
#include <vector>

#include "corpus/types.hpp"
#include "util/workers.hpp"

namespace pychunk {

// Plane 0 takes the values that no rule mentions, and plane 1 is the boundary.
// Tag t is plane kFirstTagPlane + t; the caller numbers the other columns' values after the tags.
inline constexpr Id kUnusedPlane = 0, kBoundaryPlane = 1, kFirstTagPlane = 2;

struct Rule {
  Pattern tests;  // a test's `column` is its plane
  Id new_tag;
};

struct PlaneColumn {
  std::span<const Id> ids;
  std::span<const Id> plane_of;  // per id
};

// Every change of a tag. For any one token, its changes are in the order of the rules.
struct Trace {
  std::vector<Id> rules;
  std::vector<Position> tokens;
  std::vector<Id> old_tags;
};

class RuleList {
 public:
  RuleList(std::vector<Rule> rules, Id tags, Id planes);

  Id tags() const { return tags_; }
  Id planes() const { return planes_; }

  // Rewrites `tags` in place. Safe to call from many threads; a trace needs `workers` to have only one.
  void apply(Sentences sentences, const std::vector<PlaneColumn>& columns, std::span<Id> tags, Trace* trace,
             Workers& workers) const;

 private:
  class Block;

  std::vector<Rule> rules_;
  Id tags_, planes_;
  int reach_ = 0;
};

}  // namespace pychunk
