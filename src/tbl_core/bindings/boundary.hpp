// Everything that crosses from Python is checked here, so that kernels can index without checking.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <limits>
#include <memory>
#include <tuple>

#include "corpus/spans.hpp"
#include "text/scanner.hpp"
#include "util/ids.hpp"
#include "util/lexicon.hpp"
#include "util/workers.hpp"

namespace pychunk::bindings {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style>;
using Ids = Array<Id>;
using SizedColumn = std::pair<Ids, Id>;  // ids, and the size of their vocabulary
using PatternTuples = std::vector<std::tuple<int, int, int>>;

inline constexpr Id kMaxVocabulary = 1 << 28;

template <class T>
std::span<const T> view_of(const Array<T>& array) {
  require(array.ndim() == 1, "expected a one-dimensional array");
  require(array.size() < std::numeric_limits<Count>::max(), "an array is too long");
  return {array.data(), static_cast<std::size_t>(array.size())};
}

// Every id must be in [0, limit).
inline std::span<const Id> ids_below(const Ids& array, Id limit) {
  require(limit >= 0, "a size is negative");
  const auto ids = view_of(array);
  require(ids.empty() || highest(ids) < static_cast<std::uint32_t>(limit), "an id is out of range");
  return ids;
}

inline std::span<const Id> token_ids(const Ids& array, Id limit, Sentences sentences) {
  require(array.size() == sentences.tokens(), "a column must have one id per token");
  require(limit <= kMaxVocabulary, "a vocabulary is too large");
  return ids_below(array, limit);
}

inline Sentences sentences_of(const Ids& array) {
  const auto offsets = view_of(array);
  require(!offsets.empty() && offsets[0] == 0 && std::ranges::is_sorted(offsets),
          "sentence offsets must start at 0 and never fall");
  return {offsets};
}

inline std::vector<Column> columns_of(const std::vector<SizedColumn>& given, Sentences sentences) {
  std::vector<Column> columns;
  for (const auto& [ids, size] : given) columns.push_back({token_ids(ids, size, sentences), size});
  return columns;
}

inline Pattern pattern_of(const PatternTuples& tests) {
  Pattern pattern;
  for (const auto& [column, first, last] : tests) pattern.push_back({column, first, last});
  return pattern;
}

inline std::vector<Pattern> patterns_of(const std::vector<PatternTuples>& given) {
  std::vector<Pattern> patterns;
  for (const PatternTuples& tests : given) patterns.push_back(pattern_of(tests));
  return patterns;
}

inline std::vector<Id> to_vector(const Ids& array) {
  const auto ids = view_of(array);
  return {ids.begin(), ids.end()};
}

inline Spans spans_of(const Ids& starts, const Ids& ends, const Ids& labels, Position tokens) {
  Spans spans{to_vector(starts), to_vector(ends), to_vector(labels)};
  require(spans.starts.size() == spans.ends.size() && spans.starts.size() == spans.labels.size(),
          "every chunk needs a start, an end and a label");
  bool is_valid = spans.size() == 0 || (spans.starts[0] >= 0 && spans.ends.back() <= tokens);
  for (Count chunk = 0; chunk < spans.size(); ++chunk) is_valid &= spans.starts[chunk] < spans.ends[chunk];
  for (Count chunk = 1; chunk < spans.size(); ++chunk)
    is_valid &= spans.ends[chunk - 1] <= spans.starts[chunk];
  require(is_valid, "chunks must be in order, not empty, and inside the corpus");
  return spans;
}

inline PackedStrings pack(const py::tuple& strings) {
  require(strings.size() < kMaxVocabulary, "a vocabulary is too large");
  PackedStrings packed;
  for (const py::handle string : strings) {
    py::ssize_t size = 0;
    if (const char* bytes = PyUnicode_AsUTF8AndSize(string.ptr(), &size)) {
      packed.add({bytes, static_cast<std::size_t>(size)});
    } else {
      // Python's strings may hold half a surrogate pair.
      if (!PyErr_ExceptionMatches(PyExc_UnicodeEncodeError)) throw py::error_already_set();
      PyErr_Clear();
      packed.add(py::bytes(string.attr("encode")("utf-8", "surrogatepass")));
    }
  }
  return packed;
}

// Each line must have its end.
inline PackedStrings pack_lines(std::string_view lines) {
  PackedStrings packed;
  packed.reserve(std::ranges::count(lines, '\n'), lines.size());
  for (std::size_t end; (end = lines.find('\n')) != lines.npos; lines.remove_prefix(end + 1))
    packed.add(lines.substr(0, end));
  return packed;
}

// The tuple keeps its strings alive, and nothing can change them, so they may be read without the GIL.
inline std::vector<RawText> texts_of(const py::tuple& strings) {
  std::vector<RawText> texts;
  texts.reserve(strings.size());
  for (const py::handle string : strings) {
    require(PyUnicode_Check(string.ptr()), "a text must be a string");
    const py::ssize_t size = PyUnicode_GetLength(string.ptr());
    texts.push_back({PyUnicode_DATA(string.ptr()),
                     static_cast<Position>(std::min<py::ssize_t>(size, 1 << 30)),
                     static_cast<int>(PyUnicode_KIND(string.ptr()))});
  }
  return texts;
}

inline py::object to_str(std::string_view bytes) {
  PyObject* decoded = PyUnicode_DecodeUTF8(bytes.data(), std::ssize(bytes), "surrogatepass");
  if (decoded == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(decoded);
}

// Hands the vector's memory to NumPy.
template <class T>
Array<T> to_array(std::vector<T> values) {
  auto owned = std::make_unique<std::vector<T>>(std::move(values));
  const py::capsule owner(owned.get(), [](void* held) { delete static_cast<std::vector<T>*>(held); });
  const std::vector<T>* held = owned.release();
  return Array<T>(static_cast<py::ssize_t>(held->size()), held->data(), owner);
}

inline py::tuple to_arrays(Spans spans) {
  return py::make_tuple(to_array(std::move(spans.starts)), to_array(std::move(spans.ends)),
                        to_array(std::move(spans.labels)));
}

// Once the interpreter is exiting, it ends a thread that asks for the GIL by unwinding its stack, which our
// destructors would turn into an abort. Such a thread sleeps here instead, as in Python 3.14 itself.
[[gnu::noinline]] inline void take_gil(PyThreadState* thread) {
  struct SleepIfUnwinding {
    bool is_unwinding = true;
    ~SleepIfUnwinding() {
      while (is_unwinding) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  } guard;
  PyEval_RestoreThread(thread);
  guard.is_unwinding = false;
}

// Runs work(workers) without the GIL. Ctrl-C, or an exception from `watch`, abandons it.
template <class Work>
auto without_gil(std::shared_ptr<ThreadPool> pool, Work&& work, py::handle watch = py::none()) {
  PyThreadState* const thread = PyThreadState_Get();
  Workers workers(std::move(pool), [thread, watch] {
    take_gil(thread);
    const std::unique_ptr<PyThreadState, void (*)(PyThreadState*)> held(thread, PyEval_ReleaseThread);
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    if (!watch.is_none()) watch();
  });
  const std::unique_ptr<PyThreadState, void (*)(PyThreadState*)> released(PyEval_SaveThread(), take_gil);
  return work(workers);
}

template <class Work>
auto without_gil(int threads, Work&& work) {
  return without_gil(std::make_shared<ThreadPool>(threads), work);
}

}  // namespace pychunk::bindings
