#include "util/characters.hpp"

#include <bit>

namespace pychunk {
namespace {

struct Entry {
  char32_t letter, value;
};

struct Entity {
  const char32_t* name;
  char32_t first, second;
};

struct Fold {
  char32_t letter, plain[4];
};

struct Composition {
  std::uint64_t pair;
  char32_t letter;
};

#include "util/character_tables.inc"

constexpr std::uint16_t traits_of(char32_t letter) {
  return static_cast<std::uint16_t>(
      std::ranges::upper_bound(kTraitsFrom, letter, {}, &Entry::letter)[-1].value);
}

bool is_within(char32_t letter, char32_t first, char32_t last) { return first <= letter && letter <= last; }

// Whether the nearest letter in that direction, apostrophes and accents aside, has a case.
bool has_cased_neighbour(Text word, Position at, int step) {
  do at += step;
  while (has(letter_at(word, at), kCaseIgnorable));
  return has(letter_at(word, at), kCased);
}

}  // namespace

constinit const std::array<std::uint16_t, 256> kLatinTraits = [] {
  std::array<std::uint16_t, 256> traits{};
  for (char32_t letter = 0; letter < traits.size(); ++letter) traits[letter] = traits_of(letter);
  return traits;
}();

std::uint16_t look_up_traits(char32_t letter) { return traits_of(letter); }

bool is_picture(char32_t letter) {
  if (letter < 0x2022) return false;
  return is_within(letter, 0x1F000, 0x1FAFF) || is_within(letter, 0x2500, 0x27BF) ||
         is_within(letter, 0x2190, 0x21FF) || is_within(letter, 0x2300, 0x23FF) ||
         is_within(letter, 0x2900, 0x297F) || is_within(letter, 0x2B00, 0x2BFF) ||
         is_within(letter, 0xE000, 0xF8FF) || is_among(letter, U"•‣⁃∙‼⁉〰〽㊗㊙\uFFFC\uFFFD");
}

bool extends(char32_t before, char32_t letter) {
  if (letter < 0x300) return false;
  const bool follows_virama =
      is_among(before, U"\u094D\u09CD\u0ACD\u0B4D\u0C4D\u0D4D") && has(letter, kLetter);
  return has(letter, kMark) || follows_virama || (before == 0x200D && is_picture(letter)) ||
         is_among(letter, U"\u200C\u200D\u0E33\u0EB3\uFF9E\uFF9F") || is_within(letter, 0x1160, 0x11FF) ||
         is_within(letter, 0x1F3FB, 0x1F3FF) || is_within(letter, 0xE0020, 0xE007F);
}

std::array<char32_t, 2> entity_named(Text name) {
  const Entity* found =
      std::ranges::lower_bound(kEntities, name, {}, [](const Entity& entity) { return Text(entity.name); });
  if (found == std::end(kEntities) || found->name != name) return {};
  return {found->first, found->second};
}

char32_t letter_numbered(char32_t number) {
  if (number == 0 || number > 0x10FFFF || is_within(number, 0xD800, 0xDFFF)) return 0xFFFD;
  return is_within(number, 0x80, 0x9F) ? kWindowsLetters[number - 0x80] : number;
}

Text plain_form(char32_t letter) {
  const Fold* found = std::ranges::lower_bound(kFolds, letter, {}, &Fold::letter);
  return found != std::end(kFolds) && found->letter == letter ? found->plain : U"";
}

char32_t composed(char32_t letter, char32_t mark) {
  constexpr char32_t kSyllables = 0xAC00, kFinals = 28, kVowels = 21;  // Hangul composes by arithmetic
  if (is_within(letter, 0x1100, 0x1112) && is_within(mark, 0x1161, 0x1175))
    return kSyllables + ((letter - 0x1100) * kVowels + (mark - 0x1161)) * kFinals;
  if (is_within(letter, kSyllables, 0xD7A3) && (letter - kSyllables) % kFinals == 0 &&
      is_within(mark, 0x11A8, 0x11C2))
    return letter + (mark - 0x11A7);
  const std::uint64_t pair = std::uint64_t{letter} << 32 | mark;
  const Composition* found = std::ranges::lower_bound(kCompositions, pair, {}, &Composition::pair);
  return found != std::end(kCompositions) && found->pair == pair ? found->letter : 0;
}

void append_lower_case(Text word, std::u32string& lower) {
  for (Position at = 0; at < count_of(word); ++at) {
    const char32_t letter = word[at];
    if (letter < 128) {
      lower += ascii_lower(letter);
    } else if (letter == U'İ') {
      lower += U"i\u0307";
    } else if (letter == U'Σ' && has_cased_neighbour(word, at, -1) && !has_cased_neighbour(word, at, 1)) {
      lower += U'ς';
    } else {
      const Entry* found = std::ranges::lower_bound(kLowerCase, letter, {}, &Entry::letter);
      lower += found != std::end(kLowerCase) && found->letter == letter ? found->value : letter;
    }
  }
}

char* write_beyond_ascii(char32_t letter, char* bytes) {
  const int following = letter < 0x800 ? 1 : letter < 0x10000 ? 2 : 3;
  *bytes++ = static_cast<char>(0xFF80 >> following | letter >> 6 * following);
  for (int shift = 6 * (following - 1); shift >= 0; shift -= 6)
    *bytes++ = static_cast<char>(0x80 | (letter >> shift & 0x3F));
  return bytes;
}

void append_decoded(std::string_view bytes, std::u32string& word) {
  for (const unsigned char byte : bytes) {
    if ((byte & 0xC0) == 0x80 && !word.empty()) {
      word.back() = word.back() << 6 | (byte & 0x3F);
    } else {
      word += static_cast<char32_t>(byte & 0x7F >> std::countl_one(byte));
    }
  }
}

}  // namespace pychunk
