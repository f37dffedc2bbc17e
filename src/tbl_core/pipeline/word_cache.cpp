#include "pipeline/word_cache.hpp"

#include <map>

#include "text/word_forms.hpp"
#include "util/ids.hpp"

namespace pychunk {
namespace {

// Keys are as PackedStrings::views gives them. A quotation mark that opens has its own first byte.
const std::string kOpeningKeys = std::string("\1\"\1'") + std::string(kTextSlack, '\0');

// A short text has so few new words that their cache misses must overlap across the columns.
constexpr std::size_t kFewWords = 8;

}  // namespace

void WordCache::forget_later_words() {
  keys_.clear();
  std::size_t bytes = 0;
  for (Id id = 0; id < std::min(size(), kMaxWords / 2) && (bytes += words_.key(id).size()) < kMaxBytes / 2;
       ++id)
    keys_.push_back(words_.key(id));
  Vocabulary kept;
  kept.intern(keys_, std::vector<Id>(keys_.size()).data());
  words_ = std::move(kept);
  for (std::vector<Id>& ids : ids_) ids.resize(std::min(ids.size(), keys_.size() + 1));
}

void WordCache::look_up(const ScannedTexts& scanned, std::span<const Position> tokens,
                        std::vector<Id>& numbers) {
  std::vector<std::string_view>& keys = keys_;
  keys.resize(tokens.size());
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const std::string_view key = keys[i] = scanned.words.view(tokens[i]);
    if (key.size() == 2 && (key[1] == '"' || key[1] == '\'') && (scanned.flags[tokens[i]] & kOpening))
      keys[i] = {&kOpeningKeys[key[1] == '"' ? 0 : 2], 2};
  }
  numbers.resize(keys.size());
  const Id known = size();
  words_.intern(keys, numbers.data());
  keys.clear();
  for (Id id = known; id < size(); ++id) keys.push_back(words_.key(id));
  if (!keys.empty()) derive(keys);
}

void WordCache::derive(std::span<const std::string_view> keys) {
  PackedStrings &words = spelled_, &lowered = lowered_, &shapes = shapes_;
  for (PackedStrings* strings : {&words, &lowered, &shapes}) strings->clear();
  std::u32string written, word, form;
  const auto add = [&](Text text, PackedStrings& strings) {
    add_as_utf8(text, strings);
    form.clear();
  };
  for (const std::string_view key : keys) {
    written.clear();
    word.clear();
    append_decoded(key.substr(1), penn_spelling_ ? written : word);
    if (penn_spelling_) append_penn_spelling(written, key[0] != 0, word);
    add(word, words);
    append_lower_case(word, form);
    add(form, lowered);
    append_shape(word, form);
    add(form, shapes);
  }

  const auto forms_for = [&](const ColumnSource& source) -> const PackedStrings& {
    const bool is_as_written = source.kind == ColumnSource::kWord || source.kind == ColumnSource::kClass;
    return is_as_written ? words : source.kind == ColumnSource::kShape ? shapes : lowered;
  };
  if (keys.size() <= kFewWords) {
    for (const ColumnSource& source : sources_) {
      if (const Lexicon* lexicon = source.classes ? &source.classes->words() : source.lexicon)
        lexicon->prefetch(forms_for(source), source.letters);
    }
  }

  std::map<const WordClasses*, std::vector<Id>> classes_in;
  std::vector<Id> found;
  for (std::size_t number = 0; number < sources_.size(); ++number) {
    const ColumnSource& source = sources_[number];
    if (source.kind == ColumnSource::kTag) continue;
    if (source.kind == ColumnSource::kClass) {
      std::vector<Id>& class_of = classes_in[source.classes];
      if (class_of.empty()) class_of = source.classes->look_up(words);
      found.resize(keys.size());
      gather(source.renumbered.data(), class_of, found.data());
    } else {
      found = source.lexicon->look_up(forms_for(source), source.letters);
    }
    for (const Id id : found) ids_[number].push_back(id + 1);
  }
}

}  // namespace pychunk
