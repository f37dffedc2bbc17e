#include "bindings/boundary.hpp"
#include "formats/column_scanner.hpp"
#include "formats/column_writer.hpp"
#include "util/lexicon.hpp"

namespace pychunk::bindings {
namespace {

py::tuple scan(const py::bytes& block, Count fields, bool tabs_separate, const Ids& skipped) {
  const std::string_view text = block;
  const auto comments = ids_below(skipped, count_of(text));
  ScannedColumns scanned =
      without_gil(1, [&](Workers&) { return scan_columns(text, {fields, tabs_separate, comments}); });
  py::list columns;
  for (ScannedField& field : scanned.fields) {
    columns.append(py::make_tuple(to_array(std::move(field.ids)), field.vocabulary.strings(),
                                  to_array(std::move(field.first_line))));
  }
  return py::make_tuple(columns, to_array(std::move(scanned.offsets)), scanned.is_ragged, scanned.lines);
}

py::bytes write(const Ids& offsets, const std::vector<std::tuple<Ids, py::tuple, std::string>>& given) {
  const Sentences sentences = sentences_of(offsets);
  std::vector<SpelledColumn> columns;
  for (const auto& [ids, vocabulary, terminator] : given) {
    columns.push_back({token_ids(ids, count_of(vocabulary), sentences), {}, terminator});
    for (const py::handle value : vocabulary) {
      py::ssize_t size = 0;
      const char* bytes = PyUnicode_AsUTF8AndSize(value.ptr(), &size);
      if (bytes == nullptr) throw py::error_already_set();
      columns.back().spellings.emplace_back(bytes, size);
    }
  }
  const ColumnWriter writer =
      without_gil(1, [&](Workers&) { return ColumnWriter(sentences, std::move(columns)); });
  const py::bytes text(nullptr, writer.size());
  char* bytes = PyBytes_AsString(text.ptr());
  without_gil(1, [&](Workers&) { writer.write(bytes); });
  return text;
}

Ids encode(const Ids& offsets, const Ids& starts, const Ids& ends, const Ids& labels, const Ids& given_tags,
           bool only_where_abutting) {
  const Sentences sentences = sentences_of(offsets);
  const auto tag_of = view_of(given_tags);
  require(tag_of.size() % 4 == 1, "there must be an outside tag, and four tags per label");
  ids_below(labels, count_of(tag_of) / 4);
  const Spans spans = spans_of(starts, ends, labels, sentences.tokens());
  return to_array(
      without_gil(1, [&](Workers&) { return encode_spans(sentences, spans, tag_of, only_where_abutting); }));
}

Ids gathered(const Ids& given_table, const Ids& given_ids) {
  const auto table = view_of(given_table), ids = ids_below(given_ids, count_of(table));
  Ids values(count_of(ids));
  gather(table.data(), ids, values.mutable_data());
  return values;
}

Array<py::ssize_t> counts(const Ids& given, Id size) {
  const auto ids = ids_below(given, size);
  std::vector<py::ssize_t> counted(size);
  for (const Id id : ids) ++counted[id];
  return to_array(std::move(counted));
}

py::tuple decode(const Ids& offsets, const Ids& tags, const Ids& roles, const Ids& labels) {
  const Sentences sentences = sentences_of(offsets);
  const auto role_of = view_of(roles), label_of = ids_below(labels, kMaxVocabulary);
  require(role_of.size() == label_of.size(), "every tag needs a role and a label");
  const auto ids = token_ids(tags, count_of(role_of), sentences);
  return to_arrays(without_gil(1, [&](Workers&) { return decode_tags(sentences, ids, role_of, label_of); }));
}

}  // namespace

void bind_corpus(py::module_& module) {
  module.attr("MAX_REACH") = kMaxReach;
  module.def("scan_columns", &scan);
  module.def("write_columns", &write);
  py::class_<Lexicon>(module, "Lexicon")
      .def(py::init([](const py::tuple& values) { return std::make_unique<Lexicon>(pack(values)); }))
      .def(py::init([](const py::bytes& lines) { return std::make_unique<Lexicon>(pack_lines(lines)); }))
      .def("__len__", &Lexicon::size)
      .def("values", &Lexicon::values, py::return_value_policy::reference_internal)
      .def("look_up", [](const Lexicon& lexicon, const py::tuple& words, int letters) {
        require(-kMaxVocabulary < letters, "an affix is too long");
        return to_array(lexicon.look_up(pack(words), letters));
      });
  module.def("counts", &counts);
  module.def("gather", &gathered);
  module.def("encode_spans", &encode);
  module.def("decode_tags", &decode);
}

}  // namespace pychunk::bindings
