#include "memory/features.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "corpus/pattern.hpp"
#include "util/flat_map.hpp"

namespace pychunk {

FeatureTable::FeatureTable(Sentences sentences, const std::vector<Column>& columns, const Pattern& features)
    : tokens_(sentences.tokens()) {
  reach_of(features, count_of(columns));
  for (const Test& test : features) {
    require(test.first == test.last, "a feature must look at a single offset");
    const Column& column = columns[test.column];
    limits_.push_back(column.vocabulary_size + 1);
    std::vector<Id>& values = values_.emplace_back(tokens_, 0);
    for (Count sentence = 0; sentence < sentences.size(); ++sentence) {
      const Position begin = sentences.begin(sentence) + std::max(0, -test.first);
      const Position end = sentences.end(sentence) - std::max(0, test.first);
      for (Position token = begin; token < end; ++token) values[token] = column.ids[token + test.first] + 1;
    }
  }
}

FeatureTable::Runs FeatureTable::equal_runs(Workers& workers) const {
  std::vector<Position> order(tokens_), sorted(tokens_);
  std::iota(order.begin(), order.end(), 0);
  for (Count feature = features() - 1; feature >= 0; --feature) {
    workers.poll();
    const std::vector<Id>& values = values_[feature];
    std::vector<Count> next(limits_[feature] + 1, 0);
    for (const Id value : values) ++next[value + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (const Position token : order) sorted[next[values[token]]++] = token;
    order.swap(sorted);
  }
  std::vector<Count> starts;
  for (Count rank = 0; rank < tokens_; ++rank) {
    const auto differs = [&](const std::vector<Id>& values) {
      return values[order[rank]] != values[order[rank - 1]];
    };
    if (rank == 0 || std::ranges::any_of(values_, differs)) starts.push_back(rank);
  }
  starts.push_back(tokens_);
  return {std::move(order), std::move(starts)};
}

Information information_of(const std::vector<Id>& values, Id limit, Column classes) {
  std::vector<Count> by_value(limit), by_class(classes.vocabulary_size), by_pair;
  FlatMap<std::int64_t, Count> pairs;
  for (std::size_t token = 0; token < values.size(); ++token) {
    ++by_value[values[token]];
    ++by_class[classes.ids[token]];
    ++pairs[std::int64_t{values[token]} * classes.vocabulary_size + classes.ids[token] + 1];
  }
  pairs.for_each([&](std::int64_t, Count count) { by_pair.push_back(count); });
  const auto entropy = [&](const std::vector<Count>& counts) {
    double bits = 0;
    for (const Count count : counts) {
      const double share = static_cast<double>(count) / static_cast<double>(values.size());
      if (count > 0) bits -= share * std::log2(share);
    }
    return bits;
  };
  const double split = entropy(by_value);
  return {std::max(0.0, entropy(by_class) + split - entropy(by_pair)), split};
}

}  // namespace pychunk
