// BaseNPs from Universal Dependencies, by universal relations and POS tags alone.
#pragma once

#include "treebanks/phrases.hpp"

namespace pychunk::treebanks {

struct Dependent {
  Word form, upos;
  Position head;  // counted from 0; -1 for the root
  Word relation;
  Word base = relation.substr(0, relation.find(':'));  // without its subtype
};

Phrases phrases_of_dependencies(std::span<const Dependent> words);

}  // namespace pychunk::treebanks
