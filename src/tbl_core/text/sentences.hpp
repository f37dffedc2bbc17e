#pragma once

#include <span>

#include "text/tokens.hpp"

namespace pychunk {

// Text with no punctuation at all is cut here, so that memory stays bounded.
inline constexpr Count kMaxSentenceTokens = 1000;

// Marks the sentences that start because of the layout: paragraphs, cells, and lines that were ended on
// purpose and not wrapped. That much holds in any language.
void mark_line_breaks(Text letters, std::span<Token> tokens);

// Marks those that start because of English punctuation.
void mark_sentence_stops(Text letters, std::span<Token> tokens);

}  // namespace pychunk
