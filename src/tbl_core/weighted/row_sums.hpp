#pragma once

#include <span>

#include "weighted/lanes.hpp"

namespace pychunk {

// Rows of weights, one for each feature, with a weight for each tag.
template <class Stored>
struct WeightRows {
  const Stored* weights;
  Count width;
  Score largest;  // no weight is further from 0
};

// Adds to each token's row of `scores` the rows of its features, which are rows[feature * tokens + token].
template <class Stored>
void add_rows(WeightRows<Stored> table, std::span<const Id> rows, Count tokens, Score* scores);

}  // namespace pychunk
