// Penn Treebank files. tests/oracles/treebanks has the same rules as regular expressions.
#pragma once

#include <optional>

#include "treebanks/tree.hpp"

namespace pychunk::treebanks {

inline constexpr Count kMaxDepth = 100'000;

struct ReadTrees {
  Treebank found;         // with the columns word and pos
  std::size_t bytes = 0;  // that were read, and the lines in them; the rest is a tree that has not closed
  Count lines = 0;
  Count comments = 0, skipped_words = 0, empty_trees = 0;
  bool escapes_brackets = false;
  std::optional<Fault> fault;
};

// `escapes_brackets` says whether the file has written an opening bracket as an escape before this text.
ReadTrees read_trees(std::string_view text, bool escapes_brackets, Derivation derivation);

}  // namespace pychunk::treebanks
