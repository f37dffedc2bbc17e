#pragma once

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
    }
    std::ranges::sort(words_);
  }

  bool holds(Text word) const { return std::ranges::binary_search(words_, word); }

  // For a list in lower case.
  bool holds_in_any_case(Text word) const {
    char32_t lower[kLongest];
    if (word.size() > kLongest) return false;
    std::ranges::transform(word, lower, ascii_lower);
    return holds({lower, word.size()});
  }

 private:
  static constexpr std::size_t kLongest = 16;
  std::vector<Text> words_;
};

}  // namespace pychunk
