#include "text/folding.hpp"

namespace pychunk {
namespace {

constexpr char32_t kSoftHyphen = 0xAD;

// Most letters beyond ASCII in English are accented ones, dashes and quotation marks, which stay as they are.
bool may_fold(char32_t letter) {
  return (letter == kSoftHyphen) | ((letter >= 0x132) & (letter - 0x2010 >= 0x30));
}

// Full-width punctuation is the ordinary kind in Chinese and Japanese.
bool is_native_punctuation(Text text, Position at) {
  const auto is_native = [&](Position place) {
    return is_wide(letter_at(text, place)) && text[place] < 0xFF00 && text[place] != 0x3000;
  };
  return !has(text[at], kWordCharacter) && (is_native(at - 1) || is_native(at + 1));
}

// Whether the word would have no hyphen if it stood on one line, unlike `anti-American` or
// `state-of-the-art`.
bool only_breaks_line(Text text, Position hyphen) {
  const auto is_letter = [](char32_t letter) { return has(letter, kLetter | kMark); };
  Position start = hyphen;
  while (start > 0 && is_letter(text[start - 1])) --start;
  const bool has_same_case = has(text[hyphen + 1], has(text[hyphen - 1], kUpper) ? kUpper : kLower);
  const bool is_compound =
      letter_at(text, start - 1) == U'-' || letter_at(text, run_end(text, hyphen + 1, is_letter)) == U'-';
  return has_same_case && hyphen - start > 1 && !is_compound;
}

}  // namespace

bool fold(const PlainText& plain, PlainText& folded) {
  const Text text = plain.letters;
  Count candidates = count_of(plain.line_hyphens);
  for (const char32_t letter : text) candidates += may_fold(letter);
  if (candidates == 0) return false;

  folded.clear();
  auto hyphen = plain.line_hyphens.begin();
  for (Position at = 0; at < count_of(text); ++at) {
    const char32_t letter = text[at];
    if (hyphen != plain.line_hyphens.end() && *hyphen == at) {
      ++hyphen;
      folded.line_hyphens.push_back(folded.size());
      if (only_breaks_line(text, at)) continue;
    }
    if (letter == kSoftHyphen) continue;
    const Text form = may_fold(letter) && !is_native_punctuation(text, at) ? plain_form(letter) : Text{};
    for (const char32_t part : form.empty() ? text.substr(at, 1) : form) {
      const char32_t whole =
          part >= 0x300 && at > 0 && !folded.letters.empty() ? composed(folded.letters.back(), part) : 0;
      if (whole != 0) {
        folded.letters.back() = whole;
        folded.ends.back() = at + 1;
      } else {
        folded.letters += part;
        folded.starts.push_back(at);
        folded.ends.push_back(at + 1);
      }
    }
  }
  const auto place_of = [&](Position at) {
    return static_cast<Position>(std::ranges::lower_bound(folded.starts, at) - folded.starts.begin());
  };
  for (const auto [start, end] : plain.list_markers)
    folded.list_markers.push_back({place_of(start), place_of(end)});
  return true;
}

}  // namespace pychunk
