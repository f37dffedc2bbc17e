#pragma once

#include <cstddef>

#include "weighted/lanes.hpp"

namespace pychunk {

// A row is known by where it starts, in steps of kLanes, which spares the inner loop a multiplication.
inline std::size_t start_of_row(Id row) { return static_cast<std::size_t>(row) * kLanes; }

// Rows of weights, one for each feature, with a weight for each tag.
template <class Stored>
struct WeightRows {
  const Stored* weights;
  Count width;
  Score largest;  // no weight is further from 0
};

// The row of a token's feature is rows[feature * stride + token].
struct ActiveRows {
  const Id* rows;
  Count features, tokens;
  std::size_t stride;
  // So many bytes are fetched from the first row of the token kPrefetchDistance on, which must have one.
  Count bytes_ahead = 0;
};

// Adds to each token's row of `scores` the rows of its features.
template <class Stored>
void add_rows(WeightRows<Stored> table, ActiveRows active, Score* scores);

}  // namespace pychunk
