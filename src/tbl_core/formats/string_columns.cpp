#include "formats/string_columns.hpp"

#include <charconv>

#include "util/utf8.hpp"

namespace pychunk {
namespace {

using Text = std::string_view;

// For a string of a PackedStrings, into another. Both have slack, so a short one is copied with one move.
char* copy(Text text, char* bytes) {
  constexpr std::size_t kShort = 32;
  if (text.size() <= kShort) {
    std::memcpy(bytes, text.data(), kShort);
  } else {
    std::memcpy(bytes, text.data(), text.size());
  }
  return bytes + text.size();
}

bool skip_any(Text& text, Text marks) {
  const bool has_mark = !text.empty() && marks.find(text[0]) != Text::npos;
  text.remove_prefix(has_mark);
  return has_mark;
}

bool skip_digits(Text& text) {
  const std::size_t size = text.size();
  while (skip_any(text, "0123456789")) continue;
  return text.size() < size;
}

bool is_number(Text text) {
  skip_any(text, "+-");
  if (!skip_digits(text) || (skip_any(text, ".,") && !skip_digits(text))) return false;
  if (!skip_any(text, "eE")) return text.empty();
  skip_any(text, "+-");
  return skip_digits(text) && text.empty();
}

bool is_formula(Text text) {
  if (text.empty() || ('A' <= text[0] && text[0] <= 'z')) return false;
  if (text[0] == '\t' || text[0] == '\r') return true;
  const Text rest = text.substr(skip_spaces(text, 0));
  return !rest.empty() && Text("=+-@＝＋－＠").find(rest.substr(0, letter_size(rest[0]))) != Text::npos &&
         !is_number(text);
}

char* escape_for_json(char32_t letter, char* bytes) {
  *bytes++ = '\\';
  const std::size_t known = std::u32string_view(U"\"\\\b\f\n\r\t").find(letter);
  *bytes++ = known == Text::npos ? 'u' : "\"\\bfnrt"[known];
  for (int shift = 12; known == Text::npos && shift >= 0; shift -= 4)
    *bytes++ = "0123456789abcdef"[letter >> shift & 15];
  return bytes;
}

}  // namespace

PackedStrings spelled_numbers(std::span<const std::int64_t> numbers) {
  constexpr std::size_t kLongest = 20;
  PackedStrings spelled;
  spelled.reserve(numbers.size(), 4 * numbers.size());
  for (const std::int64_t number : numbers)
    spelled.add_written(kLongest,
                        [&](char* bytes) { return std::to_chars(bytes, bytes + kLongest, number).ptr; });
  return spelled;
}

PackedStrings concatenated(std::span<const PackedStrings* const> parts, Count rows) {
  std::size_t total = 0;
  for (const PackedStrings* part : parts) total += part->bytes() * (part->size() == 1 ? rows : 1);
  PackedStrings whole;
  whole.reserve(rows, total);
  for (Id row = 0; row < rows; ++row) {
    whole.add_written(0, [&](char* bytes) {
      for (const PackedStrings* part : parts) bytes = copy((*part)[part->size() == 1 ? 0 : row], bytes);
      return bytes;
    });
  }
  return whole;
}

PackedStrings joined(const PackedStrings& strings, Sentences runs, Text separator) {
  PackedStrings whole;
  whole.reserve(runs.size(), strings.bytes() + strings.size() * separator.size());
  for (Count run = 0; run < runs.size(); ++run) {
    whole.add_written(0, [&](char* bytes) {
      for (Id id = runs.begin(run); id < runs.end(run); ++id) {
        for (const char byte : id > runs.begin(run) ? separator : Text{}) *bytes++ = byte;
        bytes = copy(strings[id], bytes);
      }
      return bytes;
    });
  }
  return whole;
}

PackedStrings as_json(const PackedStrings& strings) {
  PackedStrings quoted;
  quoted.reserve(strings.size(), strings.bytes() + 3 * strings.size());
  for (Id id = 0; id < strings.size(); ++id) {
    const Text text = strings[id];
    quoted.add_written(6 * text.size() + 2, [&](char* bytes) {
      *bytes++ = '"';
      for (std::size_t at = 0; at < text.size(); ++at) {
        const auto byte = static_cast<unsigned char>(text[at]);
        if (byte < ' ' || byte == '"' || byte == '\\') {
          bytes = escape_for_json(byte, bytes);
        } else if (byte == 0xC2 && text.substr(at, 2) == "\xC2\x85") {
          bytes = escape_for_json(0x85, bytes);
          at += 1;
        } else if (byte == 0xE2 && (text.substr(at, 3) == "\u2028" || text.substr(at, 3) == "\u2029")) {
          bytes = escape_for_json(0x2028 + (text[at + 2] & 1), bytes);
          at += 2;
        } else {
          *bytes++ = text[at];
        }
      }
      *bytes++ = '"';
      return bytes;
    });
  }
  return quoted;
}

PackedStrings as_cells(const PackedStrings& strings, char delimiter) {
  PackedStrings cells;
  cells.reserve(strings.size(), strings.bytes() + strings.size());
  for (Id id = 0; id < strings.size(); ++id) {
    const Text text = strings[id];
    const bool is_quoted = std::ranges::any_of(text, [&](char byte) {
      return byte <= ',' && (byte == delimiter || byte == '"' || byte == '\n' || byte == '\r' || byte == 0);
    });
    cells.add_written(2 * text.size() + 3, [&](char* bytes) {
      if (is_quoted) *bytes++ = '"';
      if (is_formula(text)) *bytes++ = '\'';
      if (!is_quoted) return copy(text, bytes);
      for (const char byte : text) bytes = std::fill_n(bytes, byte == '"' ? 2 : 1, byte);
      *bytes++ = '"';
      return bytes;
    });
  }
  return cells;
}

char* write_utf8(const PackedStrings& strings, char* bytes) {
  char* const start = bytes;
  for (Id id = 0; id < strings.size(); ++id) bytes = std::ranges::copy(strings[id], bytes).out;
  const Text text(start, bytes);
  bytes = start + std::min(text.find('\xED'), text.size());
  for (std::size_t at = bytes - start; at < text.size();) {
    const bool is_half =
        text[at] == '\xED' && at + 2 < text.size() && static_cast<unsigned char>(text[at + 1]) >= 0xA0;
    *bytes++ = is_half ? '?' : text[at];
    at += is_half ? 3 : 1;
  }
  return bytes;
}

}  // namespace pychunk
