#include "bindings/boundary.hpp"
#include "tbl/rule_list.hpp"
#include "tbl/trainer.hpp"

namespace pychunk::bindings {
namespace {

// Starting threads for each rule would take longer than finding most rules does.
struct Training {
  std::shared_ptr<ThreadPool> pool;
  std::unique_ptr<Trainer> trainer;
};

// Each test is a column, its first and last offsets, and its gaps.
using GappedPatterns = std::vector<std::vector<std::tuple<int, int, int, std::uint64_t>>>;

std::vector<Pattern> gapped_patterns_of(const GappedPatterns& given) {
  std::vector<Pattern> patterns;
  for (const auto& tests : given) {
    Pattern& pattern = patterns.emplace_back();
    for (const auto& [column, first, last, gaps] : tests) pattern.push_back({column, first, last, gaps});
  }
  return patterns;
}

Training make_trainer(const Ids& offsets, const std::vector<SizedColumn>& given_columns,
                      const Ids& given_baseline, const Ids& given_gold, Id tags,
                      const GappedPatterns& static_patterns, const GappedPatterns& tag_patterns,
                      const std::vector<std::pair<Id, Id>>& pairs, const std::string& search, Count min_score,
                      double min_accuracy, double fraction, double threshold, bool may_test_boundary,
                      int threads) {
  const Sentences sentences = sentences_of(offsets);
  const auto columns = columns_of(given_columns, sentences);
  const auto baseline = token_ids(given_baseline, tags, sentences),
             gold = token_ids(given_gold, tags, sentences);
  Templates templates{gapped_patterns_of(static_patterns), gapped_patterns_of(tag_patterns), {}};
  for (const auto& [static_pattern, tag_pattern] : pairs)
    templates.pairs.push_back({static_pattern, tag_pattern});
  const auto pool = std::make_shared<ThreadPool>(threads);
  auto trainer = without_gil(pool, [&](Workers& workers) {
    return std::make_unique<Trainer>(sentences, columns, baseline, gold, std::move(templates), search,
                                     Thresholds{min_score, min_accuracy, may_test_boundary},
                                     DisablingOptions{fraction, threshold}, workers);
  });
  return {pool, std::move(trainer)};
}

py::object learn_rule(Training& training, const py::object& watch) {
  const auto rule = without_gil(
      training.pool, [&](Workers& workers) { return training.trainer->learn_rule(workers); }, watch);
  if (!rule) return py::none();
  return py::make_tuple(rule->template_number, rule->static_values, rule->tag_values, rule->new_tag,
                        rule->fixed, rule->broken);
}

py::tuple work_of(const Training& training) {
  const Work& work = training.trainer->work();
  return py::make_tuple(work.candidates_scored, work.positions_visited, work.rules_disabled,
                        work.rules_reenabled);
}

RuleList make_rule_list(const std::vector<std::pair<PatternTuples, Id>>& given, Id tags, Id planes) {
  require(planes <= kMaxVocabulary, "too many planes");
  std::vector<Rule> rules;
  for (const auto& [tests, new_tag] : given) rules.push_back({pattern_of(tests), new_tag});
  return {std::move(rules), tags, planes};
}

py::tuple apply(const RuleList& rules, const Ids& offsets, const std::vector<std::pair<Ids, Ids>>& given,
                const Ids& baseline, bool traces, int threads) {
  const Sentences sentences = sentences_of(offsets);
  std::vector<PlaneColumn> columns;
  for (const auto& [ids, planes] : given) {
    const auto plane_of = ids_below(planes, rules.planes());
    columns.push_back({token_ids(ids, count_of(plane_of), sentences), plane_of});
  }
  const auto initial = token_ids(baseline, rules.tags(), sentences);
  std::vector<Id> tags(initial.begin(), initial.end());
  Trace trace;
  without_gil(traces ? 1 : threads, [&](Workers& workers) {
    rules.apply(sentences, columns, tags, traces ? &trace : nullptr, workers);
  });
  return py::make_tuple(to_array(std::move(tags)), to_array(std::move(trace.rules)),
                        to_array(std::move(trace.tokens)), to_array(std::move(trace.old_tags)));
}

}  // namespace

void bind_tbl(py::module_& module) {
  module.attr("UNUSED_PLANE") = kUnusedPlane;
  module.attr("BOUNDARY_PLANE") = kBoundaryPlane;
  module.attr("FIRST_TAG_PLANE") = kFirstTagPlane;
  py::class_<Training>(module, "Trainer")
      .def(py::init(&make_trainer))
      .def("learn_rule", &learn_rule)
      .def("tags", [](const Training& training) { return to_array(training.trainer->tags()); })
      .def("work", &work_of);
  py::class_<RuleList>(module, "RuleList").def(py::init(&make_rule_list)).def("apply", &apply);
}

}  // namespace pychunk::bindings
