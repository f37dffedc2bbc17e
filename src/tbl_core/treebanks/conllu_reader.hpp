// CoNLL-U and CoNLL-U Plus. tests/oracles/treebanks has the plain version.
#pragma once

#include <optional>

#include "treebanks/phrases.hpp"

namespace pychunk::treebanks {

struct ConlluLayout {
  Count fields;
  Id id, form, upos, head, relation;  // the places of those fields, or -1
  std::vector<Id> kept;               // the fields that become columns
  bool has_spacing;
  std::optional<Derivation> derivation;
};

struct ReadConllu {
  enum Annotation : Id { kDerived, kNoDependencies, kNoUpos };

  Treebank found;  // with the columns that are kept, and then the forms as in Corpus.written
  std::vector<Count> token_lines;
  std::vector<Id> annotations;  // per sentence
  Count comments = 0, other_nodes = 0, mismatched_texts = 0;
  std::optional<Fault> fault;
};

// The text must end where a sentence does.
ReadConllu read_conllu(std::string_view text, const ConlluLayout& layout);

}  // namespace pychunk::treebanks
