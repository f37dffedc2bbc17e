#include "text/sentences.hpp"

#include "text/english.hpp"

namespace pychunk {
namespace {

// Nobody wraps prose narrower than the first, and a line as long as the last was seldom ended on purpose.
constexpr Position kNarrowest = 20, kNarrow = 30, kFullLine = 50;
constexpr Count kLinesPerSentence = 8;

const WordSet kClosers(U"\" ' ” ’ » ) ] ''");

bool is_title(Text word) {
  return word.ends_with(U'.') && english::kTitles.holds(word.substr(0, word.size() - 1));
}
bool is_capitalised(Text word) { return has(word[0], kUpper) && has(letter_at(word, 1), kLower); }

struct Line {
  std::span<Token> tokens;
  bool has_stop = false;

  Position length() const { return tokens.back().end - tokens.front().start; }
  bool starts_paragraph() const { return tokens.front().line_ends > 1; }
};

std::vector<Line> lines_of(Text letters, std::span<Token> tokens) {
  std::vector<Line> lines;
  for (Token& token : tokens) {
    if (lines.empty() || token.line_ends > 0) lines.push_back({{&token, 0}});
    lines.back().tokens = {lines.back().tokens.data(), &token + 1};
    lines.back().has_stop |= !(token.flags & kHidden) && is_among(letters[token.start], U".!?。！？।؟");
  }
  return lines;
}

bool is_heading(Text letters, const Line& line) {
  Count capitals = 0;
  for (const Token& token : line.tokens) {
    const Text word = text_of(token, letters);
    if (has(word[0], kLower) && !english::kSmallWords.holds(word)) return false;
    capitals += has(word[0], kUpper);
  }
  return capitals > 1 && !line.has_stop;
}

// Whether lines[at] goes on in the next one.
bool is_wrapped(Text letters, std::span<const Line> lines, std::size_t at, bool follows_wrapped) {
  const Line &line = lines[at], &next = lines[at + 1];
  const Text last = text_of(line.tokens.back(), letters), first = text_of(next.tokens.front(), letters);
  if (next.tokens.front().flags & kBroken) return true;
  if (next.starts_paragraph() || last == U":" || (next.tokens.front().flags & kHidden)) return false;
  if (english::kConnectives.holds(last) || is_title(last)) return true;
  if (english::kOpeners.holds(first) || (!follows_wrapped && is_heading(letters, line))) return false;
  const bool is_capital = has(first[0], kUpper);
  if (line.length() >= kFullLine && !is_capital) return true;

  // Prose is wrapped where the next word would not fit, and it comes to a stop sooner or later.
  const Position width =
      std::max({line.length(), next.length(), follows_wrapped ? lines[at - 1].length() : 0});
  const std::int64_t needed = line.length() + 1 + (is_wide(first[0]) ? 1 : count_of(first));
  bool comes_to_stop = false;
  for (const Line& later :
       lines.subspan(at + 1, std::min<std::size_t>(kLinesPerSentence, lines.size() - at - 1))) {
    if (later.starts_paragraph()) break;
    comes_to_stop |= later.has_stop;
  }
  if (!comes_to_stop || 5 * needed <= 4 * std::int64_t{width} || width < kNarrowest) return false;
  return !is_capital || line.length() >= kFullLine ||
         (width >= kNarrow && (follows_wrapped || has(last[0], kUpper)));
}

// After `Inc.`, `etc.`, an initial or an ellipsis. `later` is the word after the next, if there is one.
bool ends_at_abbreviation(Text word, Text next, Text later) {
  if (is_title(word) || !has(next[0], kUpper)) return false;
  const Text stem = word.substr(0, word.size() - 1);
  if (word.size() == 2) return next.size() > 1 && english::kOpeners.holds(next);
  if (english::kOpeners.holds(next) || next == U"I" || stem == U"etc") return true;
  return english::kClosingAbbreviations.holds(stem) && is_capitalised(next) &&
         !english::kAfterAbbreviations.holds(next) && has(letter_at(later, 0), kLower);
}

}  // namespace

void mark_line_breaks(Text letters, std::span<Token> tokens) {
  if (tokens.empty()) return;
  tokens[0].flags |= kStartsSentence;
  if (std::ranges::none_of(tokens.subspan(1), &Token::line_ends)) return;
  const std::vector<Line> lines = lines_of(letters, tokens);
  bool goes_on = false;
  for (std::size_t at = 0; at + 1 < lines.size(); ++at) {
    goes_on = is_wrapped(letters, lines, at, goes_on);
    if (!goes_on) lines[at + 1].tokens.front().flags |= kStartsSentence;
  }
}

void mark_sentence_stops(Text letters, std::span<Token> tokens) {
  const auto word_at = [&](Position at) {
    return 0 <= at && at < count_of(tokens) ? text_of(tokens[at], letters) : Text{};
  };
  // Closing marks and pictures stay with the sentence before them, so `last` is the token before those.
  Position last = -1, start = 0;
  for (Position at = 0; at < count_of(tokens); ++at) {
    Token& token = tokens[at];
    const Text next = text_of(token, letters);
    const bool is_spaced = token.flags & kSpaced, is_hidden = token.flags & kHidden;
    const bool follows_word = last >= 0 && last == at - 1 && is_ascii_letter(letters[tokens[last].start]) &&
                              is_ascii_letter(letters[tokens[last].end - 1]);
    if (!follows_word && last >= 0 && !is_hidden && (is_spaced || (tokens[at - 1].flags & kHidden))) {
      const Text word = word_at(last);
      const bool follows_hidden = tokens[at - 1].flags & kHidden, is_lower = has(next[0], kLower);
      const bool is_quoted = is_lower && last != at - 1 && !follows_hidden;
      bool stops =
          follows_hidden && is_capitalised(next) && word != U"," && !english::kConnectives.holds(word);
      if (word == U".") {
        stops = !is_quoted && next != U"." && !(is_lower && word_at(last - 1) == U".");
      } else if (word[0] == U'!' || word[0] == U'?') {
        stops = !is_quoted;
      } else if (word.back() == U'.' || word.back() == U'…') {
        stops |= ends_at_abbreviation(word, next, word_at(at + 1));
      }
      if (stops || (word == U"|" && (tokens[last].flags & kSpaced))) token.flags |= kStartsSentence;
    }
    if ((token.flags & kStartsSentence) || at - start == kMaxSentenceTokens) {
      token.flags |= kStartsSentence;
      start = at;
      last = -1;
    }
    if (!is_hidden && (is_spaced || !kClosers.holds(next))) last = at;
  }
}

}  // namespace pychunk
