#include "text/word_forms.hpp"

namespace pychunk {
namespace {

constexpr std::size_t kLongestShape = 32;

struct Respelling {
  Text letters, spelling;
};

constexpr Respelling kPennSymbols[] = {
    {U"([", U"-LRB-"}, {U")]", U"-RRB-"}, {U"{", U"-LCB-"}, {U"}", U"-RCB-"}, {U"“„«", U"``"}, {U"”»", U"''"},
    {U"‘", U"`"},      {U"—–", U"--"},    {U"…", U"..."},   {U"£", U"#"},     {U"€", U"$"}};

}  // namespace

void append_shape(Text word, std::u32string& shape) {
  const std::size_t start = shape.size();
  for (const char32_t letter : word) {
    const char32_t mark = has(letter, kUpper)    ? U'X'
                          : has(letter, kLetter) ? U'x'
                          : has(letter, kDigit)  ? U'd'
                                                 : letter;
    const std::size_t length = shape.size() - start;
    if (length == kLongestShape) return;
    if (length < 2 || shape.back() != mark || shape[shape.size() - 2] != mark) shape += mark;
  }
}

void append_penn_spelling(Text word, bool opens, std::u32string& spelling) {
  if (word.size() == 1) {
    if (word[0] == U'"') word = opens ? U"``" : U"''";
    if (word == U"'" && opens) word = U"`";
    for (const Respelling& symbol : kPennSymbols) {
      if (word.size() == 1 && is_among(word[0], symbol.letters)) word = symbol.spelling;
    }
  }
  const bool is_quote = word == U"`" || word == U"``";
  for (Position at = 0; at < count_of(word); ++at) {
    if (word[at] == U'/' && letter_at(word, at - 1) != U'\\') spelling += U'\\';
    spelling += is_among(word[at], U"’´`") && !is_quote ? U'\'' : word[at];
  }
}

}  // namespace pychunk
