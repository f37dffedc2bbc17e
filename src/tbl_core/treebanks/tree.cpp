#include "treebanks/tree.hpp"

#include <utility>

#include "treebanks/shared_task.hpp"

namespace pychunk::treebanks {
namespace {

Word category_of(Word label) {
  const std::size_t end = label.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ", 1);
  if (label.starts_with('-') && end > 1 && end != Word::npos && label[end] == '-')
    return label.substr(0, end + 1);
  return {label.begin(),
          std::ranges::find_if(label, [](char mark) { return mark == '-' || mark == '=' || mark == '|'; })};
}

bool is_adjunct(Word label) {
  for (std::size_t at = label.find('-'); at != Word::npos; at = label.find('-', at + 1)) {
    if (is_one_of(label.substr(at + 1, 3), {"ADV", "PRP", "TMP", "MNR", "PRD"})) return true;
  }
  return false;
}

// In (NP (NP the mill 's) old wheel), `old wheel` is a baseNP though no node spans it.
void add_possessed(const Tree& tree, const Node& node, std::vector<Position>& end_of) {
  Position start = -1;
  for (const Id id : tree.children_of(node).subspan(1)) {
    const Node& child = tree.nodes[id];
    if (tree.pos[child.start - 1] == kPossessive) start = child.start;
    if (child.holds_np || is_one_of(child.category, {"PP", "S", "SBAR", "VP", "RRC"})) start = -1;
    if (start >= 0 && !is_one_of(tree.pos[child.start], {",", ":", "."})) end_of[start] = child.end;
  }
}

// Makes each possessive marker the first word of a chunk, which takes in the baseNP right after it.
std::vector<Range> cut_at_markers(const std::vector<Position>& end_of, const std::vector<Word>& pos) {
  std::vector<Range> nps;
  for (Position first = 0; first < count_of(end_of); ++first) {
    if (end_of[first] == 0) continue;
    Position start = first;
    if (start > 0 && pos[start - 1] == kPossessive) {
      if (!nps.empty() && nps.back().start == start - 1 && nps.back().end == start) nps.pop_back();
      if (nps.empty() || nps.back().end < start) --start;
    }
    for (Position cut = start + 1; cut <= end_of[first]; ++cut) {
      if (cut == end_of[first] || pos[cut] == kPossessive) nps.push_back({std::exchange(start, cut), cut});
    }
  }
  return nps;
}

// Ramshaw and Marcus, section 2.2.
Phrases phrases_of(const Tree& tree) {
  std::vector<bool> is_linker(tree.pos.size());
  std::transform(tree.pos.begin(), tree.pos.end(), is_linker.begin(), is_conjunction);
  std::vector<Position> end_of(tree.pos.size());  // of the baseNP that starts at a token
  for (const Node& node : tree.nodes) {
    const auto children = tree.children_of(node);
    if (!node.is_np()) {
      if (!is_one_of(node.category, {"PP", "WHPP", "CONJP"})) continue;
      for (const Id child : children) {
        if (tree.nodes[child].is_word()) is_linker[tree.nodes[child].start] = true;
      }
    } else if (std::ranges::any_of(children, [&](Id child) { return tree.nodes[child].holds_np; })) {
      add_possessed(tree, node, end_of);
    } else {
      end_of[node.start] = node.end;
    }
  }
  return {tree.words, tree.pos, cut_at_markers(end_of, tree.pos), std::move(is_linker)};
}

}  // namespace

void Tree::add_word(Word word, Word tag) {
  orphans_.push_back(count_of(nodes));
  nodes.push_back({"", count_of(words), count_of(words) + 1});
  words.push_back(word);
  pos.push_back(tag);
}

void Tree::add_phrase(Word label, Position start) {
  auto first = orphans_.end();
  while (first != orphans_.begin() && nodes[first[-1]].start >= start) --first;
  if (first == orphans_.end()) return;
  Node node{category_of(label), start, count_of(words), count_of(child_lists_),
            static_cast<Count>(orphans_.end() - first)};
  node.is_adjunct = is_adjunct(label);
  node.holds_np =
      node.is_np() || std::any_of(first, orphans_.end(), [&](Id id) { return nodes[id].holds_np; });
  child_lists_.insert(child_lists_.end(), first, orphans_.end());
  orphans_.erase(first, orphans_.end());
  orphans_.push_back(count_of(nodes));
  nodes.push_back(node);
}

void Tree::truncate(Position start) {
  words.resize(start);
  pos.resize(start);
  while (!nodes.empty() && nodes.back().start >= start) nodes.pop_back();
  while (!orphans_.empty() && orphans_.back() >= count_of(nodes)) orphans_.pop_back();
  if (start == 0) child_lists_.clear();
}

std::vector<Chunk> chunks_of_tree(const Tree& tree, Derivation derivation) {
  if (derivation.kind == Derivation::kPhrases)
    return shared_task_chunks(tree, !derivation.marker_stays_with_owner);
  return derive_chunks(phrases_of(tree), derivation);
}

}  // namespace pychunk::treebanks
