#include "text/tokens.hpp"

#include "text/english.hpp"
#include "util/cpu.hpp"

namespace pychunk {
namespace {

const WordSet kFaces(
    U"<3 </3 ^^ ^_^ ^-^ ^.^ -_- -.- o_O O_o o.O T_T ;_; >_< >.< xD XD (: (-: \\o/ ¯\\_(ツ)_/¯");
const WordSet kClitics(U"s d m re ve ll");

bool is_word(char32_t letter) { return has(letter, kWordCharacter); }
bool is_decimal(char32_t letter) { return has(letter, kDecimal); }
bool is_flag_half(char32_t letter) { return 0x1F1E6 <= letter && letter <= 0x1F1FF; }
bool is_joiner(char32_t letter) { return letter == 0xAD || letter == 0x200C || letter == 0x200D; }

bool is_invisible(char32_t letter) {
  return letter == 0xFEFF ||
         (letter >> 8 == 0x20 &&
          is_among(letter,
                   U"\u200B\u200E\u200F\u202A\u202B\u202C\u202D\u202E\u2060\u2066\u2067\u2068\u2069"));
}

// Joiners count only inside a word, an emoji or a conjunct.
PYCHUNK_INLINED bool is_gap(Text text, Position at) {
  const char32_t letter = text[at];
  if (has(letter, kSpace)) return true;
  if (letter < 0xAD) return false;
  if (!is_joiner(letter)) return is_invisible(letter);
  const char32_t before = letter_at(text, at - 1), after = letter_at(text, at + 1);
  if (letter == 0x200D && is_picture(after) && (is_picture(before) || before == 0xFE0F)) return false;
  return !(has(before, kWordCharacter | kMark) && has(after, kWordCharacter | kMark));
}

// One character that the rules treat as this one should be treated.
char32_t stand_in(Text piece, Position at) {
  const char32_t letter = piece[at];
  if (letter == U'`' || letter == U'´') {
    const bool follows_word = is_word(letter_at(piece, at - 1));
    return follows_word && (letter == U'´' || has(letter_at(piece, at + 1), kLetter)) ? U'\'' : letter;
  }
  if (letter < 128) return letter;
  if (letter == U'’' || letter == U'ʼ') return U'\'';
  if (letter == 0x2010 || letter == 0x2011) return U'-';
  if (is_joiner(letter)) return is_picture(letter_at(piece, at + 1)) ? letter : U'a';
  return has(letter, kMark) && letter != 0xFE0F && letter != 0x20E3 ? U'a' : letter;
}

// Where an emoticon with eyes ends, or 0. One whose mouth is a letter or a slash must stand alone.
Position face_end(Text piece, Position at) {
  if (!is_among(piece[at], U":;=")) return 0;
  const Position mouth = at + 1 + is_among(letter_at(piece, at + 1), U"-'^");
  const char32_t shape = letter_at(piece, mouth);
  if (!is_among(shape, at == 0 ? U"()DPpOo/\\|*][" : U"()")) return 0;
  const Position end = run_end(piece, mouth, [&](char32_t letter) { return letter == shape; });
  return end == count_of(piece) || is_among(piece[end], U".,!?") ? end : 0;
}

bool are_initials(Text word) {
  if (word.size() == 1) return is_ascii_upper(word[0]) && word[0] != U'I';
  Position at = 0;
  while (at + 1 < count_of(word)) {
    const Position end = run_end(word, at, is_ascii_letter);
    if (end == at || end > at + 2 || letter_at(word, end) != U'.') return false;
    at = end + 1;
  }
  return word.size() < 12 && is_ascii_letter(letter_at(word, at));
}

bool is_abbreviation(Text word) {
  return english::kTitles.holds(word) || english::kAbbreviations.holds(word) || are_initials(word);
}

// Cuts one run of characters that holds no gap. Each rule gives the end of its token, or 0.
class PieceCutter {
 public:
  PieceCutter(Text piece, Text original, bool parts_scripts)
      : piece_(piece),
        original_(original),
        parts_scripts_(parts_scripts),
        may_be_mail_(is_among(U'@', piece)) {}

  // Calls emit(end, flags) for each token.
  template <class Emit>
  void cut(Emit&& emit) const {
    if (kFaces.holds(piece_)) return emit(count_of(piece_), kWhole | kHidden);
    for (Position at = 0, end = 0; at < count_of(piece_); at = end) {
      if ((end = link_end(at)) || (end = mail_end(at))) {
        emit(end, kWhole);
      } else if ((end = keycap_end(at)) || (end = face_end(piece_, at))) {
        emit(end, kWhole | kHidden);
      } else if ((end = handle_end(at)) || (end = currency_end(at)) || (end = dotted_compound_end(at))) {
        emit(end, 0);
      } else if ((end = word_end(at))) {
        const Text word = piece_.substr(at, end - at);
        const bool has_dot = letter(end) == U'.' && !piece_.substr(end).starts_with(U"...");
        if (has_dot && is_abbreviation(word)) {
          emit(++end, 0);
        } else {
          cut_clitics(at, end, emit);
        }
      } else {
        end = symbol_end(at);
        const bool is_hidden = is_picture(piece_[at]) || piece_[at] < U' ' || piece_[end - 1] == 0xFE0F;
        const Text symbol = piece_.substr(at, end - at);
        const bool is_pair_mark = is_among(symbol[0], U"()[]{}\"“”„«»") || symbol == U"``" || symbol == U"''";
        emit(end, is_hidden ? kWhole | kHidden : is_pair_mark ? kPairMark : 0);
      }
    }
  }

 private:
  char32_t letter(Position at) const { return letter_at(piece_, at); }

  // Brackets belong to it only in pairs.
  Position link_end(Position start) const {
    if (!is_address(piece_.substr(start))) return 0;
    Position end = 0;
    int depth = 0;
    const Position host = start + (piece_[start] == U'w' ? 4 : letter(start + 4) == U':' ? 7 : 8);
    for (Position at = host; at < count_of(piece_); ++at) {
      const char32_t next = piece_[at];
      const bool closes = next == U')' || next == U']';
      const bool starts_prose =
          is_wide(next) && (!is_word(next) || (is_word(piece_[at - 1]) && !is_wide(piece_[at - 1])));
      depth += (next == U'(' || next == U'[') - closes;
      if (depth < 0 || starts_prose || is_among(next, U"<>\"“”") || is_picture(next)) break;
      if (is_word(next) || next == U'/' || closes) end = at + 1;
    }
    return end;
  }

  Position mail_end(Position start) const {
    if (!may_be_mail_ || !is_word(piece_[start])) return 0;
    const auto run = [&](Position from, std::size_t longest, Text marks) {
      return run_end(piece_.substr(0, from + longest), from, [&](char32_t next) {
        return (is_word(next) && !is_wide(next)) || is_among(next, marks);
      });
    };
    const Position sign = run(start, 64, U".+-");
    if (letter(sign) != U'@' || !is_word(letter(sign + 1))) return 0;
    Position end = run(sign + 1, 202, U".-");
    while (end > sign + 1 && !is_word(piece_[end - 1])) --end;
    return end > sign + 2 ? end : 0;
  }

  Position keycap_end(Position start) const {
    const Position cap = start + 1 + (letter(start + 1) == 0xFE0F);
    return letter(cap) == 0x20E3 ? cap + 1 : 0;
  }

  // A mention or a hashtag.
  Position handle_end(Position start) const {
    if (piece_[start] != U'@' && piece_[start] != U'#') return 0;
    const Position name = run_end(piece_, start + 1, is_decimal);
    return is_word(letter(name)) ? run_end(piece_, name, is_word) : 0;
  }

  // US$
  Position currency_end(Position start) const {
    const Position sign = run_end(piece_.substr(0, start + 3), start, is_ascii_upper);
    return sign > start && letter(sign) == U'$' && !is_ascii_letter(letter(sign + 1)) ? sign + 1 : 0;
  }

  // U.S.-made
  Position dotted_compound_end(Position start) const {
    Position dots = start;
    while (is_ascii_letter(letter(dots)) && letter(dots + 1) == U'.') dots += 2;
    Position end = dots;
    while (dots >= start + 4 && letter(end) == U'-' && is_word(letter(end + 1)))
      end = run_end(piece_, end + 1, is_word);
    return end > dots ? end : 0;
  }

  Position word_end(Position start) const {
    Position at = start + has_leading_mark(start), end = 0;
    while (is_word(letter(at))) {
      const bool is_wide_run = is_wide(piece_[at]);
      end = run_end(piece_, at, [&](char32_t next) {
        return is_word(next) && (!parts_scripts_ || is_wide(next) == is_wide_run);
      });
      if (is_ascii_letter(piece_[at])) end = signs_end(at, end);
      if (!joins(end)) break;
      at = end + 1;
    }
    return end;
  }

  // .5 and .NET and '90s
  bool has_leading_mark(Position at) const {
    if (piece_[at] == U'.') {
      const bool is_first = !is_word(letter(at - 1)) && letter(at - 1) != U'.';
      return (is_first && is_decimal(letter(at + 1))) ||
             (at == 0 && is_ascii_letter(letter(1)) &&
              !(is_ascii_upper(letter(1)) && is_ascii_lower(letter(2))));
    }
    return piece_[at] == U'\'' && is_decimal(letter(at + 1)) && is_decimal(letter(at + 2)) &&
           !is_word(letter(at + 3 + (letter(at + 3) == U's')));
  }

  // C++ and C++17, CD4+ and C#
  Position signs_end(Position start, Position end) const {
    Position signs = end + (letter(end) == U'+' || (letter(end) == U'#' && end == start + 1));
    if (letter(end) == U'+' && letter(signs) == U'+') signs = run_end(piece_, signs + 1, is_decimal);
    return is_word(letter(signs)) || letter(signs) == U'+' ? end : signs;
  }

  bool joins(Position at) const {
    const char32_t mark = letter(at), before = letter(at - 1), after = letter(at + 1);
    if (mark == U'.') return !(is_ascii_upper(after) && is_ascii_lower(letter(at + 2)));
    if (mark == U',' || mark == U':') return is_decimal(before) && is_decimal(after);
    if (mark == U'$') return is_ascii_letter(before) && is_ascii_letter(after);
    return mark == U'-' || mark == U'&' || mark == U'/' || mark == U'\'';
  }

  // should|n't|'ve and can|not
  template <class Emit>
  void cut_clitics(Position start, Position end, Emit&& emit) const {
    if (english::kFusedWords.holds_in_any_case(piece_.substr(start, end - start))) {
      emit(start + 3, 0);
      return emit(end, 0);
    }
    std::vector<Position> cuts;
    for (Position cut = end; (cut = clitic_start(start, cut));) cuts.push_back(cut);
    for (; !cuts.empty(); cuts.pop_back()) emit(cuts.back(), 0);
    emit(end, 0);
  }

  Position clitic_start(Position start, Position end) const {
    for (Position at = std::max(end - 3, start + 1); at < end - 1; ++at) {
      const Text clitic = piece_.substr(at, end - at);
      const bool is_clitic = clitic[0] == U'\'' ? kClitics.holds_in_any_case(clitic.substr(1))
                                                : equals_ignoring_case(clitic, U"n't");
      if (is_clitic && is_word(piece_[at - 1])) return at;
    }
    return 0;
  }

  Position symbol_end(Position at) const {
    const char32_t first = piece_[at], second = letter(at + 1);
    if (first == U'\'' && (at == 0 || piece_[at - 1] == U'.')) {  // Inc.'s
      const Text rest = piece_.substr(at + 1, run_end(piece_.substr(0, at + 4), at + 1, is_word) - at - 1);
      if (kClitics.holds(rest) || rest == U"em") return at + 1 + count_of(rest);
    }
    if (first == U'.' || first == U'-')
      return run_end(piece_, at, [&](char32_t next) { return next == first; });
    if (first == U'!' || first == U'?')
      return run_end(piece_, at, [](char32_t next) { return next == U'!' || next == U'?'; });
    const bool is_degree = first == U'°' && (second == U'C' || second == U'F') && !is_word(letter(at + 2));
    if (is_degree || (first == second && (first == U'`' || first == U'\'')) ||
        (is_flag_half(first) && is_flag_half(second)))
      return at + 2;
    do ++at;
    while (at < count_of(piece_) && extends(original_[at - 1], original_[at]));
    return at;
  }

  Text piece_, original_;
  bool parts_scripts_, may_be_mail_;
};

}  // namespace

bool is_emoticon(Text word) {
  return !word.empty() && (face_end(word, 0) == count_of(word) || kFaces.holds(word));
}

void cut_tokens(const PlainText& plain, const NarrowText& narrow, bool parts_scripts,
                std::vector<Token>& tokens) {
  const Text text = plain.letters;
  auto marker = plain.list_markers.begin();
  std::u32string stand_ins;
  tokens.clear();
  for (Position at = 0, end = 0; at < count_of(text); at = end) {
    int flags = kSpaced | kOpening, line_ends = 0;
    bool has_tab = false;
    at += text[at] == U' ';
    for (; at < count_of(text) && is_gap(text, at); ++at) {
      if (text[at] == U' ') continue;
      line_ends += text[at] == kBreak
                       ? 2
                       : text[at] == U'\n' || (text[at] == U'\r' && letter_at(text, at + 1) != U'\n');
      line_ends = std::min(line_ends, 2);
      flags |= text[at] == kOmission ? kAfterOmission : 0;
      has_tab |= text[at] == U'\t';
    }
    if (at == count_of(text)) break;
    if (has_tab && line_ends == 0 && !tokens.empty() && !(tokens.back().flags & kHidden))
      line_ends = 2;  // a cell

    const Position start = at;
    const auto emit = [&](Position piece_end, int own_flags) {
      tokens.emplace_back() = {at, start + piece_end, static_cast<std::uint8_t>(flags | own_flags),
                               static_cast<std::uint8_t>(line_ends)};
      at = start + piece_end;
      line_ends = 0;
      flags = !is_ascii_letter(text[at - 1]) && is_among(text[at - 1], U"([{—") ? kOpening : 0;
    };
    const Position letters_end = narrow.letters_end(start);
    for (end = letters_end; end < count_of(text) && !is_gap(text, end);) ++end;
    const Text piece(&text[start], end - start), word(&text[start], letters_end - start);
    while (marker != plain.list_markers.end() && marker->start < start) ++marker;
    // Most pieces are a plain word, perhaps with a comma or a stop after it.
    const bool has_mark =
        letters_end + 1 == end && !word.empty() &&
        (is_among(text[letters_end], U",!?") || (text[letters_end] == U'.' && !is_abbreviation(word)));
    const bool is_plain = (letters_end == end || has_mark) && !english::kFusedWords.holds_in_any_case(word) &&
                          !kFaces.holds(word);
    if (marker != plain.list_markers.end() && marker->start == start) {
      emit(count_of(piece), kWhole | kHidden);
    } else if (is_plain) {
      emit(count_of(word), 0);
      if (has_mark) emit(count_of(piece), 0);
    } else {
      stand_ins.resize(piece.size());
      for (Position i = 0; i < count_of(piece); ++i) stand_ins[i] = stand_in(piece, i);
      PieceCutter(stand_ins, piece, parts_scripts).cut([&](Position piece_end, int own_flags) {
        emit(piece_end, own_flags);
        tokens.back().has_inner_stop = !(own_flags & kWhole) && is_among(U'.', text_of(tokens.back(), text));
      });
    }
  }
  for (const Position hyphen : plain.line_hyphens) {
    const auto token = std::ranges::upper_bound(tokens, hyphen, {}, &Token::end);
    if (token == tokens.end() || token->line_ends > 0) continue;
    token->flags |= kBroken;
    token->line_ends = 1;
  }
}

void cut_graphemes(Text letters, std::vector<Token>& tokens) {
  std::vector<Token> graphemes;
  for (const Token& token : tokens) {
    for (Position at = token.start; at < token.end;) {
      const bool is_first = at == token.start;
      const Position end = token.flags & kWhole ? token.end : at + 1;
      if (!graphemes.empty() && graphemes.back().end == at && extends(letters[at - 1], letters[at])) {
        graphemes.back().end = end;
      } else {
        graphemes.push_back(is_first ? Token{at, end, token.flags, token.line_ends} : Token{at, end, 0, 0});
      }
      at = end;
    }
  }
  tokens.swap(graphemes);
}

}  // namespace pychunk
