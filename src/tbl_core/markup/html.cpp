#include "markup/html.hpp"

#include "util/word_set.hpp"

namespace pychunk {
namespace {

const WordSet kBlocks(
    U"address article aside blockquote body br button caption center dd details dialog div dl dt fieldset "
    U"figcaption figure footer form h1 h2 h3 h4 h5 h6 head header hr html legend li link main menu meta nav "
    U"noscript ol option p pre script section select style summary svg table tbody td template textarea "
    U"tfoot "
    U"th thead title tr ul");
const WordSet kInlines(
    U"a abbr acronym b bdi bdo big cite code data del dfn em font i ins kbd label mark nobr o:p q s samp "
    U"small "
    U"span strike strong sub sup time tt u var wbr");
const WordSet kObjects(U"audio embed iframe img input object picture source video");

constexpr Position kLongestName = 32, kLongestWithoutSemicolon = 6;

bool is_space(char32_t letter) { return has(letter, kSpace); }

bool is_in_name(char32_t letter) {
  return is_ascii_letter(letter) || is_ascii_digit(letter) || is_among(letter, U"-_:");
}

// Web frameworks have names such as @click.stop and [(value)].
bool is_in_attribute(char32_t letter) { return is_in_name(letter) || is_among(letter, U"@.#*[]()"); }

// Where the tag ends whose attributes start at `at`. In prose, `a <b and c> d` has none with a value.
std::optional<Position> attributes_end(Text text, Position at, LookAhead& ahead) {
  const auto skip = [&](auto&& holds) {
    at = ahead.find(at, count_of(text), [&](Position place) { return !holds(text[place]); });
    return at != LookAhead::kNotFound;
  };
  for (bool has_name = false, has_value = false; skip(is_space);) {
    const Position close = at + (text[at] == U'/'), name = at;
    if (letter_at(text, close) == U'>')
      return has_name && !has_value ? std::nullopt : std::optional(close + 1);
    if (!skip(is_in_attribute) || at == name || !skip(is_space)) break;
    has_name = true;
    if (text[at] != U'=') continue;
    has_value = true;
    if (++at; !skip(is_space)) break;
    if (const char32_t quote = text[at]; quote == U'"' || quote == U'\'') {
      if (++at; !skip([&](char32_t letter) { return letter != quote; })) break;
      ++at;
    } else if (!skip([](char32_t letter) { return !is_space(letter) && !is_among(letter, U"<>"); })) {
      break;
    }
  }
  return std::nullopt;
}

std::optional<Replacement> up_to(Text closer, Position from, LookAhead& ahead) {
  const Position end = ahead.find(from, closer);
  if (end == LookAhead::kNotFound) return std::nullopt;
  return Replacement{end + count_of(closer), U' '};
}

std::optional<Replacement> numeric_reference_at(Text text, Position at, bool needs_semicolon) {
  const bool is_hexadecimal = ascii_lower(letter_at(text, at + 2)) == U'x';
  const Text digits = Text(U"0123456789abcdef").substr(0, is_hexadecimal ? 16 : 10);
  const Position first = at + 2 + is_hexadecimal;
  const Position end =
      run_end(text, first, [&](char32_t digit) { return is_among(ascii_lower(digit), digits); });
  const bool has_semicolon = letter_at(text, end) == U';';
  if (end <= first || (needs_semicolon && !has_semicolon)) return std::nullopt;
  std::size_t number = 0;
  for (const char32_t digit : text.substr(first, end - first))
    number = std::min<std::size_t>(number * digits.size() + digits.find(ascii_lower(digit)), 0x110000);
  return Replacement{end + has_semicolon, letter_numbered(static_cast<char32_t>(number))};
}

}  // namespace

Element element_named(Text name) {
  if (kBlocks.holds_in_any_case(name)) return Element::kBlock;
  if (kInlines.holds_in_any_case(name)) return Element::kInline;
  return kObjects.holds_in_any_case(name) ? Element::kObject : Element::kUnknown;
}

char32_t stand_in_for(Element element, bool closes, Text text, Position end) {
  if (element == Element::kBlock) return kBreak;
  // Part of a word may be bold, but two links in a row are two words.
  const bool meets_another = closes && letter_at(text, end) == U'<' && letter_at(text, end + 1) != U'/';
  return element == Element::kInline && !meets_another ? U'\0' : U' ';
}

std::optional<Replacement> reference_at(Text text, Position at, bool needs_semicolon) {
  if (letter_at(text, at + 1) == U'#') return numeric_reference_at(text, at, needs_semicolon);
  const Text rest = text.substr(at + 1, kLongestName);
  const Position letters =
      run_end(rest, 0, [](char32_t letter) { return is_ascii_letter(letter) || is_ascii_digit(letter); });
  const auto named = [&](Position length) -> std::optional<Replacement> {
    const auto [first, second] = entity_named(rest.substr(0, length));
    if (first == 0) return std::nullopt;
    return Replacement{at + 1 + length, first, second};
  };
  auto found = letter_at(rest, letters) == U';' ? named(letters + 1) : std::nullopt;
  for (Position length = std::min(letters, kLongestWithoutSemicolon);
       !found && !needs_semicolon && length > 1;)
    found = named(length--);
  return found;
}

std::optional<Replacement> evident_tag_at(Text text, Position at, LookAhead& ahead) {
  const Text rest = text.substr(at);
  if (rest.starts_with(U"<!--")) return up_to(U"-->", at + 4, ahead);
  if (rest.starts_with(U"<?xml") || equals_ignoring_case(rest.substr(0, 9), U"<!doctype"))
    return up_to(U">", at, ahead);

  const bool closes = letter_at(text, at + 1) == U'/';
  const Position start = at + 1 + closes;
  if (!is_ascii_letter(letter_at(text, start))) return std::nullopt;
  const Text name = text.substr(start, run_end(text, start, is_in_name) - start);
  const Element element = element_named(name);
  if (element == Element::kUnknown) return std::nullopt;
  // `List<B>` names a type.
  if (!closes && is_ascii_upper(name[0]) && name.size() == 1 && is_ascii_lower(letter_at(text, at - 1)) &&
      !is_ascii_letter(letter_at(text, start + 2)))
    return std::nullopt;
  const auto end = attributes_end(text, start + count_of(name), ahead);
  if (!end) return std::nullopt;
  return Replacement{*end, stand_in_for(element, closes, text, *end)};
}

}  // namespace pychunk
