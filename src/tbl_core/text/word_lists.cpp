#include "text/word_lists.hpp"

#include "util/ids.hpp"

namespace pychunk {

WordClasses::WordClasses(PackedStrings words, std::vector<Id> classes)
    : words_(std::move(words)), classes_(std::move(classes)) {
  require(count_of(classes_) == words_.size() && highest(classes_) <= classes_.size(),
          "the word classes are damaged");
  count_ = static_cast<Id>(highest(classes_)) + 1;
  classes_.push_back(0);
}

std::vector<Id> WordClasses::look_up(const PackedStrings& words) const {
  std::vector<Id> found = words_.look_up(words), missing;
  PackedStrings respelled;
  std::u32string word, lower;
  for (Id number = 0; number < count_of(found); ++number) {
    found[number] = classes_[found[number]];
    if (found[number] != 0) continue;
    missing.push_back(number);
    word.clear();
    lower.clear();
    append_decoded(words[number], word);
    append_lower_case(word, lower);
    add_as_utf8(lower, respelled);
    if (!lower.empty()) lower[0] = is_ascii_lower(word[0]) ? word[0] - 32 : word[0];
    add_as_utf8(lower, respelled);
  }
  const std::vector<Id> others = words_.look_up(respelled);
  for (std::size_t i = 0; i < missing.size(); ++i) {
    const Id as_lower = classes_[others[2 * i]];
    found[missing[i]] = as_lower != 0 ? as_lower : classes_[others[2 * i + 1]];
  }
  return found;
}

PhraseList::PhraseList(PackedStrings words, Sentences phrases, std::span<const Id> ids,
                       std::span<const Id> labels)
    : words_(std::move(words)), children_(ids.size()) {
  require(count_of(labels) == phrases.size(), "every phrase needs a label");
  for (Count phrase = 0; phrase < phrases.size(); ++phrase) {
    Id node = 0;
    for (Position at = phrases.begin(phrase); at < phrases.end(phrase); ++at) {
      Id& child = children_[key_of(node, ids[at])];
      if (child == 0) {
        child = count_of(label_at_);
        label_at_.push_back(-1);
      }
      node = child;
    }
    if (label_at_[node] < 0) label_at_[node] = labels[phrase];
    marks_ = std::max(marks_, 1 + kMarksPerLabel * (labels[phrase] + 1));
  }
}

template <class Visit>
void PhraseList::for_each_match(std::span<const Id> words, Position start, Position limit,
                                Visit&& visit) const {
  Id node = 0;
  for (Position at = start; at < limit && (node = children_.value_or_default(key_of(node, words[at])));
       ++at) {
    if (label_at_[node] >= 0) visit(at + 1, label_at_[node]);
  }
}

void PhraseList::mark(Sentences sentences, std::span<const Id> words, Id* marks) const {
  for (Count sentence = 0; sentence < sentences.size(); ++sentence) {
    for (Position start = sentences.begin(sentence), end; start < sentences.end(sentence); start = end) {
      Id middle = 0;
      end = start + 1;
      for_each_match(words, start, sentences.end(sentence), [&](Position match_end, Id label) {
        end = match_end;
        middle = 1 + kMarksPerLabel * label;
      });
      std::fill(marks + start, marks + end, middle);
      if (middle == 0) continue;
      marks[start] += 1;
      marks[end - 1] += 2;
    }
  }
}

void PhraseList::measure(Sentences sentences, std::span<const Id> words, Id* beginning, Id* ending,
                         Id* covering) const {
  for (Count sentence = 0; sentence < sentences.size(); ++sentence) {
    for (Position start = sentences.begin(sentence); start < sentences.end(sentence); ++start) {
      for_each_match(words, start, sentences.end(sentence), [&](Position end, Id) {
        beginning[start] = end - start;
        ending[end - 1] = std::max(ending[end - 1], end - start);
      });
      for (Position at = start + 1; at < start + beginning[start] - 1; ++at)
        covering[at] = std::max(covering[at], beginning[start]);
    }
  }
}

}  // namespace pychunk
