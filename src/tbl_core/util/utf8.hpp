// Looking at UTF-8 without decoding it.
#pragma once

#include <algorithm>
#include <bit>
#include <string_view>

namespace pychunk {

inline std::size_t letter_size(char first_byte) {
  return std::max(1, std::countl_one(static_cast<unsigned char>(first_byte)));
}

// The size of the white space, as Python's isspace has it, that stands at this place; or 0.
inline std::size_t space_at(std::string_view text, std::size_t at) {
  if (at >= text.size()) return 0;
  const auto byte = static_cast<unsigned char>(text[at]);
  if (byte < 0xC2) return byte <= ' ' && (byte >= 0x1C || (9 <= byte && byte <= 13));
  constexpr std::string_view kSpaces =
      "\xC2\x85\u00A0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200A\u2028\u2029"
      "\u202F\u205F\u3000";
  const std::string_view letter = text.substr(at, letter_size(text[at]));
  return kSpaces.find(letter) == std::string_view::npos ? 0 : letter.size();
}

inline std::size_t skip_spaces(std::string_view text, std::size_t at) {
  while (const std::size_t size = space_at(text, at)) at += size;
  return at;
}

inline std::size_t find_space(std::string_view text, std::size_t at) {
  while (at < text.size() && !space_at(text, at)) ++at;
  return at;
}

// Takes the first line off the text, and returns it without its end.
inline std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

}  // namespace pychunk
