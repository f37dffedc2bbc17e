// The kinds of chunks that follow from baseNPs, from what every source of annotation can supply.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <string_view>
#include <vector>

#include "corpus/spans.hpp"
#include "util/lexicon.hpp"

namespace pychunk::treebanks {

using Word = std::string_view;

inline constexpr Word kPossessive = "POS";

inline bool is_one_of(Word word, std::initializer_list<Word> words) {
  return std::ranges::find(words, word) != words.end();
}
inline bool is_conjunction(Word tag) { return tag == "CC" || tag == "CCONJ"; }
bool is_punctuation(Word word);

struct Range {
  Position start, end;
};

struct Chunk {
  Position start, end;
  Word label;
};

// One sentence.
struct Phrases {
  std::vector<Word> words, pos;  // with kPossessive for a possessive marker, whatever the source calls it
  std::vector<Range> base_nps;   // in order; a possessive marker opens its chunk
  std::vector<bool> is_linker;   // a preposition or a conjunction
};

struct Derivation {
  enum Kind { kBaseNp, kSimpleNp, kPartition, kPhrases };

  Kind kind;
  bool marker_stays_with_owner;
};

// For any kind but kPhrases.
std::vector<Chunk> derive_chunks(const Phrases& phrases, Derivation derivation);

// The sentences that a reader has found so far, with their chunks.
struct Treebank {
  std::vector<PackedStrings> columns;
  std::vector<Position> offsets{0}, starts, ends;
  PackedStrings labels;

  void end_sentence(Count tokens, const std::vector<Chunk>& chunks);
};

// Why a reader has stopped. Python has the words for it.
struct Fault {
  std::string_view kind;
  Count line;
  std::string found;
  Count word = 0;
};

}  // namespace pychunk::treebanks
