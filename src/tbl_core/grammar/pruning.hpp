// Cardie and Pierce, section 3: scoring rules on a pruning corpus, and dropping the worst.
#pragma once

#include <span>
#include <vector>

#include "grammar/grammar.hpp"

namespace pychunk {

// Keeps every rule's benefit up to date while rules are dropped.
class BenefitScores {
 public:
  BenefitScores(Grammar grammar, Sentences sentences, std::span<const Id> pos, Spans gold);

  // Chunks found correctly, less the errors that the rule is responsible for.
  const std::vector<Count>& benefits() const { return benefit_; }
  const std::vector<Count>& uses() const { return uses_; }
  Count proposed() const { return proposed_; }
  Count correct() const { return correct_; }

  // Brackets again only the sentences in which these rules applied.
  void drop(std::span<const Id> rules);

 private:
  struct Use {
    Id rule;
    Count benefit;  // -1, 0 or 1
  };

  Sentences sentences() const { return {offsets_}; }
  void bracket(Count sentence);
  void count(const Use& use, Count sign);

  Grammar grammar_;
  std::vector<Position> offsets_;
  std::vector<Id> pos_;
  Spans gold_;
  std::vector<Count> first_gold_;          // per sentence
  std::vector<std::vector<Use>> uses_in_;  // per sentence
  // Per rule: every sentence where it applies, and some where it no longer does.
  std::vector<std::vector<Count>> sentences_with_;
  std::vector<Count> benefit_, uses_;
  std::vector<char> is_dropped_;
  Count proposed_ = 0, correct_ = 0;
};

}  // namespace pychunk
