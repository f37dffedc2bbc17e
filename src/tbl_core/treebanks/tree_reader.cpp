#include "treebanks/tree_reader.hpp"

#include <deque>

#include "util/utf8.hpp"

namespace pychunk::treebanks {
namespace {

bool is_bracket(char letter) { return letter == '(' || letter == ')'; }

// The copyright banner, comments and markup.
bool is_comment(Word line) {
  return line.starts_with("*x*") || line.starts_with('#') || line.starts_with('<') ||
         line.starts_with("%%") || line.starts_with(";;");
}

std::size_t run_end(Word line, std::size_t at) {
  // Brackets and spaces are all below '*', or beyond ASCII.
  while (at < line.size() && static_cast<signed char>(line[at]) >= '*') ++at;
  while (at < line.size() && !is_bracket(line[at]) && !space_at(line, at)) ++at;
  return at;
}

// Any space but a plain one or a tab may stand inside a word.
std::size_t atom_end(Word line, std::size_t at) {
  for (std::size_t end = run_end(line, at);; end = run_end(line, at)) {
    for (at = end; at < line.size() && line[at] != ' ' && line[at] != '\t' && space_at(line, at);)
      at += space_at(line, at);
    if (run_end(line, at) == at) return end;
  }
}

// A word that is a bracket, or that holds an escaped one. The text runs from the word to the end of its line.
Word bracket_word(Word text) {
  const std::size_t first = text.starts_with('\\');
  if (first + 1 < text.size() && is_bracket(text[first]) && text[first + 1] == ')')
    return text.substr(0, first + 1);
  std::size_t end = run_end(text, 0);
  if (end == 0 || !text.substr(end - 1).starts_with("\\(")) return {};
  while (end < text.size() && is_bracket(text[end]) && text[end - 1] == '\\') end = run_end(text, end + 1);
  return text.substr(end).starts_with(')') ? text.substr(0, end) : Word{};
}

// What follows most labels: a word and its closing bracket, or the bracket that opens a child.
bool is_plain_item(Word line, std::size_t start, std::size_t end) {
  if (end + 1 > line.size()) return false;
  if (end > start) return line[end] == ')' && line[end - 1] != '\\';
  return line[end] == '(' && end + 1 < line.size() && line[end + 1] != ')';
}

class TreeReader {
 public:
  TreeReader(Word text, Derivation derivation, ReadTrees& result)
      : text_(text), derivation_(derivation), result_(result) {}

  void read() {
    for (Word rest = text_; !rest.empty();) {
      const Word line = take_line(rest);
      ++line_;
      if (open_.empty() && is_comment(line)) {
        ++result_.comments;
      } else {
        result_.escapes_brackets |= line.find('\\') != Word::npos && line.find(" \\()") != Word::npos;
        for (std::size_t at = 0; (at = skip_spaces(line, at)) < line.size();) at = read_item(line, at);
      }
    }
    if (!open_.empty()) return;
    result_.bytes = text_.size();
    result_.lines = line_;
  }

 private:
  struct Bracket {
    Position start;
    Count first_atom;
    bool is_leaf = true;
  };

  // Returns where it ends.
  std::size_t read_item(Word line, std::size_t at) {
    if (line[at] == '(') return open(line, at);
    const std::size_t end = line[at] == ')' ? at + 1 : atom_end(line, at);
    if (open_.empty()) throw Fault{"outside", line_, std::string(line.substr(at, end - at))};
    if (line[at] == ')') {
      close();
    } else {
      atoms_.push_back(line.substr(at, end - at));
    }
    return end;
  }

  std::size_t open(Word line, std::size_t at) {
    if (open_.empty()) {
      result_.bytes = &line[at] - text_.data();
      result_.lines = line_ - 1;
    } else {
      open_.back().is_leaf = false;
    }
    if (count_of(open_) == kMaxDepth) throw Fault{"deep", line_, ""};
    open_.push_back({count_of(tree_.words), count_of(atoms_)});
    const std::size_t tag_end = run_end(line, ++at), start = tag_end + space_at(line, tag_end);
    if (tag_end == at || start == tag_end) return at;
    const Word tag = line.substr(at, tag_end - at);
    if (const std::size_t end = run_end(line, start);
        line[tag_end] == ' ' && is_plain_item(line, start, end)) {
      atoms_.push_back(tag);
      if (end > start) atoms_.push_back(line.substr(start, end - start));
      return end;
    }
    const Word word = bracket_word(line.substr(start));
    // The word of `(SYM \))` is the backslash, unless the file escapes its brackets.
    if (word.empty() || (word == "\\)" && !result_.escapes_brackets && tag != "-RRB-" && tag != "RRB"))
      return at;
    std::string& plain = unescaped_.emplace_back();
    for (std::size_t i = 0; i < word.size(); ++i) {
      if (word[i] != '\\' || i + 1 == word.size() || !is_bracket(word[i + 1])) plain += word[i];
    }
    atoms_.insert(atoms_.end(), {tag, plain});
    return start + word.size();
  }

  void close() {
    const auto [start, first_atom, is_leaf] = open_.back();
    open_.pop_back();
    if (is_leaf && count_of(atoms_) == first_atom + 1) split_last_atom();
    const auto atoms = std::span(atoms_).subspan(first_atom);
    // Parsers write (()) for a sentence that they could not parse.
    const bool is_empty = is_leaf && atoms.empty() && !open_.empty() && tree_.words.empty();
    if (is_empty) {
      ++empty_trees_;
      return;
    }
    if (is_leaf ? atoms.size() != 2 : atoms.size() > 1) {
      std::string found;
      for (const Word atom : atoms) found.append(found.empty() ? "" : " ").append(atom);
      throw Fault{"malformed", line_, "(" + found};
    }
    const Word label = atoms.empty() ? "" : atoms[0];
    // Speaker codes, and the marks of units and of disfluencies in spoken treebanks.
    if (label == "CODE" || (is_leaf && (label == "SU" || label == "-DFL-"))) {
      ++skipped_words_;
      tree_.truncate(start);
    } else if (!is_leaf) {
      tree_.add_phrase(label, start);
    } else if (label != "-NONE-") {
      tree_.add_word(atoms[1], label);
    }
    atoms_.resize(first_atom);
    if (open_.empty()) end_tree();
  }

  // A tag and its word may have a no-break space between them.
  void split_last_atom() {
    const Word atom = atoms_.back();
    const std::size_t space = find_space(atom, 0);
    atoms_.back() = atom.substr(0, space);
    if (space < atom.size()) atoms_.push_back(atom.substr(skip_spaces(atom, space)));
  }

  void end_tree() {
    Treebank& found = result_.found;
    for (const Word word : tree_.words) found.columns[0].add(word);
    for (const Word tag : tree_.pos) found.columns[1].add(tag);
    if (!tree_.words.empty()) found.end_sentence(count_of(tree_.words), chunks_of_tree(tree_, derivation_));
    result_.skipped_words = skipped_words_;
    result_.empty_trees = empty_trees_;
    tree_.truncate(0);
    unescaped_.clear();
  }

  Word text_;
  Derivation derivation_;
  ReadTrees& result_;
  Count line_ = 0, skipped_words_ = 0, empty_trees_ = 0;
  Tree tree_;
  std::vector<Bracket> open_;
  std::vector<Word> atoms_;  // of all the open brackets
  std::deque<std::string> unescaped_;
};

}  // namespace

ReadTrees read_trees(std::string_view text, bool escapes_brackets, Derivation derivation) {
  ReadTrees result;
  result.found.columns.resize(2);
  result.escapes_brackets = escapes_brackets;
  try {
    TreeReader(text, derivation, result).read();
  } catch (const Fault& fault) {
    result.fault = fault;
  }
  return result;
}

}  // namespace pychunk::treebanks
