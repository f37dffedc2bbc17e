// Reads a page in one pass, by the tokenising rules of HTML5 (section 13.2.5 of the living standard).
#include <functional>
#include <utility>

#include "markup/html.hpp"
#include "util/word_set.hpp"

namespace pychunk {
namespace {

// These hold no tags. A reader is shown the content of the second kind.
const WordSet kRawText(U"iframe noembed noframes script style xmp");
const WordSet kShownText(U"textarea title");
// These hold markup, but no prose. One that is never closed hides nothing.
constexpr Text kNotProse[] = {U"code", U"pre", U"svg", U"template"};

bool is_html_space(char32_t letter) { return letter <= U' ' && is_among(letter, U" \t\n\f\r"); }
bool ends_name(char32_t letter) { return is_html_space(letter) || letter == U'/' || letter == U'>'; }

class PageReader {
 public:
  PageReader(Text text, PlainText& plain) : text_(text), plain_(plain) {}

  void read() {
    while (at_ < size()) {
      read_text(find(U"<", at_));
      if (at_ < size()) read_markup();
    }
  }

 private:
  Position size() const { return count_of(text_); }
  char32_t letter(Position at) const { return letter_at(text_, at); }
  Position find(Text wanted, Position from) const {
    return static_cast<Position>(std::min(text_.find(wanted, from), text_.size()));
  }
  bool has_name_at(Position at, Text name) const {
    const Text found = text_.substr(std::min(at, size()), name.size());
    return std::ranges::equal(found, name, {}, ascii_lower, ascii_lower) &&
           ends_name(letter(at + count_of(name)));
  }

  void replace(Replacement found) {
    found.end = std::min(found.end, size());
    plain_.add(found.letter, found.second_letter, at_, found.end);
    at_ = found.end;
  }

  // Line breaks and tabs in the source are only spaces.
  void read_text(Position end) {
    const Position first = plain_.size();
    while (at_ < end) {
      const Position sign = run_end(text_.substr(0, end), at_, [](char32_t other) { return other != U'&'; });
      plain_.copy(text_, at_, sign);
      at_ = sign;
      if (at_ < end) replace(reference_at(text_, at_, false).value_or(Replacement{at_ + 1, U'&'}));
    }
    std::replace_if(plain_.letters.begin() + first, plain_.letters.end(), is_html_space, U' ');
  }

  void read_markup() {
    const char32_t second = letter(at_ + 1);
    const bool closes = second == U'/';
    if (is_ascii_letter(letter(at_ + 1 + closes))) return read_tag(closes);
    if (text_.substr(at_).starts_with(U"<!--")) return replace({comment_end(at_ + 4), 0});
    // A doctype, a processing instruction, and Word's <![if ...]> all end at the first bracket.
    if (second == U'!' || second == U'?' || (closes && at_ + 2 < size()))
      return replace({find(U">", at_) + 1, 0});
    replace({at_ + 1, U'<'});
  }

  Position comment_end(Position content) const {
    for (Position close = find(U">", content); close < size(); close = find(U">", close + 1)) {
      const Text before = text_.substr(content - 2, close - content + 2);
      if (before.ends_with(U"--") || (before.ends_with(U"--!") && before.size() > 4)) return close + 1;
    }
    return size();
  }

  struct TagEnd {
    Position end;
    bool closes_itself;
  };

  // Any character may be in an attribute's name. Quotation marks count only where a value starts.
  TagEnd tag_end(Position at) const {
    while (at < size() && text_[at] != U'>') {
      if (text_[at] == U'/' && letter(at + 1) == U'>') return {at + 2, true};
      if (ends_name(text_[at++])) continue;
      at = run_end(text_, at, [](char32_t other) { return !ends_name(other) && other != U'='; });
      at = run_end(text_, at, is_html_space);
      if (letter(at) != U'=') continue;
      at = run_end(text_, at + 1, is_html_space);
      const bool is_quoted = letter(at) == U'"' || letter(at) == U'\'';
      at = is_quoted
               ? find(text_.substr(at, 1), at + 1) + 1
               : run_end(text_, at, [](char32_t other) { return !is_html_space(other) && other != U'>'; });
    }
    return {at + 1, false};
  }

  void read_tag(bool closes) {
    const Position start = at_ + 1 + closes;
    const Text name = text_.substr(start, run_end(text_, start, std::not_fn(ends_name)) - start);
    const auto [end, closes_itself] = tag_end(start + count_of(name));
    const Element element = element_named(name);
    const bool has_hidden = !closes_itself && hide_if_not_prose(name, closes);
    replace({end, has_hidden && element != Element::kBlock ? kOmission
                                                           : stand_in_for(element, closes, text_, end)});
    // HTML5 ignores the slash of <script/>, but then a page of XHTML would lose all its text.
    if (closes || closes_itself) return;
    if (kRawText.holds_in_any_case(name)) at_ = raw_text_end(name);
    if (kShownText.holds_in_any_case(name)) read_text(raw_text_end(name));
    if (equals_ignoring_case(name, U"plaintext")) plain_.copy(text_, std::exchange(at_, size()), size());
  }

  // At the end tag of such an element, takes back all that was read since its start tag.
  bool hide_if_not_prose(Text name, bool closes) {
    const Text* kind =
        std::ranges::find_if(kNotProse, [&](Text own) { return equals_ignoring_case(name, own); });
    if (kind == std::end(kNotProse)) return false;
    std::vector<Position>& starts = open_[kind - kNotProse];
    if (!closes) starts.push_back(plain_.size());
    if (!closes || starts.empty()) return false;
    plain_.truncate(starts.back());
    starts.pop_back();
    for (std::vector<Position>& inner : open_) {
      while (!inner.empty() && inner.back() > plain_.size()) inner.pop_back();
    }
    return true;
  }

  // Inside a comment in a script, `<script>` makes the next `</script>` part of the script.
  Position raw_text_end(Text name) const {
    const bool is_script = equals_ignoring_case(name, U"script");
    bool is_in_comment = false, is_nested = false;
    for (Position at = at_; at < size(); ++at) {
      if (text_[at] == U'>' && is_in_comment && text_.substr(at - 2, 2) == U"--")
        is_in_comment = is_nested = false;
      if (text_[at] != U'<') continue;
      if (letter(at + 1) == U'/' && has_name_at(at + 2, name) && !std::exchange(is_nested, false)) return at;
      is_nested |= is_in_comment && has_name_at(at + 1, name);
      is_in_comment |= is_script && text_.substr(at).starts_with(U"<!--");
    }
    return size();
  }

  Text text_;
  PlainText& plain_;
  Position at_ = 0;
  std::vector<Position> open_[std::size(kNotProse)];  // where each began in the plain text
};

}  // namespace

void read_page(Text text, PlainText& plain) { PageReader(text, plain).read(); }

}  // namespace pychunk
