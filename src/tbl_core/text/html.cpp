#include "text/html.hpp"

#include "text/word_set.hpp"

namespace pychunk {
namespace {

const WordSet kBlocks(
    U"address article aside blockquote body br button caption center dd details div dl dt fieldset "
    U"figcaption "
    U"figure footer form h1 h2 h3 h4 h5 h6 head header hr html legend li link main meta nav noscript ol "
    U"option p pre script section select style summary svg table tbody td template textarea tfoot th thead "
    U"title tr ul");
const WordSet kInlines(
    U"a abbr b bdi big cite code del dfn em font i ins kbd label mark o:p q s samp small span strike strong "
    U"sub sup time tt u var wbr");
const WordSet kObjects(U"audio embed iframe img input object picture source video");
const WordSet kNotProse(U"code pre script style svg template");

bool is_space(char32_t letter) { return has(letter, kSpace); }

bool is_in_name(char32_t letter) {
  return is_ascii_letter(letter) || is_ascii_digit(letter) || is_among(letter, U"-_:");
}

// Where the tag ends whose attributes start at `at`. In prose, `a <b and c> d` has none with a value.
std::optional<Position> attributes_end(Text text, Position at, bool needs_value, LookAhead& ahead) {
  const auto skip = [&](auto&& holds) {
    at = ahead.find(at, count_of(text), [&](Position place) { return !holds(text[place]); });
    return at != LookAhead::kNotFound;
  };
  for (bool has_name = false, has_value = false; skip(is_space);) {
    const Position close = at + (text[at] == U'/'), name = at;
    if (letter_at(text, close) == U'>')
      return has_name && !has_value && needs_value ? std::nullopt : std::optional(close + 1);
    if (!skip(is_in_name) || at == name || !skip(is_space)) break;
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

}  // namespace

std::optional<Replacement> html_tag_at(Text text, Position at, Markup markup, LookAhead& ahead) {
  const Text rest = text.substr(at);
  if (rest.starts_with(U"<!--")) return up_to(U"-->", at + 4, ahead);
  if (rest.starts_with(U"<?xml") || equals_ignoring_case(rest.substr(0, 9), U"<!doctype"))
    return up_to(U">", at, ahead);

  const bool closes = letter_at(text, at + 1) == U'/';
  const Position start = at + 1 + closes;
  if (!is_ascii_letter(letter_at(text, start))) return std::nullopt;
  const Text name = text.substr(start, run_end(text, start, is_in_name) - start);
  const bool is_block = kBlocks.holds_in_any_case(name), is_inline = kInlines.holds_in_any_case(name);
  if (!is_block && !is_inline && !kObjects.holds_in_any_case(name) && markup != Markup::kHtml)
    return std::nullopt;
  // `List<B>` names a type.
  if (!closes && is_ascii_upper(name[0]) && name.size() == 1 && markup != Markup::kHtml &&
      is_ascii_lower(letter_at(text, at - 1)) && !is_ascii_letter(letter_at(text, start + 2)))
    return std::nullopt;
  const auto end = attributes_end(text, start + count_of(name), markup != Markup::kHtml, ahead);
  if (!end) return std::nullopt;

  if (markup != Markup::kEvident && !closes && text[*end - 2] != U'/' && kNotProse.holds_in_any_case(name)) {
    std::u32string closer = U"</";
    append_lower_case(name, closer);
    if (const auto element = up_to(closer += U'>', *end, ahead))
      return Replacement{element->end, is_block ? kBreak : kOmission};
  }
  // Part of a word may be bold, but two links in a row are two words.
  const bool is_seamless =
      is_inline && !(closes && letter_at(text, *end) == U'<' && letter_at(text, *end + 1) != U'/');
  return Replacement{*end, is_block ? kBreak : is_seamless ? U'\0' : U' '};
}

std::optional<Replacement> entity_at(Text text, Position at) {
  constexpr std::size_t kLongest = 10;
  const Text rest = text.substr(at + 1, kLongest), name = rest.substr(0, rest.find(U';'));
  if (name.size() == rest.size() || name.empty()) return std::nullopt;
  char32_t letter = 0;
  if (name[0] == U'#') {
    const Text digits = U"0123456789abcdef";
    const std::size_t base = ascii_lower(letter_at(name, 1)) == U'x' ? 16 : 10;
    for (const char32_t digit : name.substr(base == 16 ? 2 : 1)) {
      const std::size_t value = digits.find(ascii_lower(digit));
      if (value >= base) return std::nullopt;
      letter = static_cast<char32_t>(letter * base + value);
    }
  } else {
    letter = entity_named(name);
  }
  if (letter == 0 || letter > 0x10FFFF || (0xD800 <= letter && letter < 0xE000)) return std::nullopt;
  return Replacement{at + count_of(name) + 2, letter};
}

}  // namespace pychunk
