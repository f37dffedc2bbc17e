#pragma once

#include <bitset>
#include <vector>

#include "text/characters.hpp"

namespace pychunk {

// A fixed list of words, written with a space between each two.
class WordSet {
 public:
  explicit WordSet(Text words) {
    for (Position start = 0, end = 0; start < count_of(words); start = end + 1) {
      end = run_end(words, start, [](char32_t letter) { return letter != U' '; });
      words_.push_back(words.substr(start, end - start));
      may_hold_[sketch_of(words_.back())] = true;
    }
    std::ranges::sort(words_);
  }

  bool holds(Text word) const {
    return may_hold_[sketch_of(word)] && std::ranges::binary_search(words_, word);
  }

  // For a list in lower case.
  bool holds_in_any_case(Text word) const {
    char32_t lower[kLongest];
    if (word.size() > kLongest || !may_hold_[sketch_of(word)]) return false;
    std::ranges::transform(word, lower, ascii_lower);
    return holds({lower, word.size()});
  }

 private:
  static constexpr std::size_t kLongest = 16;
  static constexpr std::size_t kSketches = 2048;

  // Most words that are asked about are absent, and this tells so without a search. It ignores case.
  static std::size_t sketch_of(Text word) {
    return word.empty() ? 0 : ((word.front() | 32) * 67 + (word.back() | 32) * 521 + word.size()) % kSketches;
  }

  std::bitset<kSketches> may_hold_;
  std::vector<Text> words_;
};

}  // namespace pychunk
