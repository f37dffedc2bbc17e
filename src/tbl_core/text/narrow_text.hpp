#pragma once

#include <vector>

#include "util/byte_scanning.hpp"
#include "util/characters.hpp"

namespace pychunk {

// A text with one byte for each character, in which all beyond ASCII look alike. It is read eight bytes at a
// time, because a loop over a word's letters is mispredicted at the end of nearly every word.
class NarrowText {
 public:
  void assign(Text text) {
    if (bytes_.size() < text.size() + kTextSlack) bytes_.resize(text.size() + kTextSlack);
    char* __restrict const bytes = bytes_.data();
    char32_t all = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
      all |= text[at];
      bytes[at] = static_cast<char>(static_cast<std::int32_t>(text[at]) < 0x80 ? text[at] : 0x80);
    }
    bytes[text.size()] = 0;
    is_ascii_ = all < 0x80;
  }

  bool is_ascii() const { return is_ascii_; }
  std::string_view between(Position start, Position end) const { return {&bytes_[start], &bytes_[end]}; }

  // Where the run of ASCII letters ends.
  Position letters_end(Position at) const {
    for (;; at += 8) {
      const std::uint64_t word = load_word(&bytes_[at]), lower = (word | kEveryByte * 0x20) & ~kHighBits;
      const std::uint64_t from_a = lower + kEveryByte * (0x80 - 'a'),
                          past_z = lower + kEveryByte * (0x7F - 'z');
      if (const std::uint64_t others = (~from_a | past_z) & kHighBits)
        return at + std::countr_zero(others) / 8;
    }
  }

 private:
  std::vector<char> bytes_;
  bool is_ascii_ = true;
};

}  // namespace pychunk
