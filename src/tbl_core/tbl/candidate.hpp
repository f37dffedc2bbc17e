#pragma once

#include <cstdint>
#include <vector>

#include "corpus/types.hpp"

namespace pychunk {

// A template is one static pattern and one tag pattern, each an index into its list.
struct Templates {
  struct Pair {
    Id static_pattern;
    Id tag_pattern;
  };
  std::vector<Pattern> static_patterns;
  std::vector<Pattern> tag_patterns;
  std::vector<Pair> pairs;
};

// A rule: its static tests are a group of one static pattern; its tag tests and new tag are an outcome.
struct Candidate {
  Id pattern = 0;
  Id group = 0;
  Id outcome = 0;
  Count fixed = 0;
  Count broken = 0;

  Count net_score() const { return fixed - broken; }
};

// What a rule must achieve to be learned.
struct Thresholds {
  Count min_score = 2;
  double min_accuracy = 0;
  bool may_test_boundary = true;  // in NLTK, nothing matches outside a sentence
};

struct Work {
  std::int64_t candidates_scored = 0;
  std::int64_t positions_visited = 0;
  std::int64_t rules_disabled = 0;
  std::int64_t rules_reenabled = 0;
};

}  // namespace pychunk
