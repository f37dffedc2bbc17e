#include "bindings/boundary.hpp"
#include "treebanks/conllu_reader.hpp"
#include "treebanks/tree_reader.hpp"

namespace pychunk::bindings {
namespace {

using treebanks::Derivation;
using treebanks::Word;
using SpanTuples = std::vector<std::tuple<Position, Position, Word>>;

py::tuple to_tuple(treebanks::Treebank found, const std::optional<treebanks::Fault>& fault) {
  py::list columns;
  for (PackedStrings& column : found.columns) columns.append(std::move(column));
  return py::make_tuple(
      columns, to_array(std::move(found.offsets)), to_array(std::move(found.starts)),
      to_array(std::move(found.ends)), std::move(found.labels),
      fault ? py::make_tuple(fault->kind, fault->line, fault->found, fault->word) : py::tuple());
}

SpanTuples to_tuples(const std::vector<treebanks::Chunk>& chunks) {
  SpanTuples tuples;
  for (const auto& [start, end, label] : chunks) tuples.emplace_back(start, end, label);
  return tuples;
}

std::string_view block_of(const py::bytes& block) {
  require(py::len(block) < 1 << 30, "a block of text is too long");
  return block;
}

py::tuple read_trees(const py::bytes& block, bool escapes_brackets, Derivation derivation) {
  const std::string_view text = block_of(block);
  auto read =
      without_gil(1, [&](Workers&) { return treebanks::read_trees(text, escapes_brackets, derivation); });
  return py::make_tuple(to_tuple(std::move(read.found), read.fault), read.bytes, read.lines,
                        read.escapes_brackets,
                        py::make_tuple(read.comments, read.skipped_words, read.empty_trees));
}

py::tuple read_conllu(const py::bytes& block, Count fields, std::array<Id, 5> places,
                      const std::vector<Id>& kept, bool has_spacing, std::optional<Derivation> derivation) {
  const auto [id, form, upos, head, relation] = places;
  require(
      form >= 0 && std::ranges::max(places) < fields && highest(kept) < static_cast<std::uint32_t>(fields),
      "there is no such field");
  const treebanks::ConlluLayout layout{fields, id, form, upos, head, relation, kept, has_spacing, derivation};
  const std::string_view text = block_of(block);
  auto read = without_gil(1, [&](Workers&) { return treebanks::read_conllu(text, layout); });
  return py::make_tuple(to_tuple(std::move(read.found), read.fault), to_array(std::move(read.token_lines)),
                        to_array(std::move(read.annotations)),
                        py::make_tuple(read.comments, read.other_nodes, read.mismatched_texts));
}

py::object chunks_of_phrases(const std::vector<Word>& words, const std::vector<Word>& pos,
                             const SpanTuples& phrases, Derivation derivation) {
  require(words.size() == pos.size(), "every word needs a tag");
  treebanks::Tree tree;
  const auto add_words = [&](Position end) {
    for (Position at = count_of(tree.words); at < end; ++at) tree.add_word(words[at], pos[at]);
  };
  for (const auto& [start, end, label] : phrases) {
    require(0 <= start && start < end && end <= count_of(words), "a phrase is outside its sentence");
    add_words(end);
    tree.add_phrase(label, start);
  }
  add_words(count_of(words));
  return py::cast(to_tuples(treebanks::chunks_of_tree(tree, derivation)));
}

py::object chunks_of_base_nps(std::vector<Word> words, std::vector<Word> pos,
                              const std::vector<std::pair<Position, Position>>& nps,
                              std::vector<bool> is_linker, Derivation derivation) {
  require(words.size() == pos.size() && words.size() == is_linker.size(), "every word needs a tag");
  treebanks::Phrases phrases{std::move(words), std::move(pos), {}, std::move(is_linker)};
  for (const auto& [start, end] : nps) {
    require(0 <= start && start < end && end <= count_of(phrases.words), "a chunk is outside its sentence");
    phrases.base_nps.push_back({start, end});
  }
  return py::cast(to_tuples(treebanks::derive_chunks(phrases, derivation)));
}

}  // namespace

void bind_treebanks(py::module_& module) {
  module.attr("MAX_DEPTH") = treebanks::kMaxDepth;
  module.attr("DERIVED") = +treebanks::ReadConllu::kDerived;
  module.attr("NO_UPOS") = +treebanks::ReadConllu::kNoUpos;
  py::enum_<Derivation::Kind>(module, "ChunkKind")
      .value("BASENP", Derivation::kBaseNp)
      .value("SIMPLE_NP", Derivation::kSimpleNp)
      .value("PARTITION", Derivation::kPartition)
      .value("PHRASES", Derivation::kPhrases);
  py::class_<Derivation>(module, "Derivation").def(py::init<Derivation::Kind, bool>());
  module.def("read_trees", &read_trees);
  module.def("read_conllu", &read_conllu);
  module.def("chunks_of_phrases", &chunks_of_phrases);
  module.def("chunks_of_base_nps", &chunks_of_base_nps);
  module.def("is_punctuation", &treebanks::is_punctuation);
}

}  // namespace pychunk::bindings
