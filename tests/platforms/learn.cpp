// Prints the rules of every search and the perceptron's weights for a generated corpus.
// scripts/platforms.sh builds it for several platforms, whose outputs must be the same.
#include <cstdio>
#include <random>

#include "tbl/trainer.hpp"
#include "weighted/perceptron.hpp"

using namespace pychunk;

namespace {

constexpr Id kWords = 300, kPosTags = 12, kTags = 5;

struct Text {
  std::vector<Position> offsets{0};
  std::vector<Id> words, pos, gold, baseline;

  Text() {
    std::minstd_rand random;  // unlike the distributions, it is the same in every standard library
    for (int sentence = 0; sentence < 400; ++sentence) {
      Id before = 0;
      for (auto left = 1 + random() % 20; left > 0; --left) {
        const auto limit = 1 + random() % kWords;
        words.push_back(static_cast<Id>(random() % limit));
        pos.push_back(words.back() % kPosTags);
        const Id usual = (pos.back() + (before % 3 == 0 ? before : 0)) % kTags;
        gold.push_back(random() % 10 == 0 ? static_cast<Id>(random() % kTags) : usual);
        baseline.push_back(pos.back() % kTags);
        before = pos.back();
      }
      offsets.push_back(count_of(words));
    }
  }

  std::vector<Column> columns() const { return {{words, kWords}, {pos, kPosTags}}; }
};

void print(const std::vector<Id>& values) {
  for (const Id value : values) std::printf("%d ", value);
  std::printf("\n");
}

}  // namespace

int main() {
  const Text text;
  Workers workers(2, [] {});
  Templates templates{
      {{{0, 0, 0}}, {{1, -1, -1}, {1, 0, 0}}, {{1, -2, -1}}}, {{{0, 0, 0}}, {{0, -1, -1}, {0, 0, 0}}}, {}};
  for (Id pair = 0; pair < 6; ++pair) templates.pairs.push_back({pair / 2, pair % 2});

  for (const char* search : {"indexed", "disabling", "net-disabling", "incremental"}) {
    Trainer trainer({text.offsets}, text.columns(), text.baseline, text.gold, templates, search, {2, 0.55},
                    {0.01, 0.75}, workers);
    while (const auto rule = trainer.learn_rule(workers)) {
      std::printf("%s %d %d %d %d\n", search, rule->template_number, rule->new_tag, rule->fixed,
                  rule->broken);
      print(rule->static_values);
      print(rule->tag_values);
    }
    std::printf("%lld disabled\n", static_cast<long long>(trainer.work().rules_disabled));
  }

  const std::vector<std::uint8_t> is_legal((kTags + 1) * (kTags + 1), 1);
  std::vector<Pattern> patterns = templates.static_patterns;
  for (int offset = -12; offset <= 12; ++offset)
    patterns.push_back({{offset & 1, offset, offset}});  // for two threads
  Perceptron perceptron({text.offsets}, text.columns(), text.gold, patterns, Transitions(kTags, is_legal),
                        {40, 0.3, 0}, workers);
  for (int pass = 0; pass < 12; ++pass) perceptron.train_pass(workers);
  const Weights model = perceptron.averaged(0.5, workers);
  for (const auto& values : {model.values, model.tags, model.weights, model.transitions}) print(values);
}
