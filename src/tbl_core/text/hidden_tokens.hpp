// Hidden tokens never join a phrase: pictures, emoticons, bullets, and the mentions and tags around a post.
#pragma once

#include <span>

#include "text/tokens.hpp"

namespace pychunk {

// For a word that did not come from cut_tokens, which marks these itself.
bool is_always_hidden(Text word);

// Marks, in one sentence, a post's leading mentions and RT, and its trailing tags and links. The one of them
// that is nearest to the words may be their subject or object, and is left for the model to read.
void hide_mentions_and_tags(Text letters, std::span<Token> sentence);

}  // namespace pychunk
