#pragma once

#include <vector>

#include "corpus/padded_text.hpp"
#include "text/scanner.hpp"
#include "text/word_lists.hpp"

namespace pychunk {

// Where a model's column comes from.
struct ColumnSource {
  enum Kind { kWord, kLower, kShape, kClass, kPhrase, kTag };

  Kind kind;
  int letters = 0;                   // for an affix of kLower, as in Lexicon::look_up
  const Lexicon* lexicon = nullptr;  // numbers a form of the word; for kPhrase, as the list does
  const WordClasses* classes = nullptr;
  const PhraseList* phrases = nullptr;
  std::vector<Id> renumbered;  // from a class, a phrase's mark or a tag to the model's own id
};

// Remembers, for each distinct word, its id in every column that the word alone decides.
class WordCache {
 public:
  WordCache(const std::vector<ColumnSource>& sources, bool penn_spelling)
      : sources_(sources), penn_spelling_(penn_spelling) {}

  // The number of each of those tokens' words.
  void look_up(const ScannedTexts& scanned, std::span<const Position> tokens, std::vector<Id>& numbers);

  Id size() const { return words_.size(); }
  // As in a CellColumn: for the boundary and then each word, one more than its id in that source's column.
  const std::vector<Id>& ids(std::size_t source) const { return ids_[source]; }

  // Text with ever new words must not take ever more memory.
  static constexpr Id kMaxWords = 1 << 15;
  bool is_full() const { return size() > kMaxWords || words_.bytes() > kMaxBytes; }
  // Keeps the words that came first, among which are nearly all the common ones.
  void forget_later_words();

 private:
  static constexpr std::size_t kMaxBytes = 1 << 23;

  void derive(std::span<const std::string_view> words);

  const std::vector<ColumnSource>& sources_;
  bool penn_spelling_;
  Vocabulary words_;
  std::vector<std::vector<Id>> ids_{sources_.size(), {kBoundary}};
  std::vector<std::string_view> keys_;
  PackedStrings spelled_, lowered_, shapes_;
};

}  // namespace pychunk
