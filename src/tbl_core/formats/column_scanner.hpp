// Reads CoNLL column text: a token per line, a blank line after each sentence.
#pragma once

#include <string_view>
#include <vector>

#include "util/string_table.hpp"

namespace pychunk {

struct ColumnLayout {
  Count fields = 0;
  // If set, a line that holds a tab is split at tabs alone, so that its fields may hold spaces.
  bool tabs_separate = false;
  // Where the lines to skip begin, in ascending order.
  std::span<const Position> comments;
};

struct ScannedField {
  StringTable vocabulary;
  std::vector<Id> ids;
  std::vector<Count> first_line;  // per vocabulary entry, counted from 0, for error messages
};

struct ScannedColumns {
  std::vector<char> text;  // what the vocabularies point into
  std::vector<ScannedField> fields;
  std::vector<Position> offsets{0};
  Count lines = 0;
  bool is_ragged = false;  // if so, scanning stopped before a line with the wrong number of fields
};

// Lines end in '\n'. Only ASCII spaces and tabs separate fields.
ScannedColumns scan_columns(std::string_view text, const ColumnLayout& layout);

}  // namespace pychunk
