// The bindings are compiled as one unit: apart, each would spend most of its time on pybind11 itself.
#include "bindings/corpus.cpp"
#include "bindings/grammar.cpp"
#include "bindings/memory.cpp"
#include "bindings/strings.cpp"
#include "bindings/tbl.cpp"
#include "bindings/text.cpp"
#include "bindings/treebanks.cpp"
#include "bindings/weighted.cpp"

PYBIND11_MODULE(_core, module) {
  using namespace pychunk::bindings;
  module.doc() = "The native kernels of pychunk. Private: see _core.pyi.";
  bind_corpus(module);
  bind_tbl(module);
  bind_grammar(module);
  bind_memory(module);
  bind_weighted(module);
  bind_strings(module);
  bind_text(module);
  bind_treebanks(module);
}
