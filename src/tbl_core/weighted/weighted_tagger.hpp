// Tagging with trained weights, in a cascade.
//
// The plain algorithm adds up all the templates at every token, and runs Viterbi over every sentence. But
// most tokens are easy. So the cheap templates come first, and a token is sure if one tag then leads by a
// margin.
// - Only the unsure tokens pay for the costly templates.
// - A POS tagger settles the sure ones, and searches only the stretches between them.
// - The search keeps only the paths within a beam of the best.
// Exact decoding is the case in which no template is costly, no token is settled, and there is no beam.
#pragma once

#include <span>
#include <vector>

#include "util/workers.hpp"
#include "weighted/block_table.hpp"

namespace pychunk {

// What tagging gives for each token. The last two may be empty.
struct TaggedTokens {
  std::span<Id> tags;
  std::span<Score> margins;  // as in Viterbi::find_margins; not if tokens are settled
  std::span<std::uint8_t> is_unsure = {};
};

// Safe to use from many threads.
class WeightedTagger {
 public:
  WeightedTagger(const std::vector<Pattern>& patterns, std::vector<Id> vocabulary_sizes,
                 const StoredWeights& model, Transitions transitions, Cascade cascade);

  Id tags() const { return transitions_.tags(); }
  const BlockTable& blocks() const { return blocks_; }
  const std::vector<Id>& vocabulary_sizes() const { return vocabulary_sizes_; }

  void tag(Sentences sentences, const std::vector<Column>& columns, TaggedTokens found,
           Workers& workers) const;

 private:
  friend class Decoder;

  std::vector<Id> vocabulary_sizes_;
  Transitions transitions_;
  Cascade cascade_;
  BlockTable blocks_;
};

// One thread's use of a tagger, on a few hundred tokens at a time.
class Decoder {
 public:
  explicit Decoder(const WeightedTagger& tagger)
      : tagger_(tagger), viterbi_(tagger.transitions_, tagger.cascade_.beam()) {}

  void decode(Cells cells, TaggedTokens found, Workers& workers);

 private:
  const Score* scores_at(Position cell) const {
    return &scores_[std::size_t(cell) * tagger_.blocks_.width()];
  }
  void find_unsure(const PaddedText& text, TaggedTokens found);
  void search_between_settled(const Score* scores, std::span<Id> tags);

  const WeightedTagger& tagger_;
  Viterbi viterbi_;
  BlockTable::Buffers buffers_;
  LargeVector<Score> scores_;
  std::vector<Position> unsure_;
};

}  // namespace pychunk
