#pragma once

#include <vector>

#include "util/characters.hpp"

namespace pychunk {

// Stands where markup ends a sentence.
inline constexpr char32_t kBreak = 0x2029;
// Stands where words were skipped, such as code. No phrase reaches across it.
inline constexpr char32_t kOmission = 0x1F;

// Text without its markup. Letter i stands for the original's [starts[i], ends[i]).
struct PlainText {
  struct Range {
    Position start, end;
  };

  std::u32string letters;
  std::vector<Position> starts, ends;
  std::vector<Range> list_markers;  // in `letters`, in order
  // Likewise, the hyphens that ended a line inside a word. The line break itself is left out.
  std::vector<Position> line_hyphens;

  Position size() const { return count_of(letters); }

  // Up to two letters, of which 0 is none, that stand for the original's [start, end).
  void add(char32_t first, char32_t second, Position start, Position end) {
    for (const char32_t letter : {first, second}) {
      if (letter == 0) continue;
      letters += letter;
      starts.push_back(start);
      ends.push_back(end);
    }
  }

  void copy(Text original, Position start, Position end) {
    const std::size_t first = starts.size(), size = first + (end - start);
    letters += original.substr(start, end - start);
    starts.resize(size);
    ends.resize(size);
    for (std::size_t i = first; i < size; ++i) {
      starts[i] = start;
      ends[i] = ++start;
    }
  }

  void truncate(Position length) {
    letters.resize(length);
    starts.resize(length);
    ends.resize(length);
  }

  void clear() {
    truncate(0);
    list_markers.clear();
    line_hyphens.clear();
  }
};

enum class Markup {
  kEvident,  // skips only what is surely markup, and never a word
  kHtml,     // reads the text as a page, without its code, scripts and styles
  kNone,
};

void strip_markup(Text text, Markup markup, PlainText& plain);

}  // namespace pychunk
