#include "text/hidden_tokens.hpp"

namespace pychunk {
namespace {

bool is_word(Text word) { return std::ranges::any_of(word, is_alphanumeric); }
bool is_mention(Text word) { return word.size() > 1 && word[0] == U'@'; }
bool is_hashtag(Text word) {
  return word.size() > 1 && word[0] == U'#' && !std::ranges::all_of(word.substr(1), is_ascii_digit);
}

}  // namespace

bool is_always_hidden(Text word) {
  if (word.empty()) return false;
  return is_picture(word[0]) || word.back() == 0xFE0F || word.back() == 0x20E3 || is_emoticon(word) ||
         (word.size() == 1 && is_among(word[0], U"\u200B\u200C\u200D\u2060\uFEFF"));
}

void hide_mentions_and_tags(Text letters, std::span<Token> sentence) {
  const Position size = count_of(sentence);
  const auto word = [&](Position at) {
    return 0 <= at && at < size ? text_of(sentence[at], letters) : Text{};
  };
  const auto is_hidden = [&](Position at) { return (sentence[at].flags & kHidden) != 0; };
  const auto hide = [&](Position first, Position end) {
    for (; first < end; ++first) sentence[first].flags |= kHidden;
  };

  for (Position at = 0; at < size; ++at) {
    if (!is_among(letter_at(letters, sentence[at].start), U"R|·")) continue;
    if (word(at) == U"RT" && is_mention(word(at + 1))) hide(at, at + 2 + (word(at + 2) == U":"));
    if (word(at) == U"|" || word(at) == U"·") hide(at, at + 1);
  }

  Position first = 0;
  while (first < size && (is_hidden(first) || is_mention(word(first)))) ++first;
  if (first > 0 && !is_hidden(first - 1)) first += word(first) == U":" ? 1 : first < size ? -1 : 0;
  hide(0, first);

  Position end = size;
  while (end > first && (is_hidden(end - 1) || is_hashtag(word(end - 1)) || is_address(word(end - 1)) ||
                         is_mention(word(end - 1))))
    --end;
  if (end == size || is_hidden(end)) return hide(end, size);
  const bool may_be_noun = is_address(word(end)) || is_word(word(end - 1)) || word(end - 1) == U"&";
  hide(end + may_be_noun, size);
}

}  // namespace pychunk
