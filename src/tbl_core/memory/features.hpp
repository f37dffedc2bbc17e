#pragma once

#include <vector>

#include "corpus/types.hpp"
#include "util/workers.hpp"

namespace pychunk {

// A value per token and feature: 0 beyond the sentence, otherwise the column's id plus 1.
class FeatureTable {
 public:
  // Each test is one feature, and must look at a single offset.
  FeatureTable(Sentences sentences, const std::vector<Column>& columns, const Pattern& features);

  Count features() const { return count_of(values_); }
  Count tokens() const { return tokens_; }
  Id limit(Count feature) const { return limits_[feature]; }
  const std::vector<Id>& operator[](Count feature) const { return values_[feature]; }

  // Tokens in the lexicographic order of their features, and where each run of equal ones starts in it.
  struct Runs {
    std::vector<Position> tokens;
    std::vector<Count> starts;  // ends with the number of tokens
  };
  Runs equal_runs(Workers& workers) const;

 private:
  Count tokens_;
  std::vector<std::vector<Id>> values_;
  std::vector<Id> limits_;
};

// In bits. Gain ratio is their quotient.
struct Information {
  double gain;
  double split;
};

Information information_of(const std::vector<Id>& values, Id limit, Column classes);

}  // namespace pychunk
