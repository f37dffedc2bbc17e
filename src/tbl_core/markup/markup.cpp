// Skips what is surely markup in prose: list markers, emphasis, links, tags. A word is never skipped.
#include "markup/html.hpp"

namespace pychunk {
namespace {

constexpr Position kNotFound = LookAhead::kNotFound, kLongestSpan = 1000, kFullLine = 50;
constexpr char32_t kEscape = 0x1B;

bool is_blank(char32_t letter) { return letter == U' ' || letter == U'\t' || letter == 0xA0; }
bool is_line_end(char32_t letter) { return letter == U'\n' || letter == U'\r'; }

constexpr std::array<bool, 128> kMayBeMarkup = [] {
  std::array<bool, 128> may{};
  for (const char letter : std::string_view("\n\r<&*_~`[!|\x1b")) may[letter] = true;
  return may;
}();

class Stripper {
 public:
  Stripper(Text text, PlainText& plain) : text_(text), plain_(plain), ahead_(text) {}

  void strip() {
    start_line();
    while (at_ < count_of(text_)) {
      while (!closers_.empty() && closers_.back().start <= at_) {
        at_ = std::max(at_, closers_.back().end);
        closers_.pop_back();
      }
      const Position limit = closers_.empty() ? count_of(text_) : closers_.back().start;
      copy_to(run_end(text_.substr(0, limit), at_,
                      [](char32_t letter) { return letter > 127 || !kMayBeMarkup[letter]; }));
      if (at_ < limit && !read_markup(limit)) copy_to(at_ + 1);
    }
  }

 private:
  char32_t letter(Position at) const { return letter_at(text_, at); }
  Position same_end(Position at) const {
    return run_end(text_, at, [first = letter(at)](char32_t other) { return other == first; });
  }
  Position line_end(Position at) const {
    return run_end(text_, at, [](char32_t other) { return !is_line_end(other); });
  }

  void copy_to(Position end) {
    plain_.copy(text_, at_, end);
    at_ = end;
  }

  bool replace(std::optional<Replacement> found) {
    if (!found) return false;
    plain_.add(found->letter, found->second_letter, at_, found->end);
    at_ = found->end;
    return true;
  }

  // Skips up to `content` now, and `closer` once it is reached.
  bool enclose(Position content, PlainText::Range closer) {
    closers_.push_back(closer);
    at_ = content;
    return true;
  }

  bool read_markup(Position limit) {
    const char32_t first = text_[at_];
    if (is_line_end(first)) return join_broken_word() || end_line();
    if (first == kEscape) return skip_terminal_code();
    if (first == U'<') return replace(evident_tag_at(text_, at_, ahead_));
    if (first == U'&') return replace(reference_at(text_, at_, true));
    if (first == U'|') return is_table_row_ && replace({{at_ + 1, kBreak}});
    limit = std::min<std::int64_t>(limit, std::int64_t{at_} + kLongestSpan);
    if (first == U'[' || first == U'!') return read_link(at_ + (first == U'!'), limit);
    if (!read_enclosed(limit)) copy_to(same_end(at_));
    return true;
  }

  // *emphasis* of any kind, and `code`.
  bool read_enclosed(Position limit) {
    const char32_t mark = text_[at_];
    const Position content = same_end(at_), width = content - at_;
    const bool opens =
        mark == U'`' ? !has(letter(content), kSpace)
                     : has(letter(content), kWordCharacter) || is_among(letter(content), U"\"“'‘([`*~$#@");
    if (!opens || width > 3 || (mark == U'~' && width != 2) || is_alphanumeric(letter(at_ - 1))) return false;
    const Position close = ahead_.find(content + 1, limit, [&](Position at) {
      if (text_[at] == U'\n' && is_line_end(letter(at + 1))) return true;
      return text_[at] == mark && text_[at - 1] != mark && !has(text_[at - 1], kSpace) &&
             same_end(at) == at + width && !is_alphanumeric(letter(at + width));
    });
    if (close == kNotFound || text_[close] != mark) return false;
    if (mark == U'`') {
      plain_.copy(text_, content, close);
      at_ = close + width;
      return true;
    }
    const bool is_name =
        width == 2 && mark == U'_' && text_.substr(content, close - content).find(U' ') == Text::npos;
    return !is_name && enclose(content, {close, close + width});  // __init__
  }

  // [words](target)
  bool read_link(Position open, Position limit) {
    if (letter(open) != U'[' || has(letter(open - 1), kWordCharacter)) return false;
    const auto partner = [&](Position from, Position to, char32_t closer) {
      int depth = 0;
      return ahead_.find(from, to, [&](Position at) {
        return (depth += (text_[at] == text_[from]) - (text_[at] == closer)) == 0;
      });
    };
    const Position close = partner(open, limit, U']');
    if (close == kNotFound || letter(close + 1) != U'(') return false;
    const Position end = partner(close + 1, closers_.empty() ? count_of(text_) : closers_.back().start, U')');
    if (end == kNotFound) return false;
    const Text target = text_.substr(close + 2, end - close - 2),
               address = target.substr(0, target.find(U" \""));
    const bool is_address =
        address.find_first_of(U"/.#:") != Text::npos && address.find_first_of(U" \n") == Text::npos;
    return is_address && enclose(open + 1, {close, end + 1});
  }

  // One that sets a colour or moves the cursor, or either end of a link.
  bool skip_terminal_code() {
    Position end = at_ + 2;
    if (letter(at_ + 1) == U'[') {
      end = run_end(text_, end, [](char32_t other) { return U'0' <= other && other <= U'?'; });
      if (!is_ascii_letter(letter(end))) return false;
    } else if (text_.substr(at_ + 1).starts_with(U"]8;")) {
      end = run_end(text_, end, [](char32_t other) { return other > U' '; });
      if (letter(end) == kEscape) ++end;
      if (!is_among(letter(end), U"\a\\")) return false;
    } else if (!text_.substr(at_ + 1).starts_with(U"(B")) {
      return false;
    }
    at_ = end + 1;
    return true;
  }

  // At the end of a line of print such as `the temper-`, but not of `pre-` before `and post-war`.
  bool join_broken_word() {
    Position hyphen = at_ - 1;
    while (is_blank(letter(hyphen))) --hyphen;
    if (!is_among(letter(hyphen), U"-\u2010\u00AD") || !has(letter(hyphen - 1), kLetter | kMark) ||
        stands_alone_)
      return false;
    const Position next = run_end(text_, at_ + 1 + (text_.substr(at_).starts_with(U"\r\n")), is_blank);
    const Text rest = text_.substr(next, run_end(text_, next, is_alphanumeric) - next);
    const bool is_list_marker = is_among(letter(next + count_of(rest)), U".)") && rest.size() == 1;
    const Position kept = plain_.size() - (at_ - hyphen);
    if (rest.empty() || is_list_marker || rest == U"and" || rest == U"or" || rest == U"to" || kept < 0 ||
        plain_.starts[kept] != hyphen)
      return false;
    plain_.truncate(kept + 1);
    plain_.line_hyphens.push_back(kept);
    line_start_ = at_ = next;
    return true;
  }

  bool end_line() {
    const bool was_full = at_ - line_start_ >= kFullLine && has(letter(at_ - 1), kWordCharacter);
    const bool was_empty = run_end(text_, line_start_, is_blank) >= at_;
    if (stands_alone_) replace({{at_, kBreak}});
    copy_to(at_ + 1 + (text_[at_] == U'\r' && letter(at_ + 1) == U'\n'));
    start_line(was_full, was_empty);
    return true;
  }

  void start_line(bool may_be_wrapped = false, bool follows_gap = true) {
    line_start_ = at_;
    stands_alone_ = is_table_row_ = false;
    Position start = run_end(text_, at_, is_blank);
    if (follows_gap && start == at_ && !is_line_end(letter(start))) is_in_list_ = false;
    if (letter(start) == U'>' &&
        (is_blank(letter(same_end(start))) || is_line_end(letter(same_end(start))))) {
      start = run_end(text_, start, [](char32_t other) { return other == U'>' || is_blank(other); });
      replace({{start, is_in_quote_ ? U' ' : kBreak}});
      is_in_quote_ = true;
    } else {
      is_in_quote_ = false;
    }
    if (!read_block(start)) read_list_marker(start, may_be_wrapped && !is_in_list_);
  }

  // A fence, a rule, a heading or a row of a table.
  bool read_block(Position start) {
    const char32_t first = letter(start);
    if (!is_among(first, U"`~-=*_|:+#")) return false;
    const Position marks_end = same_end(start);
    if ((first == U'`' || first == U'~') && marks_end - start >= 3) {
      const Text rest = text_.substr(marks_end, line_end(marks_end) - marks_end);
      if (rest.find(first) != Text::npos) return false;
      stands_alone_ = true;
      return replace({{marks_end, kBreak}});
    }
    const Position end =
        run_end(text_, start, [](char32_t other) { return is_among(other, U"-=*_~|:+# \t"); });
    if (end - start >= 3 && (end == count_of(text_) || is_line_end(text_[end])))
      return replace({{end, kBreak}});
    is_table_row_ = first == U'|';
    stands_alone_ = is_table_row_ || (first == U'#' && marks_end - start <= 6 && is_blank(letter(marks_end)));
    return stands_alone_ && replace({{marks_end, kBreak}});
  }

  // - or 1. or 2.1 or (a), and then perhaps [x]
  void read_list_marker(Position start, bool may_be_wrapped) {
    Position end = start + 1;
    if (!is_among(letter(start), U"-*+–·") && !(is_picture(letter(start)) && letter(start) < 0x2800)) {
      const Position first = start + (letter(start) == U'(');
      end = run_end(text_, first, is_ascii_digit);
      if (end == first) end += is_ascii_letter(letter(first));
      if (end == first) return;
      if (end == first + 1 && is_among(text_[first], U"ivx"))
        end = run_end(text_, first, [](char32_t other) { return is_among(other, U"ivx"); });
      while (letter(end) == U'.' && is_ascii_digit(letter(end + 1)) && end - first < 6)
        end = run_end(text_, end + 1, is_ascii_digit);
      const bool has_dot = letter(end) == U'.' && first == start && !is_ascii_upper(text_[first]);
      const bool is_year = run_end(text_, first, is_ascii_digit) - first > 3;
      if (!(has_dot || letter(end) == U')') || is_year || (may_be_wrapped && text_[first] != U'1')) return;
      ++end;
    }
    if (!is_blank(letter(end))) return;
    const Text box = text_.substr(end + 1, 4);
    is_in_list_ = replace({{start, kBreak}});
    add_list_marker(end);
    if (box == U"[ ] ") replace({{end + 4, U' '}});
    if (box == U"[x] " || box == U"[X] ") {
      copy_to(end + 1);
      add_list_marker(end + 4);
    }
  }

  void add_list_marker(Position end) {
    plain_.list_markers.push_back({plain_.size(), plain_.size() + (end - at_)});
    copy_to(end);
  }

  Text text_;
  PlainText& plain_;
  LookAhead ahead_;
  Position at_ = 0, line_start_ = 0;
  std::vector<PlainText::Range> closers_;  // the nearest last
  bool stands_alone_ = false, is_table_row_ = false, is_in_list_ = false, is_in_quote_ = false;
};

}  // namespace

void strip_markup(Text text, Markup markup, PlainText& plain) {
  plain.clear();
  if (markup == Markup::kNone) return plain.copy(text, 0, count_of(text));
  if (markup == Markup::kHtml) return read_page(text, plain);
  Stripper(text, plain).strip();
}

}  // namespace pychunk
