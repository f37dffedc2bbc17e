#pragma once

#include <bitset>
#include <span>

#include "util/characters.hpp"

namespace pychunk {

// A fixed list of words, written with a space between each two.
class WordSet {
 public:
  explicit WordSet(Text words) {
    for (Position start = 0, end = 0; start < count_of(words); start = end + 1) {
      end = run_end(words, start, [](char32_t letter) { return letter != U' '; });
      const Text word = words_.at(size_++) = words.substr(start, end - start);
      may_hold_[sketch_of(word)] = true;
    }
    std::ranges::sort(std::span(words_).first(size_));
  }

  bool holds(Text word) const {
    return may_hold_[sketch_of(word)] && std::ranges::binary_search(std::span(words_).first(size_), word);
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
  // With nothing to destroy, it still serves a thread that is running while the process exits.
  std::array<Text, 160> words_;
  std::size_t size_ = 0;
};

}  // namespace pychunk
