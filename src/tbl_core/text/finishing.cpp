#include "text/finishing.hpp"

namespace pychunk {
namespace {

bool is_possessive(std::string_view word) {
  if (word.ends_with('s') || word.ends_with('S')) word.remove_suffix(1);
  return word == "'" || word == "’" || word == "´" || word == "`";
}

}  // namespace

void finish_chunks(TokenColumns tokens, std::span<const Position> visible, const ScoredSpans& found,
                   std::span<const Id> label_flags, ScoredSpans& finished) {
  const auto is_cut_before = [&](Position at) {
    return visible[at] != visible[at - 1] + 1 || (tokens.flags[visible[at]] & kAfterOmission);
  };
  Position joinable_end = -1;
  bool is_kept = false;  // of the chunk before
  for (Count span = 0; span < found.spans.size(); ++span) {
    const Id label = found.spans.labels[span];
    const bool may_join = label_flags[label] & kJoinsPossessives;
    for (Position first = found.spans.starts[span], last; first < found.spans.ends[span]; first = last + 1) {
      for (last = first; last + 1 < found.spans.ends[span] && !is_cut_before(last + 1);) ++last;
      const Position start = visible[first], end = visible[last] + 1;
      const bool joins = may_join && start == joinable_end && is_possessive(tokens.words[start]) &&
                         !std::ranges::binary_search(tokens.sentences.offsets, start);
      if (joins && is_kept) {
        finished.spans.ends.back() = end;
        finished.sureness.back() = std::min(finished.sureness.back(), found.sureness[span]);
      } else if (!joins && (is_kept = label_flags[label] & kKept)) {
        finished.spans.add(start, end, label);
        finished.sureness.push_back(found.sureness[span]);
      }
      joinable_end = may_join ? end : -1;
    }
  }
}

}  // namespace pychunk
