#include "text/full_stops.hpp"

#include "text/english.hpp"

namespace pychunk {
namespace {

using namespace english;

constexpr Count kLongestSentence = 60;  // that is searched for its edges

bool is_lower_word(Text word) { return !word.empty() && std::ranges::all_of(word, is_ascii_lower); }
bool is_number(Text word) { return is_ascii_digit(letter_at(word, 0)); }
bool is_mark(Text word) { return !has(letter_at(word, 0), kWordCharacter); }
bool is_stop(Text word) { return is_among(letter_at(word, 0), U".!?"); }
bool is_superscript(char32_t letter) { return is_among(letter, U"¹²³⁰⁴⁵⁶⁷⁸⁹"); }

bool is_function_word(Text word) {
  return kConnectives.holds_in_any_case(word) || kDeterminers.holds_in_any_case(word) ||
         kPronouns.holds_in_any_case(word);
}

bool opens_sentence(Text word) {
  std::u32string capitalised(word);
  if (is_ascii_lower(letter_at(word, 0))) capitalised[0] -= 32;
  return kOpeners.holds(capitalised) || kPronouns.holds_in_any_case(word);
}

// 12 or 3,4 or 5-7, as a citation has them.
bool is_citation(Text word) {
  Count digits = 0;
  for (const char32_t letter : word) {
    digits = is_ascii_digit(letter) ? digits + 1 : is_among(letter, U",-–") ? 0 : 3;
    if (digits > 2) return false;
  }
  return is_number(word) && digits > 0;
}

class Reviser {
 public:
  Reviser(Text letters, std::span<Token> tokens) : letters_(letters), tokens_(tokens) {}

  // Empty if no token was joined or cut.
  std::vector<Token> revise() {
    for (at_ = 0; at_ < count_of(tokens_); ++at_) {
      const Token& token = tokens_[at_];
      if (token.flags & kHidden) continue;
      const char32_t first = letters_[token.start], last = letters_[token.end - 1];
      if (first == U'[') {
        hide_bracketed_citation();
      } else if (last == U'.') {
        token.end - token.start == 1 ? revise_lone_stop() : revise_abbreviation();
      } else if (token.has_inner_stop) {
        revise_inner_stop();
      } else if (last >= 0xB2) {
        revise_superscript();
      }
    }
    if (copied_ > 0) revised_.insert(revised_.end(), tokens_.begin() + copied_, tokens_.end());
    return std::move(revised_);
  }

 private:
  // Counted from the token in hand. Empty beyond the text or a sure break.
  Text word(int offset) const {
    const Position at = at_ + offset;
    const bool is_there =
        0 <= at && at < count_of(tokens_) && (offset == 0 || tokens_[at + (offset < 0)].line_ends < 2);
    return is_there ? text_of(tokens_[at], letters_) : Text{};
  }
  bool is_spaced(int offset) const { return word(offset).empty() || (tokens_[at_ + offset].flags & kSpaced); }

  // Puts the parts in place of the tokens from `first` to the one in hand.
  void replace(Position first, std::initializer_list<Token> parts) {
    if (first < copied_) return;
    revised_.insert(revised_.end(), tokens_.begin() + copied_, tokens_.begin() + first);
    for (const Token& part : parts) {
      if (part.start < part.end) revised_.push_back(part);
    }
    copied_ = at_ + 1;
  }

  // Cuts the token in hand around [start, end). What follows that gets the flags.
  void cut_around(Position start, Position end, std::uint8_t flags) {
    const Token whole = tokens_[at_];
    replace(at_, {{whole.start, whole.start + start, whole.flags, whole.line_ends},
                  {whole.start + start, whole.start + end, 0, 0},
                  {whole.start + end, whole.end, flags, 0}});
  }

  // [3] or [3, 4] or [note 1] or [citation needed]
  void hide_bracketed_citation() {
    const bool is_request = word(2) == U"needed" && word(3) == U"]";
    int end = is_request ? 3 : 1 + (word(1) == U"note");
    const auto is_part = [](Text part) { return (is_number(part) && part.size() < 4) || is_citation(part); };
    if (!is_request && !is_part(word(end))) return;
    while (is_part(word(end)) || (word(end).size() == 1 && is_among(word(end)[0], U",;-–"))) ++end;
    if (word(end) != U"]") return;
    for (Token& token : tokens_.subspan(at_, end + 1)) token.flags |= kHidden;
  }

  // lungs¹² and lungs†, but not km² or 10³.
  void revise_superscript() {
    const Text own = word(0);
    Position start = count_of(own);
    while (start > 0 && (is_superscript(own[start - 1]) || is_among(own[start - 1], U"†‡"))) --start;
    if (start == 0 && !is_spaced(0) && word(-1) != U"⁻") tokens_[at_].flags |= kHidden;
    if (start < 4 || start == count_of(own) || !has(own[start - 1], kLetter)) return;
    cut_around(start, start, kHidden);
  }

  // lungs.12 and view.I, but not syslog.1 before a word in lower case, or view.py.
  void revise_inner_stop() {
    const Text own = word(0);
    const auto stop = static_cast<Position>(own.find(U'.'));
    const Text before = own.substr(0, stop), after = own.substr(stop + 1);
    const bool may_end = stop == 0
                             ? !is_spaced(0) && is_among(letter_at(word(-1), 0), U")”\"")
                             : stop > 2 && has(before[0], kLetter) && is_lower_word(before.substr(1)) &&
                                   !kClippedWords.holds_in_any_case(before) && !kAbbreviations.holds(before);
    if (!may_end || after.empty()) return;
    const bool is_last = word(1).empty() || (is_spaced(1) && has(word(1)[0], kUpper));
    if ((is_citation(after) && is_last) || is_superscript(after[0]))
      return cut_around(stop, stop + 1, kHidden);
    // The shortest of these words are also the ends of domain names.
    const bool is_opener = after == U"I" || after == U"A" || after == U"i" || after == U"we" ||
                           after == U"he" || (after == U"it" && (word(1) == U"is" || word(1) == U"was")) ||
                           (after.size() > 2 && opens_sentence(after));
    const bool goes_on = !word(1).empty() && (is_spaced(1) ? !is_mark(word(1)) : is_among(word(1)[0], U"'’"));
    if (is_opener && goes_on) cut_around(stop, stop + 1, kStartsSentence);
  }

  void revise_lone_stop() {
    const Text before = word(-1), next = word(1);
    if (is_spaced(0) || next.empty() || before.empty() || !is_ascii_letter(before[0])) return;
    if (!is_spaced(1)) {  // view.Then, but not System.Console or java.lang.String
      const bool is_prose =
          is_lower_word(before) && is_lower_word(next.substr(1)) && is_spaced(2) && is_lower_word(word(2));
      if (has(next[0], kUpper) && (is_prose || kOpeners.holds(next)))
        tokens_[at_ + 1].flags |= kStartsSentence;
    } else if (tokens_[at_ + 1].line_ends == 0 && is_abbreviated(before, next)) {
      Token joined = tokens_[at_ - 1];
      joined.end = tokens_[at_].end;
      replace(at_ - 1, {joined});
    }
  }

  // For a word that is not always an abbreviation, with the stop after it in hand.
  bool is_abbreviated(Text stem, Text next) const {
    if (!is_number(next) && !has(next[0], kLower)) return false;
    if (stem.size() > 6 || !std::ranges::all_of(stem, is_ascii_letter) || !is_spaced(-1) ||
        is_function_word(stem))
      return false;
    const bool is_listed = kClippedWords.holds_in_any_case(stem);
    const bool has_no_vowel = stem.find_first_of(U"aeiouyAEIOUY") == Text::npos && !has(stem.back(), kUpper);
    if (is_number(next)) {
      // Art. 5 of the treaty, but not: We met Tom. 5 people came.
      const bool is_label = stem.size() <= 4 && has(stem[0], kUpper) && has(stem.back(), kLower) &&
                            (is_mark(word(2)) || kConnectives.holds(word(2)) || is_mark(word(-2)));
      return ((is_listed || has_no_vowel) && !is_number(word(-2))) || is_label;
    }
    if (kPronouns.holds(next) || (opens_sentence(next) && !kSmallWords.holds(next)) ||
        kDeterminers.holds(next))
      return false;
    if (is_listed) return true;
    if (!begins_with_capital()) return has_no_vowel && is_number(word(-2));
    // A writer who begins with a capital and ends with a stop would not begin a sentence in lower case.
    const bool is_inside_phrase =
        is_mark(word(-2)) || is_number(word(-2)) || kDeterminers.holds_in_any_case(word(-2));
    return has_no_vowel || (is_inside_phrase && stem.size() <= 5 && !opens_sentence(next) &&
                            !word(-2).empty() && ends_with_stop());
  }

  bool begins_with_capital() const {
    int first = -1;
    while (first > -kLongestSentence && !word(first - 1).empty() && !is_stop(word(first - 1))) --first;
    return has(word(first)[0], kUpper);
  }

  // And with no other sentence in lower case right after.
  bool ends_with_stop() const {
    int last = 1;
    while (last < kLongestSentence && !word(last).empty() && !is_stop(word(last))) ++last;
    return is_stop(word(last)) && last > 2 && !has(letter_at(word(last + 1), 0), kLower);
  }

  // Parts the stop from `fig.` or `D.` where it ends a sentence.
  void revise_abbreviation() {
    const Text stem = word(0).substr(0, word(0).size() - 1), next = word(1), before = word(-1);
    const bool is_capitalised =
        has(letter_at(next, 0), kUpper) && (next == U"I" || has(letter_at(next, 1), kLower));
    bool ends = kBeforeNumbers.holds(stem) && (is_capitalised || next.empty());
    if (stem.size() == 1 && has(stem[0], kUpper) && is_capitalised &&
        !kTitles.holds(next.substr(0, next.size() - 1))) {
      // An initial follows a name, a verb or a function word, and few surnames end as common nouns and
      // adverbs do.
      const bool follows_noun =
          is_lower_word(before) && before.size() > 3 && !is_function_word(before) && !before.ends_with(U"ed");
      const bool is_common =
          next.ends_with(U"s") || next.ends_with(U"ly") || next.ends_with(U"ion") || next.ends_with(U"ing");
      const bool is_label =
          kLettered.holds_in_any_case(before) || (follows_noun && is_common && is_among(stem[0], U"ABCDXYZ"));
      ends = is_label || (kOpeners.holds(next) && is_lower_word(before));
    }
    if (ends) cut_around(count_of(stem), count_of(stem) + 1, 0);
  }

  Text letters_;
  std::span<Token> tokens_;
  Position at_ = 0, copied_ = 0;  // the tokens before `copied_` are in `revised_`
  std::vector<Token> revised_;
};

}  // namespace

void revise_stops(Text letters, std::vector<Token>& tokens) {
  if (std::vector<Token> revised = Reviser(letters, tokens).revise(); !revised.empty()) tokens.swap(revised);
}

}  // namespace pychunk
