#include "treebanks/dependencies.hpp"

namespace pychunk::treebanks {
namespace {

constexpr Position kNobody = -1;

using Words = std::span<const Dependent>;

// What a word's own dependents say of it.
struct Dependents {
  bool has_case = false, has_compound = false, has_determiner = false;
  Position first = kNobody, next_sibling = kNobody;
};

bool is_nominal(const Dependent& word) { return is_one_of(word.upos, {"NOUN", "PROPN", "PRON"}); }
bool is_case_particle(const Dependent& word) { return word.upos == "PART" && word.relation == "case"; }

bool is_possessive_marker(const Dependent& word) {
  return is_case_particle(word) && is_one_of(word.form, {"'s", "'S", "’s", "’S", "'", "’", "s", "S"});
}

// Chinese treebanks attach a noun's prefix as they do a preposition.
bool is_prefix(const Dependent& word, Position at) { return is_case_particle(word) && at < word.head; }

// Whether the word stays in the chunk that its head is in.
bool is_close(Words words, Position at, Position owner) {
  const Dependent& word = words[at];
  const bool precedes = at < word.head;
  if (is_one_of(word.base, {"det", "amod", "nummod", "compound", "flat", "clf", "fixed", "goeswith"}) ||
      is_prefix(word, at))
    return true;
  if (word.head != owner)  // `very` in `a very old mill`
    return is_one_of(word.base, {"advmod", "conj", "cc"}) ||
           (precedes && is_one_of(word.base, {"nmod", "obl"}));
  // `her book`, and a noun that modifies the next with no particle between, as is usual in Chinese.
  return precedes && (word.base == "nmod" || (word.base == "advmod" && words[owner].upos == "NUM"));
}

bool heads_a_chunk(const Dependent& word, const Dependents& dependents) {
  // Part of a set phrase, or the reflexive of a pronominal verb.
  if (word.base == "fixed" || (word.base == "expl" && !is_one_of(word.relation, {"expl", "expl:subj"})))
    return false;
  if (is_nominal(word)) return !is_one_of(word.base, {"case", "mark", "advmod", "cc"});
  const bool is_argument = is_one_of(word.base, {"nsubj", "obj", "iobj", "obl", "nmod", "appos"});
  if (is_one_of(word.upos, {"NUM", "SYM", "DET", "X"}))
    return is_argument || (word.upos == "NUM" && is_one_of(word.base, {"conj", "root"}));
  // Chinese treebanks make the suffix of a compound noun its head.
  if (word.upos == "PART") return is_argument || dependents.has_compound;
  return word.upos == "ADJ" && is_argument && dependents.has_determiner;  // `the latter`
}

// For each word, the head of its noun chunk. Words in a cycle are never reached, and have none.
std::vector<Position> owners_of(Words words) {
  std::vector<Dependents> below(words.size());
  std::vector<Position> owners(words.size(), kNobody), pending;
  for (Position at = 0; at < count_of(words); ++at) {
    const Dependent& word = words[at];
    if (word.head == kNobody) {
      pending.push_back(at);
      continue;
    }
    Dependents& siblings = below[word.head];
    siblings.has_case |= word.base == "case" && !is_prefix(word, at);
    siblings.has_compound |= word.base == "compound";
    siblings.has_determiner |= word.base == "det";
    below[at].next_sibling = siblings.first;
    siblings.first = at;
  }
  while (!pending.empty()) {
    const Position at = pending.back(), owner = words[at].head == kNobody ? kNobody : owners[words[at].head];
    pending.pop_back();
    for (Position child = below[at].first; child != kNobody; child = below[child].next_sibling)
      pending.push_back(child);
    if (owner != kNobody && !below[at].has_case && is_close(words, at, owner)) {
      owners[at] = owner;
    } else if (heads_a_chunk(words[at], below[at])) {
      owners[at] = at;
    }
  }
  return owners;
}

// Unbroken runs of one owner's words. Punctuation and conjunctions may sit inside a run but not end it.
std::vector<Range> runs_of(Words words, const std::vector<Position>& owners) {
  std::vector<Range> runs;
  Position current = kNobody;
  for (Position at = 0; at < count_of(words); ++at) {
    if (at > current && is_one_of(words[at].form, {",", "(", ":", ";", "，", "（"})) {
      current = kNobody;  // what follows the noun after a pause is an afterthought
    } else if (words[at].upos != "PUNCT" && !(words[at].base == "cc" && owners[at] == current)) {
      if (owners[at] != kNobody && owners[at] != current) runs.push_back({at, at});
      if (owners[at] != kNobody) runs.back().end = at + 1;
      current = owners[at];
    }
  }
  return runs;
}

}  // namespace

Phrases phrases_of_dependencies(Words words) {
  Phrases phrases;
  phrases.words.reserve(words.size());
  phrases.pos.reserve(words.size());
  for (const Dependent& word : words) {
    phrases.words.push_back(word.form);
    phrases.pos.push_back(is_possessive_marker(word) ? kPossessive : word.upos);
    phrases.is_linker.push_back(is_one_of(word.upos, {"ADP", "CCONJ"}) && word.base != "compound");
  }
  const std::vector<Position> owners = owners_of(words);
  for (const auto [start, end] : runs_of(words, owners)) {
    const bool holds_head = start <= owners[start] && owners[start] < end;
    if (!holds_head && std::ranges::none_of(words.subspan(start, end - start), is_nominal)) continue;
    const bool is_free = phrases.base_nps.empty() || phrases.base_nps.back().end < start;
    phrases.base_nps.push_back(
        {start - (start > 0 && is_free && phrases.pos[start - 1] == kPossessive), end});
  }
  return phrases;
}

}  // namespace pychunk::treebanks
