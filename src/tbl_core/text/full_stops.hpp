// Deciding from its context what a full stop is: the end of a sentence, or part of a word.
#pragma once

#include "text/tokens.hpp"

namespace pychunk {

// cut_tokens sees one word at a time. This joins a stop to the word before it or parts the two, where the
// words around them say otherwise, and hides citation and footnote marks.
void revise_stops(Text letters, std::vector<Token>& tokens);

}  // namespace pychunk
