#include "bindings/boundary.hpp"
#include "weighted/perceptron.hpp"
#include "weighted/weighted_tagger.hpp"

namespace pychunk::bindings {
namespace {

using Flags = Array<std::uint8_t>;

using CascadeTuple = std::tuple<std::vector<bool>, Score, bool>;

Cascade cascade_of(const CascadeTuple& given) { return {get<0>(given), get<1>(given), get<2>(given)}; }

std::unique_ptr<Perceptron> make_perceptron(const Ids& offsets, const std::vector<SizedColumn>& given,
                                            const Ids& given_gold, Id tags,
                                            const std::vector<PatternTuples>& patterns, const Flags& is_legal,
                                            Score margin, double dropout, std::uint64_t seed,
                                            const CascadeTuple& cascade, int threads) {
  const Sentences sentences = sentences_of(offsets);
  const auto columns = columns_of(given, sentences);
  const auto gold = token_ids(given_gold, tags, sentences);
  const Transitions transitions(tags, view_of(is_legal));
  return without_gil(threads, [&](Workers& workers) {
    return std::make_unique<Perceptron>(sentences, columns, gold, patterns_of(patterns), transitions,
                                        PerceptronOptions{margin, dropout, seed, cascade_of(cascade)},
                                        workers);
  });
}

py::list averaged(const Perceptron& perceptron, double prune, int threads) {
  Weights model = without_gil(threads, [&](Workers& workers) { return perceptron.averaged(prune, workers); });
  py::list arrays;
  for (auto* part : {&model.features_per_pattern, &model.values, &model.tags_per_feature, &model.tags,
                     &model.weights, &model.transitions}) {
    arrays.append(to_array(std::move(*part)));
  }
  return arrays;
}

StoredIntegers stored(const py::array& given) {
  if (py::isinstance<Array<std::int8_t>>(given))
    return StoredIntegers(view_of(given.cast<Array<std::int8_t>>()));
  if (py::isinstance<Array<std::int16_t>>(given))
    return StoredIntegers(view_of(given.cast<Array<std::int16_t>>()));
  require(py::isinstance<Ids>(given), "a model's arrays must be contiguous integers");
  return StoredIntegers(view_of(given.cast<Ids>()));
}

WeightedTagger make_tagger(const std::vector<PatternTuples>& patterns, const Ids& vocabulary_sizes,
                           const std::vector<py::array>& parts, Id tags, const Flags& is_legal,
                           const CascadeTuple& cascade) {
  require(parts.size() == 6, "a model is six arrays");
  ids_below(vocabulary_sizes, kMaxVocabulary);
  const StoredWeights model{stored(parts[0]), stored(parts[1]), stored(parts[2]),
                            stored(parts[3]), stored(parts[4]), stored(parts[5])};
  const std::vector<Id> sizes = to_vector(vocabulary_sizes);
  const Transitions transitions(tags, view_of(is_legal));
  return without_gil(1, [&](Workers&) {
    return WeightedTagger(patterns_of(patterns), sizes, model, transitions, cascade_of(cascade));
  });
}

std::vector<Column> columns_for(const WeightedTagger& tagger, const std::vector<Ids>& given,
                                Sentences sentences) {
  const std::vector<Id>& sizes = tagger.vocabulary_sizes();
  require(given.size() == sizes.size(), "the model reads another number of columns");
  std::vector<Column> columns;
  for (std::size_t i = 0; i < sizes.size(); ++i)
    columns.push_back({token_ids(given[i], sizes[i], sentences), sizes[i]});
  return columns;
}

py::tuple tag(const WeightedTagger& tagger, const Ids& offsets, const std::vector<Ids>& given,
              bool with_margins, int threads) {
  const Sentences sentences = sentences_of(offsets);
  const auto columns = columns_for(tagger, given, sentences);
  std::vector<Id> tags(sentences.tokens());
  std::vector<Score> margins(with_margins ? tags.size() : 0);
  std::vector<std::uint8_t> is_unsure(margins.size());
  without_gil(threads,
              [&](Workers& workers) { tagger.tag(sentences, columns, {tags, margins, is_unsure}, workers); });
  return py::make_tuple(to_array(std::move(tags)), to_array(std::move(margins)),
                        to_array(std::move(is_unsure)));
}

}  // namespace

void bind_weighted(py::module_& module) {
  module.attr("WEIGHT_SCALE") = kWeightScale;
  module.attr("MAX_TAGS") = kMaxTags;
  py::class_<Perceptron>(module, "Perceptron")
      .def(py::init(&make_perceptron))
      .def("train_pass",
           [](Perceptron& perceptron, int threads) {
             without_gil(threads, [&](Workers& workers) { perceptron.train_pass(workers); });
           })
      .def("averaged", &averaged);
  py::class_<WeightedTagger>(module, "WeightedTagger").def(py::init(&make_tagger)).def("tag", &tag);
}

}  // namespace pychunk::bindings
