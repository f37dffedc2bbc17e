#include "bindings/boundary.hpp"
#include "pipeline/text_chunker.hpp"
#include "text/word_forms.hpp"

namespace pychunk::bindings {
namespace {

// append(word, form) gives each word's form.
template <class Append>
py::list forms_of(const py::tuple& words, Append&& append) {
  py::list forms;
  std::u32string word, form;
  for (const RawText& text : texts_of(words)) {
    word.resize(text.size);
    for (Position at = 0; at < text.size; ++at) word[at] = PyUnicode_READ(text.width, text.data, at);
    form.clear();
    append(word, form);
    PyObject* made = PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, form.data(), std::ssize(form));
    if (made == nullptr) throw py::error_already_set();
    forms.append(py::reinterpret_steal<py::object>(made));
  }
  return forms;
}

PackedStrings unfolded(const ScannedTexts& scanned) {
  PackedStrings words;
  words.reserve(scanned.words.size(), scanned.words.bytes());
  for (Position token = 0, next = 0; token < scanned.words.size(); ++token) {
    const bool is_folded = next < count_of(scanned.folded_tokens) && scanned.folded_tokens[next] == token;
    words.add(is_folded ? scanned.unfolded_words[next++] : scanned.words[token]);
  }
  return words;
}

py::tuple to_tuple(ScannedTexts scanned) {
  const py::object words = scanned.folded_tokens.empty() ? py::object() : py::cast(unfolded(scanned));
  const py::object folded = py::cast(std::move(scanned.words));
  return py::make_tuple(words ? words : folded, folded, to_array(std::move(scanned.starts)),
                        to_array(std::move(scanned.ends)), to_array(std::move(scanned.flags)),
                        to_array(std::move(scanned.offsets)), to_array(std::move(scanned.first_sentences)));
}

py::tuple to_tuple(ScoredSpans chunks) {
  return py::make_tuple(to_array(std::move(chunks.spans.starts)), to_array(std::move(chunks.spans.ends)),
                        to_array(std::move(chunks.spans.labels)), to_array(std::move(chunks.confidence)));
}

py::tuple finish(const Ids& offsets, const PackedStrings& words, const Array<std::uint8_t>& flags,
                 const std::tuple<Ids, Ids, Ids, Array<double>>& given, const Ids& label_flags) {
  const TokenColumns tokens{sentences_of(offsets), words, view_of(flags)};
  require(words.size() == tokens.sentences.tokens() && words.size() == flags.size(),
          "every token needs a word and flags");
  std::vector<Position> visible;
  for (Position token = 0; token < words.size(); ++token) {
    if (!(tokens.flags[token] & kHidden)) visible.push_back(token);
  }
  const auto& [starts, ends, labels, confidence] = given;
  ids_below(labels, count_of(label_flags));
  require(confidence.size() == starts.size(), "every chunk needs a confidence");
  const ScoredSpans found{spans_of(starts, ends, labels, count_of(visible)),
                          {confidence.data(), confidence.data() + confidence.size()}};
  ScoredSpans finished;
  finish_chunks(tokens, visible, found, view_of(label_flags), finished);
  return to_tuple(std::move(finished));
}

py::tuple scan_texts(const py::tuple& strings, Markup markup, bool gives_graphemes) {
  const std::vector<RawText> texts = texts_of(strings);
  const ScanOptions options{markup, gives_graphemes};
  ScannedTexts scanned;
  without_gil(1, [&](Workers& workers) {
    Scanner scanner;
    for (const RawText& text : texts) {
      scanner.scan(text, options, scanned);
      workers.poll();
    }
  });
  return to_tuple(std::move(scanned));
}

Array<std::uint8_t> hidden_flags(const Ids& offsets, const Ids& given, const py::tuple& vocabulary) {
  const Sentences sentences = sentences_of(offsets);
  const auto ids = token_ids(given, count_of(vocabulary), sentences);
  const PackedStrings words = pack(vocabulary);
  std::vector<std::string_view> spellings;
  for (Id id = 0; id < words.size(); ++id) spellings.push_back(words[id]);
  return to_array(without_gil(1, [&](Workers&) { return find_hidden(sentences, ids, spellings); }));
}

std::unique_ptr<WordClasses> make_classes(const py::bytes& given, const Ids& classes) {
  const std::string_view lines = given;
  return without_gil(1, [&, ids = to_vector(classes)](Workers&) mutable {
    return std::make_unique<WordClasses>(pack_lines(lines), std::move(ids));
  });
}

std::unique_ptr<PhraseList> make_phrases(const py::tuple& words, const Ids& offsets, const Ids& ids,
                                         const Ids& labels) {
  const Sentences phrases = sentences_of(offsets);
  return std::make_unique<PhraseList>(pack(words), phrases, token_ids(ids, count_of(words), phrases),
                                      ids_below(labels, 1 << 16));
}

std::vector<Id> places_in(const PhraseList& list, Sentences sentences, const Ids& given,
                          const py::tuple& vocabulary) {
  const auto ids = token_ids(given, count_of(vocabulary), sentences);
  std::vector<Id> places(ids.size());
  gather(list.words().look_up(pack(vocabulary)).data(), ids, places.data());
  return places;
}

Ids mark_phrases(const PhraseList& list, const Ids& offsets, const Ids& ids, const py::tuple& vocabulary) {
  const Sentences sentences = sentences_of(offsets);
  const std::vector<Id> places = places_in(list, sentences, ids, vocabulary);
  std::vector<Id> marks(places.size());
  without_gil(1, [&](Workers&) { list.mark(sentences, places, marks.data()); });
  return to_array(std::move(marks));
}

py::tuple measure_phrases(const PhraseList& list, const Ids& offsets, const Ids& ids,
                          const py::tuple& vocabulary) {
  const Sentences sentences = sentences_of(offsets);
  const std::vector<Id> places = places_in(list, sentences, ids, vocabulary);
  std::vector<Id> beginning(places.size()), ending(places.size()), covering(places.size());
  without_gil(1, [&](Workers&) {
    list.measure(sentences, places, beginning.data(), ending.data(), covering.data());
  });
  return py::make_tuple(to_array(std::move(beginning)), to_array(std::move(ending)),
                        to_array(std::move(covering)));
}

using SourceTuple = std::tuple<ColumnSource::Kind, int, py::object,
                               Ids>;  // kind, letters, what to look words up in, renumbering

std::unique_ptr<TextChunker> make_text_chunker(const WeightedTagger& tagger, const WeightedTagger& chunker,
                                               const py::tuple& given, const Ids& roles, const Ids& labels,
                                               Id hidden_tag, bool penn_spelling) {
  std::vector<ColumnSource> sources;
  for (const py::handle entry : given) {
    const auto [kind, letters, table, renumbered] = entry.cast<SourceTuple>();
    require(std::abs(letters) < 100, "there is no such column");
    ColumnSource& source = sources.emplace_back();
    source.kind = kind;
    source.letters = letters;
    source.renumbered = to_vector(renumbered);
    if (py::isinstance<Lexicon>(table)) source.lexicon = table.cast<const Lexicon*>();
    if (py::isinstance<WordClasses>(table)) source.classes = table.cast<const WordClasses*>();
    if (py::isinstance<PhraseList>(table))
      source.lexicon = &(source.phrases = table.cast<const PhraseList*>())->words();
  }
  ids_below(labels, kMaxTags);
  return std::make_unique<TextChunker>(tagger, chunker, std::move(sources), to_vector(roles),
                                       to_vector(labels), hidden_tag, penn_spelling);
}

// A result that stays native until Python asks for its arrays, which cost more than a short text's chunks.
struct Found {
  ChunkedTexts result;
  py::object arrays = py::none();
};

py::object arrays_of(Found& found) {
  if (found.arrays.is_none()) {
    ChunkedTexts& result = found.result;
    found.arrays =
        py::make_tuple(to_tuple(std::move(result.tokens)),
                       py::make_tuple(to_array(std::move(result.tags)), to_tuple(std::move(result.chunks))));
  }
  return found.arrays;
}

// For each chunk, the eight numbers that _edge.chunks_of_texts takes.
py::bytes records_of(const Found& found) {
  require(found.arrays.is_none(), "the result has become arrays");
  const ScannedTexts& tokens = found.result.tokens;
  const Spans& spans = found.result.chunks.spans;
  std::vector<std::array<Id, 8>> records(spans.size());
  for (Id chunk = 0, sentence = 0, text = 0; chunk < spans.size(); ++chunk) {
    const Position start = spans.starts[chunk], end = spans.ends[chunk];
    while (tokens.offsets[sentence + 1] <= start) ++sentence;
    while (tokens.first_sentences[text + 1] <= sentence) ++text;
    records[chunk] = {text,
                      sentence - tokens.first_sentences[text],
                      tokens.offsets[sentence],
                      start,
                      end,
                      tokens.starts[start],
                      tokens.ends[end - 1],
                      spans.labels[chunk]};
  }
  return {reinterpret_cast<const char*>(records.data()), records.size() * sizeof records[0]};
}

Found chunk_texts(const TextChunker& chunker, const Ids& label_flags, bool finds_margins, int threads,
                  const py::tuple& strings, Markup markup) {
  const ChunkOptions options{markup, view_of(label_flags), finds_margins};
  require(count_of(options.label_flags) >= chunker.labels(), "every label needs flags");
  const std::vector<RawText> texts = texts_of(strings);
  return {without_gil(threads, [&](Workers& workers) { return chunker.chunk(texts, options, workers); })};
}

}  // namespace

void bind_text(py::module_& module) {
  module.attr("HIDDEN") = +kHidden;
  module.attr("OPENING") = +kOpening;
  module.attr("SPACED") = +kSpaced;
  module.attr("WHOLE") = +kWhole;
  module.attr("KEPT") = +kKept;
  module.attr("JOINS_POSSESSIVES") = +kJoinsPossessives;
  py::enum_<Markup>(module, "Markup")
      .value("EVIDENT", Markup::kEvident)
      .value("HTML", Markup::kHtml)
      .value("NONE", Markup::kNone);
  py::enum_<ColumnSource::Kind>(module, "Source")
      .value("WORD", ColumnSource::kWord)
      .value("LOWER", ColumnSource::kLower)
      .value("SHAPE", ColumnSource::kShape)
      .value("CLASS", ColumnSource::kClass)
      .value("PHRASE", ColumnSource::kPhrase)
      .value("TAG", ColumnSource::kTag);
  module.def("shapes", [](const py::tuple& words) { return forms_of(words, append_shape); });
  module.def("penn_spellings", [](const py::tuple& words, bool opens) {
    return forms_of(words, [&](Text word, std::u32string& form) { append_penn_spelling(word, opens, form); });
  });
  module.def("finish_chunks", &finish);
  module.def("scan_texts", &scan_texts);
  module.def("find_hidden", &hidden_flags);
  py::class_<WordClasses>(module, "WordClasses")
      .def(py::init(&make_classes))
      .def("look_up", [](const WordClasses& classes, const py::tuple& words) {
        return to_array(classes.look_up(pack(words)));
      });
  py::class_<PhraseList>(module, "PhraseList")
      .def(py::init(&make_phrases))
      .def("mark", &mark_phrases)
      .def("measure", &measure_phrases);
  py::class_<Found>(module, "Found").def("arrays", &arrays_of).def("records", &records_of);
  py::class_<TextChunker>(module, "TextChunker")
      .def(py::init(&make_text_chunker), py::keep_alive<1, 2>(), py::keep_alive<1, 3>(),
           py::keep_alive<1, 4>())
      .def("chunk", &chunk_texts);
}

}  // namespace pychunk::bindings
