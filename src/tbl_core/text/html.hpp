// Recognises the pieces of HTML.
#pragma once

#include <optional>

#include "text/look_ahead.hpp"
#include "text/plain_text.hpp"

namespace pychunk {

// The text up to `end` is to be read as `letter`, or as nothing if that is 0.
struct Replacement {
  Position end;
  char32_t letter;
};

// For the `<` at `at`: a tag, a comment, or all of an element whose content is not prose.
std::optional<Replacement> html_tag_at(Text text, Position at, Markup markup, LookAhead& ahead);

// For the `&` at `at`.
std::optional<Replacement> entity_at(Text text, Position at);

}  // namespace pychunk
