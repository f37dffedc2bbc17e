// What is done to a model's chunks before anyone sees them.
#pragma once

#include "corpus/spans.hpp"
#include "text/scanner.hpp"

namespace pychunk {

enum LabelFlag : Id {
  kKept = 1,
  kJoinsPossessives = 2,  // [Ann] ['s dog] becomes [Ann 's dog]
};

struct ScoredSpans {
  Spans spans;
  std::vector<double> confidence;  // per chunk, on any scale
};

struct TokenColumns {
  Sentences sentences;
  const PackedStrings& words;
  std::span<const std::uint8_t> flags;
};

// Adds the chunks to `finished`. Those of `found` are ranges of `visible`, the tokens that the model saw.
// A chunk that reaches across a hidden token or an omission becomes two. No chunk keeps half of a pair
// of brackets or quotation marks: it takes in a partner that it touches, and is otherwise cut at the mark.
void finish_chunks(TokenColumns tokens, std::span<const Position> visible, const ScoredSpans& found,
                   std::span<const Id> label_flags, ScoredSpans& finished);

}  // namespace pychunk
