// HTML, as a whole page and as stray tags and references in prose.
#pragma once

#include <optional>

#include "markup/look_ahead.hpp"
#include "markup/plain_text.hpp"

namespace pychunk {

// The text up to `end` is to be read as `letter`, or as nothing if that is 0.
struct Replacement {
  Position end;
  char32_t letter;
  char32_t second_letter = 0;
};

// What a tag does to the words around it.
enum class Element { kBlock, kInline, kObject, kUnknown };
Element element_named(Text name);
// For the tag that ends at `end`.
char32_t stand_in_for(Element element, bool closes, Text text, Position end);

// For the `&` at `at`. Only a page may leave out the semicolon.
std::optional<Replacement> reference_at(Text text, Position at, bool needs_semicolon);

// For the `<` at `at` in prose: a comment, or what is surely a tag.
std::optional<Replacement> evident_tag_at(Text text, Position at, LookAhead& ahead);

// Follows the tokenising rules of HTML5. tests/text/test_markup.py holds it to html5lib.
void read_page(Text text, PlainText& plain);

}  // namespace pychunk
