// Penn-style tokens. tests/oracles/tokens.py has the same rules as one regular expression.
#pragma once

#include <vector>

#include "corpus/types.hpp"
#include "markup/plain_text.hpp"
#include "text/narrow_text.hpp"

namespace pychunk {

enum TokenFlag : std::uint8_t {
  kHidden = 1,         // never part of a phrase, and hidden from models
  kAfterOmission = 2,  // no phrase reaches from the token before to this one
  kOpening = 4,        // were it a quotation mark, it would open
  kSpaced = 8,         // a gap precedes it
  kWhole = 16,         // an address, a picture or a list marker, which is one token in any language
  kStartsSentence = 32,
  kBroken = 64,     // a word that was broken at the end of a line, and counts to the next one
  kPairMark = 128,  // a bracket or a double quotation mark
};

struct Token {
  Position start, end;  // in the plain text
  std::uint8_t flags;
  std::uint8_t line_ends;  // before it; 2 stands for any sure break
  bool has_inner_stop = false;
};

inline Text text_of(const Token& token, Text letters) {
  return {letters.data() + token.start, letters.data() + token.end};
}

// Whether the whole word is an emoticon.
bool is_emoticon(Text word);
inline bool is_address(Text word) {
  return is_among(letter_at(word, 0), U"hw") &&
         (word.starts_with(U"http://") || word.starts_with(U"https://") || word.starts_with(U"www."));
}

// With `parts_scripts`, a word also ends where Chinese or Japanese meets another script.
void cut_tokens(const PlainText& plain, const NarrowText& narrow, bool parts_scripts,
                std::vector<Token>& tokens);

// Cuts all but whole tokens into graphemes.
void cut_graphemes(Text letters, std::vector<Token>& tokens);

}  // namespace pychunk
