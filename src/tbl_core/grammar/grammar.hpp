// Cardie and Pierce, section 2: a rule is the POS sequence of a chunk, and the longest match wins.
#pragma once

#include <span>
#include <vector>

#include "corpus/spans.hpp"
#include "util/workers.hpp"

namespace pychunk {

// Bounds the work per token, which keeps bracketing linear on any input.
inline constexpr Count kMaxRuleLength = 64;

struct GrammarRule {
  std::vector<Id> symbols;
  Id label;
};

struct ExtractedRule {
  GrammarRule rule;
  Count occurrences;
};

// The distinct rules of the chunks, in order of first occurrence.
std::vector<ExtractedRule> extract_rules(std::span<const Id> pos, const Spans& chunks);

// The rules as a trie. Of two rules with the same symbols, the earlier one applies.
class Grammar {
 public:
  static constexpr Id kNoRule = -1;

  Grammar(const std::vector<GrammarRule>& rules, Id symbols);

  Count rules() const { return count_of(label_of_); }
  Id symbols() const { return symbols_; }
  Id label_of(Id rule) const { return label_of_[rule]; }
  void drop(Id rule);

  // Calls visit(start, end, rule) for each chunk of the sentence, from left to right.
  template <class Visit>
  void bracket(std::span<const Id> pos, Position begin, Position end, Visit&& visit) const {
    for (Position start = begin; start < end;) {
      Id longest = kNoRule, node = kRoot;
      Position after = start + 1;
      for (Position token = start; token < end && (node = child(node, pos[token])) != kRoot; ++token) {
        const Id rule = rule_at_[node];
        longest = rule == kNoRule ? longest : rule;
        after = rule == kNoRule ? after : token + 1;
      }
      if (longest != kNoRule) visit(start, after, longest);
      start = after;
    }
  }

  // The chunks of a whole corpus, each with its rule in place of a label.
  Spans bracket(Sentences sentences, std::span<const Id> pos, Workers& workers) const;

 private:
  static constexpr Id kRoot = 0;  // nobody's child, so it also means "no child"

  Id child(Id node, Id symbol) const { return children_[static_cast<std::size_t>(node) * symbols_ + symbol]; }

  Id symbols_;
  std::vector<Id> children_;
  std::vector<Id> rule_at_;  // per node
  std::vector<Id> label_of_, node_of_;
  std::vector<Id> next_at_node_;  // per rule: the rule that applies in its place once it is dropped
};

}  // namespace pychunk
