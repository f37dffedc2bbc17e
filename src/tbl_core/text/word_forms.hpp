// The forms of a word that models look at.
#pragma once

#include "util/characters.hpp"

namespace pychunk {

// Capitals as X, other letters as x and digits as d, and no mark more than twice running.
void append_shape(Text word, std::u32string& shape);

// As the Penn Treebank spells it. `opens` says which way a straight quotation mark faces.
void append_penn_spelling(Text word, bool opens, std::u32string& spelling);

}  // namespace pychunk
