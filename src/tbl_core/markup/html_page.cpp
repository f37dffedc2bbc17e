// Reads a page in one pass, by the tokenising rules of HTML5 (section 13.2.5 of the living standard).
#include <functional>
#include <map>
#include <utility>

#include "markup/html.hpp"
#include "util/word_set.hpp"

namespace pychunk {
namespace {

// These hold no tags. A reader is shown the content of the second kind.
const WordSet kRawText(U"iframe noembed noframes script style xmp");
const WordSet kShownText(U"textarea title");
// These hold markup, but no prose. One that is never closed hides nothing.
const WordSet kNotProse(U"code pre svg template");

bool is_html_space(char32_t letter) { return letter <= U' ' && is_among(letter, U" \t\n\f\r"); }
bool ends_name(char32_t letter) { return is_html_space(letter) || letter == U'/' || letter == U'>'; }

struct OpenElement {
  Position tag;    // in the page
  Position start;  // in the plain text
  bool is_hidden;
};

struct TakenBack {
  Position first_tag, last_tag;
};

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
    bool is_hidden;
  };

  static bool hides(Text attribute, Text value) {
    if (equals_ignoring_case(attribute, U"hidden")) return value.find(U"until-found") == Text::npos;
    if (!equals_ignoring_case(attribute, U"style")) return false;
    std::u32string style;
    for (const char32_t own : value) {
      if (!is_html_space(own)) style += ascii_lower(own);
    }
    return style.find(U"display:none") != Text::npos || style.find(U"visibility:hidden") != Text::npos;
  }

  // Any character may be in an attribute's name. Quotation marks count only where a value starts.
  TagEnd tag_end(Position at) const {
    bool is_hidden = false;
    while (at < size() && text_[at] != U'>') {
      if (text_[at] == U'/' && letter(at + 1) == U'>') return {at + 2, true, is_hidden};
      const Position start = at++;
      if (ends_name(text_[start])) continue;
      at = run_end(text_, at, [](char32_t other) { return !ends_name(other) && other != U'='; });
      const Text attribute = text_.substr(start, at - start);
      const Position value = at = run_end(text_, at, is_html_space);
      if (letter(at) == U'=') {
        at = run_end(text_, at + 1, is_html_space);
        const bool is_quoted = letter(at) == U'"' || letter(at) == U'\'';
        at = is_quoted
                 ? find(text_.substr(at, 1), at + 1) + 1
                 : run_end(text_, at, [](char32_t other) { return !is_html_space(other) && other != U'>'; });
      }
      is_hidden |= hides(attribute, text_.substr(value, at - value));
    }
    return {at + 1, false, is_hidden};
  }

  void read_tag(bool closes) {
    const Position start = at_ + 1 + closes;
    const Text name = text_.substr(start, run_end(text_, start, std::not_fn(ends_name)) - start);
    const auto [end, closes_itself, is_hidden] = tag_end(start + count_of(name));
    const Element element = element_named(name);
    const bool has_hidden = !closes_itself && hide_if_not_prose(name, closes, is_hidden);
    replace({end, has_hidden && element != Element::kBlock ? kOmission
                                                           : stand_in_for(element, closes, text_, end)});
    // HTML5 ignores the slash of <script/>, but then a page of XHTML would lose all its text.
    if (closes || closes_itself) return;
    if (kRawText.holds_in_any_case(name)) at_ = raw_text_end(name);
    if (kShownText.holds_in_any_case(name)) read_text(raw_text_end(name));
    if (equals_ignoring_case(name, U"plaintext")) plain_.copy(text_, std::exchange(at_, size()), size());
  }

  // At the end tag of an element that is hidden or holds no prose, takes back all that was read inside it.
  bool hide_if_not_prose(Text name, bool closes, bool is_hidden) {
    if (!closes) is_hidden |= kNotProse.holds_in_any_case(name);
    if (open_.empty() && (closes || !is_hidden)) return false;
    std::u32string key(name);
    std::ranges::transform(key, key.begin(), ascii_lower);
    const auto found = open_.find(key);
    if (!closes) {
      if (is_hidden || found != open_.end()) open_[key].push_back({at_, plain_.size(), is_hidden});
      return false;
    }
    if (found == open_.end()) return false;
    const OpenElement element = found->second.back();
    found->second.pop_back();
    if (found->second.empty()) open_.erase(found);
    // One that began inside what another has taken back hides nothing more.
    const auto later = std::ranges::upper_bound(taken_back_, element.tag, {}, &TakenBack::last_tag);
    if (!element.is_hidden || (later != taken_back_.end() && later->first_tag < element.tag)) return false;
    plain_.truncate(element.start);
    taken_back_.erase(later, taken_back_.end());
    taken_back_.push_back({element.tag, at_});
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
  std::map<std::u32string, std::vector<OpenElement>> open_;  // by name, from the first that hides
  std::vector<TakenBack> taken_back_;
};

}  // namespace

void read_page(Text text, PlainText& plain) { PageReader(text, plain).read(); }

}  // namespace pychunk
