// What a model knows of words from outside its corpus: their classes, and lists of phrases.
#pragma once

#include <memory>

#include "corpus/types.hpp"
#include "util/characters.hpp"
#include "util/flat_map.hpp"
#include "util/lexicon.hpp"

namespace pychunk {

class WordClasses {
 public:
  // A word that is not listed has class 0.
  WordClasses(PackedStrings words, std::vector<Id> classes);

  Id count() const { return count_; }
  const Lexicon& words() const { return words_; }

  // Each word is looked up as it is, then in lower case, and then with a capital first.
  std::vector<Id> look_up(const PackedStrings& words) const;

 private:
  Lexicon words_;
  std::vector<Id> classes_;  // with one more, for any other word
  Id count_;
};

// Marks the longest listed phrases, from left to right.
class PhraseList {
 public:
  // 0 is outside; a label has the marks 1 + 4 * label onwards: middle, first, last and whole.
  static constexpr Id kMarksPerLabel = 4;

  // `phrases` are cut like sentences, and hold places in `words`. Of two equal ones, the first counts.
  PhraseList(PackedStrings words, Sentences phrases, std::span<const Id> ids, std::span<const Id> labels);

  const Lexicon& words() const { return words_; }
  Id marks() const { return marks_; }

  // `words` are places in words(), or any other number.
  void mark(Sentences sentences, std::span<const Id> words, Id* marks) const;

  // For each token, the lengths of the longest phrases that begin at it, end at it and run through it.
  void measure(Sentences sentences, std::span<const Id> words, Id* beginning, Id* ending, Id* covering) const;

 private:
  static std::uint64_t key_of(Id node, Id word) {
    return (std::uint64_t(node) + 1) << 32 | std::uint32_t(word);
  }

  // Calls visit(end, label) for each phrase that starts at `start`, the shortest first.
  template <class Visit>
  void for_each_match(std::span<const Id> words, Position start, Position limit, Visit&& visit) const;

  Lexicon words_;
  FlatMap<std::uint64_t, Id> children_;  // a trie, whose root is node 0
  std::vector<Id> label_at_{-1};         // per node
  Id marks_ = 1;
};

}  // namespace pychunk
