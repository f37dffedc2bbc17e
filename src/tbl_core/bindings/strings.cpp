#include "bindings/boundary.hpp"
#include "formats/string_columns.hpp"

namespace pychunk::bindings {
namespace {

using Numbers = Array<std::int64_t>;

// The id of each word, and the vocabulary in order of first appearance.
py::tuple interned(const PackedStrings& words) {
  StringTable table;
  std::vector<Id> ids(words.size());
  without_gil(1, [&](Workers&) {
    // A few at a time, because fresh memory for a view of each costs as much as finding them.
    std::array<std::string_view, 1024> views;
    for (Id first = 0; first < words.size(); first += count_of(views)) {
      const Count count = std::min(count_of(views), words.size() - first);
      for (Id at = 0; at < count; ++at) views[at] = words.view(first + at);
      table.intern(std::span(views).first(count), &ids[first]);
    }
  });
  py::tuple vocabulary(table.strings().size());
  for (std::size_t id = 0; id < vocabulary.size(); ++id)
    vocabulary[id] = to_str(table.strings()[id].substr(1));
  return py::make_tuple(to_array(std::move(ids)), vocabulary);
}

PackedStrings taken(const PackedStrings& strings, const Ids& ids) {
  PackedStrings chosen;
  chosen.reserve(ids.size(), 8 * ids.size());
  for (const Id id : ids_below(ids, strings.size())) chosen.add(strings[id]);
  return chosen;
}

py::tuple between(const PackedStrings& strings, Id start, Id end) {
  require(0 <= start && start <= end && end <= strings.size(), "there are no such strings");
  py::tuple chosen(end - start);
  for (Id id = start; id < end; ++id) chosen[id - start] = to_str(strings[id]);
  return chosen;
}

// The letters [starts[i], ends[i]) of a Python string.
PackedStrings slices(const py::str& string, const Numbers& given_starts, const Numbers& given_ends) {
  const RawText text = texts_of(py::make_tuple(string))[0];
  const auto starts = view_of(given_starts), ends = view_of(given_ends);
  require(starts.size() == ends.size(), "every slice needs a start and an end");
  PackedStrings cut;
  cut.reserve(starts.size(), text.size);
  for (std::size_t i = 0; i < starts.size(); ++i) {
    require(0 <= starts[i] && starts[i] <= ends[i] && ends[i] <= text.size, "a slice is outside its text");
    cut.add_written(4 * (ends[i] - starts[i]), [&](char* bytes) {
      for (std::int64_t at = starts[i]; at < ends[i]; ++at)
        bytes = write_letter(PyUnicode_READ(text.width, text.data, at), bytes);
      return bytes;
    });
  }
  return cut;
}

PackedStrings concatenate(const py::args& given) {
  std::deque<PackedStrings> literals;
  std::vector<const PackedStrings*> parts;
  Count rows = 1;
  for (const py::handle part : given) {
    parts.push_back(py::isinstance<py::str>(part) ? &literals.emplace_back(pack(py::make_tuple(part)))
                                                  : &part.cast<const PackedStrings&>());
    if (parts.back()->size() == 1) continue;
    require(rows == 1 || rows == parts.back()->size(), "the columns differ in length");
    rows = parts.back()->size();
  }
  return without_gil(1, [&](Workers&) { return concatenated(parts, rows); });
}

py::bytes encoded(const PackedStrings& strings) {
  const py::bytes whole(nullptr, strings.bytes());
  char* const bytes = PyBytes_AsString(whole.ptr());
  const std::size_t size = write_utf8(strings, bytes) - bytes;
  return size == strings.bytes() ? whole : py::bytes(bytes, size);
}

Ids number_strings(Vocabulary& vocabulary, const PackedStrings& strings) {
  std::vector<Id> ids(strings.size());
  vocabulary.intern(strings.views(), ids.data());
  return to_array(std::move(ids));
}

py::list values_from(const Vocabulary& vocabulary, Id first) {
  py::list values;
  for (Id id = std::max(first, 0); id < vocabulary.size(); ++id)
    values.append(to_str(vocabulary.key(id).substr(1)));
  return values;
}

}  // namespace

void bind_strings(py::module_& module) {
  py::class_<PackedStrings>(module, "Strings")
      .def(py::init([](const py::tuple& values) { return pack(values); }))
      .def_static("of_numbers", [](const Numbers& numbers) { return spelled_numbers(view_of(numbers)); })
      .def_static("of_slices", &slices)
      .def("take", &taken)
      .def("between", &between)
      .def("interned", &interned)
      .def("joined",
           [](const PackedStrings& strings, const Ids& offsets, std::string_view separator) {
             const Sentences runs = sentences_of(offsets);
             require(runs.tokens() == strings.size(), "the runs must cover the strings");
             return joined(strings, runs, separator);
           })
      .def("as_json", &as_json)
      .def("as_cells", &as_cells)
      .def("encoded", &encoded);
  module.def("concatenate", &concatenate);
  py::class_<Vocabulary>(module, "Vocabulary")
      .def(py::init())
      .def("number", &number_strings)
      .def("values_from", &values_from)
      .def("__len__", &Vocabulary::size);
}

}  // namespace pychunk::bindings
