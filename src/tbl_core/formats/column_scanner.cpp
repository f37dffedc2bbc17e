#include "formats/column_scanner.hpp"

#include <algorithm>
#include <limits>

namespace pychunk {
namespace {

using Fields = std::vector<std::string_view>;

bool is_blank(char letter) { return letter == ' ' || letter == '\t'; }

// Splits the line at `cursor` at runs of blanks, and returns the address of its '\n'.
const char* split_at_blanks(const char* cursor, Fields& fields) {
  fields.clear();
  while (true) {
    const char* start = cursor;
    cursor = find_blank_or_control(cursor);
    while (*cursor != '\n' && !is_blank(*cursor)) cursor = find_blank_or_control(cursor + 1);
    if (cursor != start) fields.emplace_back(start, cursor - start);
    if (*cursor == '\n') return cursor;
    ++cursor;
  }
}

// Joins again the neighbours that no tab stands between.
void rejoin_at_spaces(Fields& fields) {
  std::size_t kept = 0;
  for (std::size_t next = 1; next < fields.size(); ++next) {
    const char* start = fields[kept].data();
    const char* next_start = fields[next].data();
    if (std::find(start + fields[kept].size(), next_start, '\t') == next_start) {
      fields[kept] = {start, static_cast<std::size_t>(next_start - start) + fields[next].size()};
    } else {
      fields[++kept] = fields[next];
    }
  }
  fields.resize(kept + 1);
}

// Rows wait here to be interned a field at a time, so that the cache misses of one token overlap the next's.
class PendingRows {
 public:
  explicit PendingRows(std::vector<ScannedField>& fields) : fields_(fields), cells_(fields.size() * kRows) {}

  void add(const Fields& row, Count line) {
    for (std::size_t field = 0; field < row.size(); ++field) cells_[field * kRows + rows_] = row[field];
    finish_row(line);
  }

  // Adds the line at `cursor` if it is the usual kind: short, with one separator between each two fields and
  // nothing else to decide. Returns the next line, or null if it is not.
  const char* add_if_plain(const char* cursor, char separator, Count line) {
    if (*cursor == '-') return nullptr;
    const char* const start = cursor;
    std::uint64_t gaps = 0;
    for (int at = 0; at < kLongestPlainLine; at += 16)
      gaps |= std::uint64_t{blanks_and_controls(start + at)} << at;
    std::string_view* cell = cells_.data() + rows_;
    const std::string_view* const last = cell + (cells_.size() - kRows);
    for (;; cell += kRows, gaps &= gaps - 1) {
      if (gaps == 0) return nullptr;
      const char* end = start + std::countr_zero(gaps);
      if (end == cursor || *end != (cell == last ? '\n' : separator)) return nullptr;
      *cell = {cursor, static_cast<std::size_t>(end - cursor)};
      cursor = end + 1;
      if (cell == last) break;
    }
    finish_row(line);
    return cursor;
  }

  void flush() {
    for (std::size_t index = 0; index < fields_.size(); ++index) {
      ScannedField& field = fields_[index];
      Id ids[kRows];
      field.vocabulary.intern({cells_.data() + index * kRows, rows_}, ids);
      field.ids.insert(field.ids.end(), ids, ids + rows_);
      for (std::size_t row = 0; field.first_line.size() < field.vocabulary.strings().size(); ++row) {
        if (ids[row] == count_of(field.first_line)) field.first_line.push_back(lines_[row]);
      }
    }
    rows_ = 0;
  }

 private:
  static constexpr std::size_t kRows = 64;
  static constexpr int kLongestPlainLine = 48;

  void finish_row(Count line) {
    lines_[rows_] = line;
    if (++rows_ == kRows) flush();
  }

  std::vector<ScannedField>& fields_;
  std::vector<std::string_view> cells_;
  Count lines_[kRows] = {};
  std::size_t rows_ = 0;
};

}  // namespace

ScannedColumns scan_columns(std::string_view text, const ColumnLayout& layout) {
  require(layout.fields >= 1, "there must be a field");
  require(text.empty() || text.back() == '\n', "the text must end with a line end");
  require(text.size() < std::numeric_limits<Position>::max(), "the text must be scanned in smaller blocks");
  ScannedColumns scanned;
  scanned.text.reserve(text.size() + kTextSlack);
  scanned.text.assign(text.begin(), text.end());
  scanned.text.resize(text.size() + kTextSlack);
  text = {scanned.text.data(), text.size()};
  const char separator = text.find('\t') != text.npos ? '\t' : ' ';
  const bool may_rejoin = layout.tabs_separate && separator == '\t' && text.find(' ') != text.npos;
  scanned.fields.resize(layout.fields);
  for (ScannedField& field : scanned.fields) field.ids.reserve(text.size() / (4 * layout.fields));
  Position tokens = 0;
  const auto end_sentence = [&] {
    if (tokens > scanned.offsets.back()) scanned.offsets.push_back(tokens);
  };

  Fields fields;
  PendingRows pending(scanned.fields);
  const char* cursor = text.data();
  std::size_t comments = 0;
  const auto next_comment = [&] {
    return comments < layout.comments.size() ? text.data() + layout.comments[comments++] : nullptr;
  };
  const char* comment = next_comment();
  for (Count& line = scanned.lines; cursor != text.data() + text.size(); ++line) {
    if (cursor == comment) [[unlikely]] {
      cursor = split_at_blanks(cursor, fields) + 1;
      comment = next_comment();
      continue;
    }
    if (const char* next_line = pending.add_if_plain(cursor, separator, line)) {
      cursor = next_line;
      ++tokens;
      continue;
    }
    cursor = split_at_blanks(cursor, fields) + 1;
    if (fields.empty() || fields[0] == "-DOCSTART-") {
      end_sentence();
      continue;
    }
    if (may_rejoin && std::find(fields[0].data(), fields.back().data(), '\t') != fields.back().data()) {
      rejoin_at_spaces(fields);
    }
    if (count_of(fields) != layout.fields) {
      scanned.is_ragged = true;
      break;
    }
    pending.add(fields, line);
    ++tokens;
  }
  pending.flush();
  end_sentence();
  return scanned;
}

}  // namespace pychunk
