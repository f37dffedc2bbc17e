#include "treebanks/conllu_reader.hpp"

#include <charconv>
#include <map>

#include "treebanks/dependencies.hpp"
#include "util/utf8.hpp"

namespace pychunk::treebanks {
namespace {

Word stripped(Word text, bool tabs_too) {
  const auto is_blank = [&](char letter) { return letter == ' ' || (tabs_too && letter == '\t'); };
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

// At its tabs, or if it has none at its spaces.
void split(Word line, std::vector<Word>& row) {
  row.clear();
  if (skip_spaces(line, 0) == line.size()) return;
  if (line.find('\t') == Word::npos) {
    for (std::size_t at = 0; (at = skip_spaces(line, at)) < line.size(); at += row.back().size())
      row.push_back(line.substr(at, find_space(line, at) - at));
    return;
  }
  line = stripped(line, true);
  for (auto start = line.begin();; ++start) {
    const auto end = std::find(start, line.end(), '\t');
    row.push_back(stripped({start, end}, false));
    if ((start = end) == line.end()) return;
  }
}

bool is_number(Word text) {
  return !text.empty() && std::ranges::all_of(text, [](char digit) { return '0' <= digit && digit <= '9'; });
}

// -1 unless it has one to nine digits.
Count number_in(Word text) {
  Count number = -1;
  if (text.size() < 10 && is_number(text)) std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

struct WrittenForm {
  Word form;  // empty for the later words of a multiword token
  bool has_space;
};

// Gives the forms the spaces that they have in the text, unless they are not its words.
bool space_as(Word text, std::vector<WrittenForm>& forms) {
  std::vector<WrittenForm> spaced = forms;
  std::size_t at = 0;
  for (auto& [form, has_space] : spaced) {
    if (!text.substr(at).starts_with(form)) return false;
    const std::size_t end = at + form.size();
    at = form.empty() ? end : skip_spaces(text, end);
    if (skip_spaces(text, end) < text.size()) has_space = at > end;
  }
  forms.swap(spaced);
  return true;
}

class ConlluReader {
 public:
  ConlluReader(const ConlluLayout& layout, ReadConllu& result) : layout_(layout), result_(result) {}

  void read(Word text) {
    while (!text.empty()) read_line(take_line(text));
    end_sentence();
  }

 private:
  struct Multiword {
    Count words;
    WrittenForm written;
  };

  Count size() const { return count_of(cells_) / layout_.fields; }
  Word cell(Position word, Id field) const { return cells_[std::size_t{1} * word * layout_.fields + field]; }

  WrittenForm written_form(std::span<const Word> row) const {
    return {row[layout_.form], row.back().find("SpaceAfter=No") == Word::npos};
  }

  void read_line(Word line) {
    ++line_;
    const bool has_hash = line.substr(skip_spaces(line, 0)).starts_with('#');
    if (has_hash && layout_.id == 0) return read_comment(line);
    split(line, row_);
    if (has_hash && (count_of(row_) != layout_.fields || line.find('\t') == Word::npos))
      return read_comment(line);
    if (row_.empty()) return end_sentence();
    const bool has_id = 0 <= layout_.id && layout_.id < count_of(row_);
    const Word id = has_id ? row_[layout_.id] : "";
    if (id == "1" || id.starts_with("1-")) end_sentence();
    const bool is_next = !has_id || (number_in(id) == size() + 1 && id[0] != '0');
    if (is_next && count_of(row_) == layout_.fields) {
      cells_.insert(cells_.end(), row_.begin(), row_.end());
      return result_.token_lines.push_back(line_);
    }
    // A multiword range or an empty node.
    const std::size_t mark = id.find_first_of("-.");
    if (mark == Word::npos || !is_number(id.substr(0, mark)) || !is_number(id.substr(mark + 1)))
      throw Fault{"malformed", line_, std::string(line), size() + 1};
    ++result_.other_nodes;
    if (id[mark] != '-' || count_of(row_) != layout_.fields || id.size() >= 12) return;
    const Count first = number_in(id.substr(0, mark)), last = number_in(id.substr(mark + 1));
    multiwords_[first - 1] = {std::max(last - first + 1, 1), written_form(row_)};
  }

  void read_comment(Word line) {
    ++result_.comments;
    for (const Word part : {"#", "text", "="}) {
      if (!line.starts_with(part)) return;
      line.remove_prefix(skip_spaces(line, part.size()));
    }
    text_ = line;
  }

  void end_sentence() {
    if (cells_.empty()) return;
    const Count words = size();
    for (std::size_t column = 0; column < layout_.kept.size(); ++column) {
      for (Position word = 0; word < words; ++word)
        result_.found.columns[column].add(cell(word, layout_.kept[column]));
    }
    if (layout_.has_spacing) add_written_forms();
    const Id annotation = !layout_.derivation || layout_.relation < 0 || is_blank(layout_.head)
                              ? ReadConllu::kNoDependencies
                          : is_blank(layout_.upos) ? ReadConllu::kNoUpos
                                                   : ReadConllu::kDerived;
    result_.found.end_sentence(words, annotation == ReadConllu::kDerived ? derived() : std::vector<Chunk>{});
    result_.annotations.push_back(annotation);
    cells_.clear();
    multiwords_.clear();
    text_ = {};
  }

  bool is_blank(Id field) const {
    for (Position word = 0; field >= 0 && word < size(); ++word) {
      if (cell(word, field) != "_") return false;
    }
    return true;
  }

  std::vector<Chunk> derived() {
    const Count words = size();
    dependents_.clear();
    for (Position word = 0; word < words; ++word) {
      const Count head = number_in(cell(word, layout_.head));
      if (head < 0 || head > words)
        throw Fault{"head", result_.token_lines.end()[-words], std::string(cell(word, layout_.head)),
                    word + 1};
      dependents_.push_back(
          {cell(word, layout_.form), cell(word, layout_.upos), head - 1, cell(word, layout_.relation)});
    }
    return derive_chunks(phrases_of_dependencies(dependents_), *layout_.derivation);
  }

  void add_written_forms() {
    forms_.clear();
    for (Position word = 0, words = size(); word < words; word = count_of(forms_)) {
      const auto found = multiwords_.find(word);
      const Multiword token =
          found != multiwords_.end()
              ? found->second
              : Multiword{1, written_form(std::span(cells_).subspan(std::size_t{1} * word * layout_.fields,
                                                                    layout_.fields))};
      forms_.push_back(token.written);
      forms_.resize(word + std::min(token.words, words - word), {"", false});
    }
    if (!text_.empty() && !space_as(text_, forms_)) ++result_.mismatched_texts;
    for (const auto& [form, has_space] : forms_) {
      result_.found.columns.back().add_written(
          form.size() + 1, [form = form, spaces = int{has_space}](char* bytes) {
            return std::fill_n(std::ranges::copy(form, bytes).out, spaces, ' ');
          });
    }
  }

  const ConlluLayout& layout_;
  ReadConllu& result_;
  Count line_ = 0;
  std::vector<Word> row_, cells_;
  Word text_;                                 // of the sentence's `# text` line
  std::map<Position, Multiword> multiwords_;  // by their first words
  std::vector<Dependent> dependents_;
  std::vector<WrittenForm> forms_;
};

}  // namespace

ReadConllu read_conllu(std::string_view text, const ConlluLayout& layout) {
  ReadConllu result;
  result.found.columns.resize(layout.kept.size() + 1);
  try {
    ConlluReader(layout, result).read(text);
  } catch (const Fault& fault) {
    result.fault = fault;
  }
  return result;
}

}  // namespace pychunk::treebanks
