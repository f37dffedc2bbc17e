#include "corpus/static_index.hpp"

#include <limits>
#include <map>

#include "corpus/pattern.hpp"

namespace pychunk {
namespace {

using SharedNgrams = std::shared_ptr<const NgramIndex>;

// Ranges with gaps, or beside other tests, cannot be had by consecutive shifts of one index.
bool needs_layers(const Pattern& pattern) {
  return has_range(pattern) && (pattern.size() > 1 || pattern[0].gaps != 0);
}

// The pattern moved so that its first test looks at offset 0.
Pattern shape_of(Pattern pattern) {
  const int origin = origin_of(pattern);
  for (Test& test : pattern) test = {test.column, test.first - origin, test.first - origin};
  return pattern;
}

class IndexBuilder {
 public:
  IndexBuilder(const PaddedText& text, const std::vector<Column>& columns, Count min_count, Workers& workers)
      : text_(text), columns_(columns), min_count_(min_count), padded_(columns.size()) {
    const Position margin = 2 * text.reach();
    workers.for_each(count_of(columns) + 1, [&](Count task) {
      if (task == 0)
        whole_text_ = std::make_shared<NgramIndex>(text.size(), margin, text.size() - margin);
      else
        padded_[task - 1] = text.pad(columns[task - 1].ids);
    });
  }

  // Builds the n-grams of every shape and of its prefixes, the shorter ones first.
  std::map<Pattern, SharedNgrams> build_shared(const std::vector<Pattern>& shapes, Workers& workers) const {
    std::map<Pattern, SharedNgrams> built;
    built[{}] = whole_text_;
    for (std::size_t length = 1;; ++length) {
      workers.poll();
      std::vector<Pattern> due;
      for (const Pattern& shape : shapes) {
        if (shape.size() < length) continue;
        const Pattern prefix(shape.begin(), shape.begin() + length);
        if (built.emplace(prefix, nullptr).second) due.push_back(prefix);
      }
      if (due.empty()) return built;
      workers.for_each(count_of(due), [&](Count task) {
        const Pattern& shape = due[task];
        const Test& last = shape.back();
        built.at(shape) = std::make_shared<NgramIndex>(
            *built.at(Pattern(shape.begin(), shape.end() - 1)), padded_[last.column].data(), last.first,
            values_in(last), length == 1 ? 1 : min_count_, workers);
      });
    }
  }

  // Indexes one copy of the text per placement, laid end to end, so that all share their group numbers.
  StaticIndex build_layered(const Pattern& pattern, Workers& workers) const {
    const auto placements = placements_of(pattern);
    const Position layer = text_.size();
    require(layer <= std::numeric_limits<Position>::max() / count_of(placements),
            "the corpus is too large for a template with such wide ranges");
    const Position size = layer * count_of(placements);
    std::vector<int> shifts;
    for (Position shift = 0; count_of(shifts) < count_of(placements); shift += layer) shifts.push_back(shift);

    auto ngrams = std::make_shared<NgramIndex>(size, 0, size);
    std::vector<Id> values(size, kBoundary);
    for (std::size_t test = 0; test < pattern.size(); ++test) {
      const LargeVector<Id>& column = padded_[pattern[test].column];
      for (std::size_t k = 0; k < placements.size(); ++k) {
        text_.for_each_token(
            [&](Position, Position at) { values[shifts[k] + at] = column[at + placements[k][test]]; });
      }
      ngrams = std::make_shared<NgramIndex>(*ngrams, values.data(), 0, values_in(pattern[test]), min_count_,
                                            workers);
    }
    return {ngrams, shifts, layer};
  }

 private:
  Id values_in(const Test& test) const { return columns_[test.column].vocabulary_size + 1; }

  const PaddedText& text_;
  const std::vector<Column>& columns_;
  Count min_count_;
  std::vector<LargeVector<Id>> padded_;
  SharedNgrams whole_text_;
};

}  // namespace

std::vector<StaticIndex> build_static_indexes(const PaddedText& text, const std::vector<Column>& columns,
                                              const std::vector<Pattern>& patterns, Count min_count,
                                              Workers& workers) {
  const IndexBuilder builder(text, columns, min_count, workers);
  std::vector<Pattern> shapes;
  for (const Pattern& pattern : patterns) {
    if (!needs_layers(pattern)) shapes.push_back(shape_of(pattern));
  }
  const auto shared = builder.build_shared(shapes, workers);

  std::vector<StaticIndex> indexes;
  for (const Pattern& pattern : patterns) {
    workers.poll();
    if (needs_layers(pattern)) {
      indexes.push_back(builder.build_layered(pattern, workers));
      continue;
    }
    std::vector<int> shifts;
    for (const auto& placement : placements_of(pattern)) shifts.push_back(pattern.empty() ? 0 : placement[0]);
    indexes.emplace_back(shared.at(shape_of(pattern)), shifts, 0);
  }
  return indexes;
}

}  // namespace pychunk
