#pragma once

#include <span>
#include <vector>

#include "util/workers.hpp"
#include "weighted/block_table.hpp"

namespace pychunk {

// Tags text with trained weights. Safe to use from many threads.
class WeightedTagger {
 public:
  WeightedTagger(const std::vector<Pattern>& patterns, std::vector<Id> vocabulary_sizes, const Weights& model,
                 Transitions transitions);

  Id tags() const { return transitions_.tags(); }
  const BlockTable& blocks() const { return blocks_; }
  const std::vector<Id>& vocabulary_sizes() const { return vocabulary_sizes_; }

  // Fills `tags`, and `margins` unless it is empty.
  void tag(Sentences sentences, const std::vector<Column>& columns, std::span<Id> tags,
           std::span<Score> margins, Workers& workers, const WordBlocks* words = nullptr) const;

 private:
  std::vector<Id> vocabulary_sizes_;
  Transitions transitions_;
  BlockTable blocks_;
};

}  // namespace pychunk
