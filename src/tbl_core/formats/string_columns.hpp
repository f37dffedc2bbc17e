// Operations on whole columns of strings, from which Python puts its output together.
#pragma once

#include <cstdint>
#include <span>

#include "corpus/types.hpp"
#include "util/lexicon.hpp"

namespace pychunk {

PackedStrings spelled_numbers(std::span<const std::int64_t> numbers);

// Each row of the parts as one string. A part that has only one string gives it to every row.
PackedStrings concatenated(std::span<const PackedStrings* const> parts, Count rows);

// Each run as one string, with the separator between its strings.
PackedStrings joined(const PackedStrings& strings, Sentences runs, std::string_view separator);

// In quotation marks, as Python's json writes them. Also escapes the letters that some readers break lines
// at.
PackedStrings as_json(const PackedStrings& strings);

// As Python's csv writes them. One that a spreadsheet would run as a formula gets an apostrophe first.
PackedStrings as_cells(const PackedStrings& strings, char delimiter);

// All of them end to end, with a question mark for half a surrogate pair. Returns where they end.
char* write_utf8(const PackedStrings& strings, char* bytes);

}  // namespace pychunk
