#include "treebanks/phrases.hpp"

#include "util/utf8.hpp"

namespace pychunk::treebanks {
namespace {

// [the mill] ['s wheel] becomes [the mill 's] [wheel].
std::vector<Range> marker_with_owner(const Phrases& phrases) {
  std::vector<Range> nps;
  for (auto [start, end] : phrases.base_nps) {
    if (phrases.pos[start] == kPossessive && !nps.empty() && nps.back().end == start)
      nps.back().end = ++start;
    if (start < end) nps.push_back({start, end});
  }
  return nps;
}

// Without punctuation at either edge. The apostrophe of a plural possessive is not punctuation.
Range trimmed(const Phrases& phrases, Position start, Position end) {
  const auto is_trimmed = [&](Position at) {
    return is_punctuation(phrases.words[at]) && phrases.pos[at] != kPossessive;
  };
  while (start < end && is_trimmed(start)) ++start;
  while (start < end && is_trimmed(end - 1)) --end;
  return {start, end};
}

// Ramshaw and Marcus, section 2.2.
std::vector<Chunk> partition(const Phrases& phrases, const std::vector<Range>& nps) {
  std::vector<Chunk> chunks;
  // As in their [V has involved simply buying] [V and then holding].
  const auto add_v_chunks = [&](Position start, Position end) {
    for (Position cut = start + 1; cut <= end; ++cut) {
      if (cut < end && !is_conjunction(phrases.pos[cut])) continue;
      const auto [first, last] = trimmed(phrases, start, cut);
      if (first < last) chunks.push_back({first, last, "V"});
      start = cut;
    }
  };
  Position done = 0;
  for (auto [start, end] : nps) {
    while (start > done && (phrases.is_linker[start - 1] || is_punctuation(phrases.words[start - 1])))
      --start;
    const auto [first, last] = trimmed(phrases, start, end);
    if (first >= last) continue;
    add_v_chunks(done, first);
    chunks.push_back({first, last, "N"});
    done = last;
  }
  add_v_chunks(done, count_of(phrases.words));
  return chunks;
}

// Our reading of Cardie and Pierce's Empire NPs; docs/formats.md gives it in words.
std::vector<Range> simple_nps(const Phrases& phrases) {
  const std::vector<Word>&pos = phrases.pos, &words = phrases.words;
  std::vector<Range> nps;
  for (const Range np : phrases.base_nps) {
    if (is_one_of(pos[np.start], {"WDT", "WP", "WP$", "WRB"})) continue;
    Position part = np.start;
    const auto is_cut = [&](Position at) {
      if (at == np.end || pos[at] == kPossessive) return true;
      const bool is_in_date = words[at] == "," && at + 1 < np.end && pos[at + 1] == "CD";
      return (is_conjunction(pos[at]) || words[at] == ",") && !is_in_date && words[at] != "&" &&
             at > np.start &&
             (part == at ||
              is_one_of(pos[at - 1], {"NN", "NNS", "NNP", "NNPS", "PRP", "NOUN", "PROPN", "PRON"}));
    };
    for (Position at = np.start; at <= np.end; ++at) {
      if (!is_cut(at)) continue;
      auto [start, end] = trimmed(phrases, part, at);
      if (end - start > 1 && pos[start] == "VBG") ++start;
      if (start < end) nps.push_back({start, end});
      part = at + 1;
    }
  }
  return nps;
}

}  // namespace

bool is_punctuation(Word word) {
  constexpr Word kMarks = "-.,:;!?'\"`()[]{}«»‘’“”„‹›–—…¡¿、。，：；！？（）「」『』《》";
  if (is_one_of(word, {"-LRB-", "-RRB-", "-LCB-", "-RCB-", "-LSB-", "-RSB-"})) return true;
  for (std::size_t at = 0, size = 0; at < word.size(); at += size) {
    size = letter_size(word[at]);
    if (kMarks.find(word.substr(at, size)) == Word::npos) return false;
  }
  return !word.empty();
}

std::vector<Chunk> derive_chunks(const Phrases& phrases, Derivation derivation) {
  const std::vector<Range> nps = derivation.kind == Derivation::kSimpleNp ? simple_nps(phrases)
                                 : derivation.marker_stays_with_owner     ? marker_with_owner(phrases)
                                                                          : phrases.base_nps;
  if (derivation.kind == Derivation::kPartition) return partition(phrases, nps);
  std::vector<Chunk> chunks;
  for (const auto [start, end] : nps) chunks.push_back({start, end, "NP"});
  return chunks;
}

void Treebank::end_sentence(Count tokens, const std::vector<Chunk>& chunks) {
  for (const auto& [start, end, label] : chunks) {
    starts.push_back(offsets.back() + start);
    ends.push_back(offsets.back() + end);
    labels.add(label);
  }
  offsets.push_back(offsets.back() + tokens);
}

}  // namespace pychunk::treebanks
