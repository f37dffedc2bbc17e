// From raw texts to sentences of tokens, each with its offsets in the original.
#pragma once

#include <span>
#include <vector>

#include "text/tokens.hpp"
#include "util/lexicon.hpp"

namespace pychunk {

// Code points of one, two or four bytes each, as Python keeps a string.
struct RawText {
  const void* data;
  Position size;
  int width;
};

struct ScanOptions {
  Markup markup = Markup::kEvident;
  // For a segmenter to work on: graphemes in place of tokens, and only the layout ends a sentence.
  bool gives_graphemes = false;
};

struct ScannedTexts {
  PackedStrings words;  // in UTF-8, with entities decoded, and folded
  // The tokens that folding has changed, and each as it was before.
  std::vector<Position> folded_tokens;
  PackedStrings unfolded_words;
  std::vector<Position> starts, ends;
  std::vector<std::uint8_t> flags;
  std::vector<Position> offsets{0};       // where each sentence's tokens start
  std::vector<Count> first_sentences{0};  // where each text's sentences start
};

// It keeps its buffers between texts.
class Scanner {
 public:
  void scan(RawText text, ScanOptions options, ScannedTexts& scanned);

 private:
  std::u32string letters_;
  PlainText plain_, folded_;
  NarrowText narrow_;
  std::vector<Token> tokens_;
};

// The hidden tokens of text that came as tokens: a flag for each, which is kHidden or 0.
std::vector<std::uint8_t> find_hidden(Sentences sentences, std::span<const Id> words,
                                      std::span<const std::string_view> vocabulary);

}  // namespace pychunk
