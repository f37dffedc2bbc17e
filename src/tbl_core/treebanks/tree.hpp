// A constituency tree, and the chunks that follow from it. Nothing here recurses.
#pragma once

#include "treebanks/phrases.hpp"

namespace pychunk::treebanks {

struct Node {
  Word category;  // without function tags or indices; empty for a word
  Position start, end;
  Count first_child = 0, children = 0;  // in Tree::child_lists
  bool is_adjunct = false;              // by its function tag
  bool holds_np = false;                // in itself or below

  bool is_word() const { return children == 0; }
  bool is_np() const { return category == "NP" || category == "WHNP"; }
};

// Built from the bottom up.
class Tree {
 public:
  std::vector<Word> words, pos;
  std::vector<Node> nodes;  // children before their parents

  std::span<const Id> children_of(const Node& node) const {
    return std::span(child_lists_).subspan(node.first_child, node.children);
  }

  void add_word(Word word, Word tag);
  // A phrase from `start` to the last word so far, unless there is no word in that.
  void add_phrase(Word label, Position start);
  // Forgets the words from `start` on, and the phrases over them.
  void truncate(Position start);

 private:
  std::vector<Id> child_lists_, orphans_;
};

std::vector<Chunk> chunks_of_tree(const Tree& tree, Derivation derivation);

}  // namespace pychunk::treebanks
