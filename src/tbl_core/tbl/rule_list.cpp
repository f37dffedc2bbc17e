#include "tbl/rule_list.hpp"

#include <algorithm>
#include <numeric>

#include "corpus/pattern.hpp"
#include "tbl/bit_planes.hpp"
#include "util/cpu.hpp"

namespace pychunk {
namespace {

using Word = BitPlanes::Word;

// Small enough for the planes of a block to stay in the second-level cache.
constexpr Position kBlockCells = 64 * 64 - 1;
constexpr Position kTokensPerTask = 1 << 14;
constexpr Position kNoToken = -1;

// Leaves in `matches` the cells where all the tests hold, and says whether there are any.
PYCHUNK_VECTORISED bool match(const Pattern& tests, const BitPlanes& planes, Word* __restrict matches,
                              Word* __restrict any_of) {
  const Count rows = planes.rows();
  const Word* so_far = nullptr;
  for (const Test& test : tests) {
    const Word* holds = planes.words(test.column) + test.first;
    if (test.first != test.last) {
      for (Count row = 0; row < rows; ++row) any_of[row] = holds[row] | holds[row + 1];
      for (int step = 2; step <= test.last - test.first; ++step) {
        for (Count row = 0; row < rows; ++row) any_of[row] |= holds[row + step];
      }
      holds = any_of;
    }
    // The first plane need not be copied before the second is ANDed with it.
    if (so_far == nullptr && holds != any_of && tests.size() > 1) {
      so_far = holds;
      continue;
    }
    Word survivors = 0;
    if (so_far == matches) {
      for (Count row = 0; row < rows; ++row) survivors |= matches[row] &= holds[row];
    } else {
      if (so_far == nullptr) so_far = holds;
      for (Count row = 0; row < rows; ++row) survivors |= matches[row] = so_far[row] & holds[row];
    }
    if (survivors == 0) return false;
    so_far = matches;
  }
  if (tests.empty()) std::fill_n(matches, rows, ~Word{0});
  return true;
}

// A bit for each of up to 64 words that is not 0.
PYCHUNK_VECTORISED Word nonzero(const Word* words, Word count) {
  Word bits = 0;
  for (Word i = 0; i < count; ++i) bits |= Word{words[i] != 0} << i;
  return bits;
}

}  // namespace

// A run of whole sentences, as bit planes.
class RuleList::Block {
 public:
  Block(const RuleList& list, const std::vector<PlaneColumn>& columns, std::span<Id> tags, Trace* trace)
      : list_(list), columns_(columns), tags_(tags), trace_(trace), planes_(list.planes_, list.reach_) {}

  // Takes as many of the sentences [first, last) as fit, at least one. Returns the first that it left.
  Count load(Sentences sentences, Count first, Count last) {
    const int reach = list_.reach_;
    const Position begin = sentences.begin(first);
    const auto cells_to = [&](Count next) {
      return sentences.begin(next) - begin + reach * (next - first + 1);
    };
    Count next = first + 1;
    while (next < last && cells_to(next + 1) <= kBlockCells) ++next;
    planes_.reset(cells_to(next));

    // Calls fill(token, cell, length) for each sentence.
    const auto for_each_sentence = [&](auto&& fill) {
      for (Count sentence = first; sentence < next; ++sentence)
        fill(sentences.begin(sentence), cells_to(sentence),
             sentences.end(sentence) - sentences.begin(sentence));
    };
    token_at_.assign(std::size_t{64} * planes_.rows(), kNoToken);
    plane_at_.assign(token_at_.size(), kBoundaryPlane);
    for_each_sentence([&](Position token, Position cell, Count length) {
      for (Count i = 0; i < length; ++i) token_at_[cell + i] = token + i;
      for (Count i = 0; i < length; ++i) plane_at_[cell + i] = kFirstTagPlane + tags_[token + i];
    });
    planes_.set_each(plane_at_.data());
    for (const PlaneColumn column : columns_) {
      for_each_sentence([&](Position token, Position cell, Count length) {
        for (Count i = 0; i < length; ++i) plane_at_[cell + i] = column.plane_of[column.ids[token + i]];
      });
      planes_.set_each(plane_at_.data());
    }
    planes_.copy_ends();
    matches_.resize(planes_.rows());
    any_of_.resize(planes_.rows());
    return next;
  }

  void apply(Id number) {
    const Rule& rule = list_.rules_[number];
    if (!std::ranges::all_of(rule.tests, [&](const Test& test) { return planes_.has(test.column); })) return;
    if (!match(rule.tests, planes_, matches_.data(), any_of_.data())) return;
    const Id new_plane = kFirstTagPlane + rule.new_tag;
    for (Count first = 0; first < planes_.rows(); first += 64) {
      const Word* const matches = matches_.data() + first;
      for (Word rows = nonzero(matches, std::min(64, planes_.rows())); rows != 0; rows &= rows - 1) {
        const Count row = first + std::countr_zero(rows);
        Word lanes = planes_.has(new_plane) ? matches_[row] & ~planes_.words(new_plane)[row] : matches_[row];
        for (; lanes != 0; lanes &= lanes - 1) retag(planes_.cell(row, std::countr_zero(lanes)), number);
      }
    }
  }

 private:
  void retag(Position cell, Id rule) {
    const Position token = token_at_[cell];
    if (token == kNoToken) return;
    if (trace_ != nullptr) {
      trace_->rules.push_back(rule);
      trace_->tokens.push_back(token);
      trace_->old_tags.push_back(tags_[token]);
    }
    planes_.flip(kFirstTagPlane + tags_[token], cell);
    tags_[token] = list_.rules_[rule].new_tag;
    planes_.flip(kFirstTagPlane + tags_[token], cell);
  }

  const RuleList& list_;
  const std::vector<PlaneColumn>& columns_;
  std::span<Id> tags_;
  Trace* trace_;
  BitPlanes planes_;
  std::vector<Position> token_at_;
  std::vector<Id> plane_at_;
  std::vector<Word> matches_, any_of_;
};

RuleList::RuleList(std::vector<Rule> rules, Id tags, Id planes)
    : rules_(std::move(rules)), tags_(tags), planes_(planes) {
  require(tags >= 1 && planes >= kFirstTagPlane && planes - kFirstTagPlane >= tags,
          "every tag needs a plane");
  for (Rule& rule : rules_) {
    require(0 <= rule.new_tag && rule.new_tag < tags, "a rule sets a tag that does not exist");
    reach_ = std::max(reach_, reach_of(rule.tests, planes));
    // Words and POS tags have the higher planes, and rule out more cells than chunk tags do.
    std::ranges::sort(rule.tests, std::greater{});
  }
}

void RuleList::apply(Sentences sentences, const std::vector<PlaneColumn>& columns, std::span<Id> tags,
                     Trace* trace, Workers& workers) const {
  workers.for_each_run(sentences.offsets, kTokensPerTask, [&](Count first, Count last) {
    Block block(*this, columns, tags, trace);
    while (first < last) {
      first = block.load(sentences, first, last);
      for (Id rule = 0; rule < count_of(rules_); ++rule) block.apply(rule);
    }
  });
}

}  // namespace pychunk
