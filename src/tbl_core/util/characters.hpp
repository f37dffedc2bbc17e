// What a character is. Text is held as code points, so that an index is an offset as Python counts it.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "util/lexicon.hpp"

namespace pychunk {

using Text = std::u32string_view;

// As Python's string methods have them.
enum Trait : std::uint16_t {
  kWordCharacter = 1,  // \w
  kLetter = 2,
  kUpper = 4,
  kLower = 8,
  kDecimal = 16,  // \d
  kDigit = 32,
  kSpace = 64,
  kMark = 128,
  kCased = 256,
  kCaseIgnorable = 512,
};

std::uint16_t look_up_traits(char32_t letter);
extern const std::array<std::uint16_t, 256> kLatinTraits;

inline bool has(char32_t letter, int traits) {
  return ((letter < kLatinTraits.size() ? kLatinTraits[letter] : look_up_traits(letter)) & traits) != 0;
}

inline bool is_among(char32_t letter, Text letters) { return letters.find(letter) != Text::npos; }
inline bool is_ascii_upper(char32_t letter) { return U'A' <= letter && letter <= U'Z'; }
inline bool is_ascii_lower(char32_t letter) { return U'a' <= letter && letter <= U'z'; }
inline bool is_ascii_letter(char32_t letter) { return is_ascii_lower(letter | 32); }
inline bool is_ascii_digit(char32_t letter) { return U'0' <= letter && letter <= U'9'; }
inline bool is_alphanumeric(char32_t letter) { return letter != U'_' && has(letter, kWordCharacter); }
inline char32_t ascii_lower(char32_t letter) { return is_ascii_upper(letter) ? letter | 32 : letter; }

// 0 outside the text, which spares its readers a test of bounds.
inline char32_t letter_at(Text text, Position at) {
  return static_cast<std::size_t>(at) < text.size() ? text[at] : 0;
}

// Where the run of letters that satisfy `holds` ends.
template <class Holds>
Position run_end(Text text, Position at, Holds&& holds) {
  while (at < count_of(text) && holds(text[at])) ++at;
  return at;
}

// `lower` must be in lower case.
inline bool equals_ignoring_case(Text text, Text lower) {
  return std::ranges::equal(text, lower, {}, ascii_lower);
}

// Emoji, arrows, bullets and the like.
bool is_picture(char32_t letter);
// Of a script such as Chinese, which puts no spaces around words from other scripts.
inline bool is_wide(char32_t letter) {
  return (0x2E80 <= letter && letter < 0xA000) || (letter >> 8) == 0xFF;
}
// Whether the letter belongs to the same grapheme as the one before it.
bool extends(char32_t before, char32_t letter);

// The one or two characters of HTML's named reference, with 0 for none. Most names end in a semicolon.
std::array<char32_t, 2> entity_named(Text name);
// What HTML reads a numeric reference as.
char32_t letter_numbered(char32_t number);

// The ordinary letters for a ligature, or for a full-width or mathematical letter. Empty for any other.
Text plain_form(char32_t letter);
// The one letter that NFC makes of the two, or 0.
char32_t composed(char32_t letter, char32_t mark);

void append_lower_case(Text word, std::u32string& lower);
// Half a surrogate pair is encoded like any other character.
char* write_beyond_ascii(char32_t letter, char* bytes);
inline char* write_letter(char32_t letter, char* bytes) {
  if (letter >= 0x80) [[unlikely]]
    return write_beyond_ascii(letter, bytes);
  *bytes = static_cast<char>(letter);
  return bytes + 1;
}
inline void add_as_utf8(Text word, PackedStrings& strings) {
  strings.add_written(4 * word.size(), [&](char* bytes) {
    for (const char32_t letter : word) bytes = write_letter(letter, bytes);
    return bytes;
  });
}

void append_decoded(std::string_view bytes, std::u32string& word);

}  // namespace pychunk
