// The text as models see it: with accents composed, with ordinary letters for ligatures and for full-width
// and mathematical ones, and without the hyphens that only break a line.
#pragma once

#include "markup/plain_text.hpp"

namespace pychunk {

// Returns false, and leaves `folded` alone, if there is nothing to fold. Its places are those in `plain`.
bool fold(const PlainText& plain, PlainText& folded);

}  // namespace pychunk
