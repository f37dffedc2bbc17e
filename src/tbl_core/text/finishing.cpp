#include "text/finishing.hpp"

#include <utility>

#include "text/english.hpp"

namespace pychunk {
namespace {

bool is_possessive(std::string_view word) {
  if (word.ends_with('s') || word.ends_with('S')) word.remove_suffix(1);
  return word == "'" || word == "’" || word == "´" || word == "`";
}

struct Range {
  Position start, end;
};

// The marks are those of the tokens with the flag kPairMark.
class Pairs {
 public:
  explicit Pairs(TokenColumns tokens) : tokens_(tokens) {}

  // The parts that are left of a chunk. It may grow, but not to the left of `free`.
  std::vector<Range> balanced(Range chunk, Position free) const {
    const auto next = std::ranges::upper_bound(tokens_.sentences.offsets, chunk.start);
    const Range sentence{next[-1], *next};
    std::vector<Position> open, loose;
    for (Position at = chunk.start; at < chunk.end; ++at) {
      if (!is_mark(at)) continue;
      if (!open.empty() && closes(at, open.back())) {
        open.pop_back();
      } else if (opens(at)) {
        open.push_back(at);
      } else if (open.empty() && loose.empty() && at + 1 < chunk.end &&
                 chunk.start > std::max(free, sentence.start) && is_mark(chunk.start - 1) &&
                 opens(chunk.start - 1) && closes(at, chunk.start - 1)) {
        --chunk.start;
      } else if (!is_inch_mark(at, sentence.start)) {
        loose.push_back(at);
        loose.insert(loose.end(), open.begin(), open.end());  // no pair may lie around a cut
        open.clear();
      }
    }
    for (; !open.empty() && open.back() > chunk.start && chunk.end < sentence.end && is_mark(chunk.end) &&
           closes(chunk.end, open.back());
         open.pop_back())
      ++chunk.end;
    loose.insert(loose.end(), open.begin(), open.end());
    std::ranges::sort(loose);
    return parts_between(chunk, loose);
  }

 private:
  static constexpr Position kLongestQuotation = 60;

  bool is_mark(Position at) const { return (tokens_.flags[at] & (kPairMark | kHidden)) == kPairMark; }

  bool opens(Position at) const {
    const std::string_view mark = tokens_.words[at];
    return mark == "\"" ? tokens_.flags[at] & kOpening
                        : std::string_view("( [ { “ „ « ``").find(mark) != mark.npos;
  }

  bool closes(Position at, Position opener) const {
    const std::string_view mark = tokens_.words[at], first = tokens_.words[opener];
    if (first.size() == 1 && first != "\"") return mark == (first == "(" ? ")" : first == "[" ? "]" : "}");
    if (first == "«") return mark == "»";
    return mark == "”" || mark == "''" || (mark == "\"" && (first == "\"" || !opens(at))) ||
           (mark == "“" && first == "„");
  }

  // As in 24" screen, unless a quotation is waiting to be closed.
  bool is_inch_mark(Position at, Position sentence_start) const {
    const std::string_view mark = tokens_.words[at];
    if ((mark != "\"" && mark != "”" && mark != "''") || at == sentence_start ||
        (tokens_.flags[at] & kSpaced))
      return false;
    const std::string_view number = tokens_.words[at - 1];
    if (number.empty() || !is_ascii_digit(number.back())) return false;
    for (Position before = at - 1; before >= std::max(sentence_start, at - kLongestQuotation); --before) {
      if (is_mark(before) && opens(before) && closes(at, before)) return false;
      if (tokens_.words[before] == mark) break;
    }
    return true;
  }

  // A part that is cut off is kept if it says anything, unlike the `a` of `a "smart watch`.
  std::vector<Range> parts_between(Range chunk, std::vector<Position>& marks) const {
    if (marks.empty()) return {chunk};
    std::vector<Range> parts;
    marks.push_back(chunk.end);
    for (const Position mark : marks) {
      const Position start = std::exchange(chunk.start, mark + 1);
      if (start == mark) continue;
      std::u32string word;
      append_decoded(tokens_.words[start], word);
      const bool is_empty = std::ranges::none_of(word, is_alphanumeric) ||
                            is_possessive(tokens_.words[start]) ||
                            (mark != marks.back() && english::kDeterminers.holds_in_any_case(word));
      if (mark > start + 1 || !is_empty) parts.push_back({start, mark});
    }
    return parts;
  }

  TokenColumns tokens_;
};

}  // namespace

void finish_chunks(TokenColumns tokens, std::span<const Position> visible, const ScoredSpans& found,
                   std::span<const Id> label_flags, ScoredSpans& finished) {
  Position done = 0;  // where the chunk before ends
  bool is_kept = false, is_joinable = false;
  const auto add = [&](Range chunk, Count span) {
    const Id label = found.spans.labels[span];
    const bool may_join = label_flags[label] & kJoinsPossessives;
    const bool joins = may_join && is_joinable && chunk.start == done && is_possessive(tokens.words[done]) &&
                       !std::ranges::binary_search(tokens.sentences.offsets, done);
    if (joins && is_kept) {
      finished.spans.ends.back() = chunk.end;
      finished.confidence.back() = std::min(finished.confidence.back(), found.confidence[span]);
    } else if (!joins && (is_kept = label_flags[label] & kKept)) {
      finished.spans.add(chunk.start, chunk.end, label);
      finished.confidence.push_back(found.confidence[span]);
    }
    done = chunk.end;
    is_joinable = may_join;
  };
  for (Count span = 0; span < found.spans.size(); ++span) {
    for (Position at = found.spans.starts[span], end = found.spans.ends[span]; at < end;) {
      Range part{visible[at], visible[at] + 1};
      int flags = tokens.flags[part.start];
      for (++at; at < end && visible[at] == part.end && !(tokens.flags[part.end] & kAfterOmission); ++at)
        flags |= tokens.flags[part.end++];
      part.start = std::max(part.start, done);  // the chunk before may have taken a mark in
      if (part.start >= part.end) continue;
      if (flags & kPairMark) {
        for (const Range balanced : Pairs(tokens).balanced(part, done)) add(balanced, span);
      } else {
        add(part, span);
      }
    }
  }
}

}  // namespace pychunk
