#include "util/lexicon.hpp"

#include <algorithm>

namespace pychunk {
namespace {

bool starts_letter(char byte) { return (byte & 0xC0) != 0x80; }

std::string_view first_letters(std::string_view text, int letters) {
  std::size_t end = 0;
  while (end < text.size() && (letters -= starts_letter(text[end])) >= 0) ++end;
  return text.substr(0, end);
}

std::string_view last_letters(std::string_view text, int letters) {
  std::size_t start = text.size();
  while (start > 0 && letters > 0) letters -= starts_letter(text[--start]);
  return text.substr(start);
}

std::string_view affix_of(std::string_view word, int letters) {
  return letters == 0 ? word : letters > 0 ? first_letters(word, letters) : last_letters(word, -letters);
}

constexpr Count kAtOnce = 64;  // look-ups whose cache misses overlap
constexpr std::size_t kLongestExact = 7;

// The lowest byte is the length, and a short text itself fills the others. A longer one has a hash there.
BucketMap::Key key_of(std::string_view text) {
  constexpr std::uint64_t kMultiplier = 0x9E3779B97F4A7C15ULL;
  const std::size_t length = std::min(text.size(), kLongestExact + 1);
  std::uint64_t hash = 0;
  for (; text.size() > kLongestExact; text.remove_prefix(8)) {
    hash = (hash ^ load_word(text.data())) * kMultiplier;
    hash ^= hash >> 29;
  }
  return (hash ^ (load_word(text.data()) & ((std::uint64_t{1} << 8 * text.size()) - 1))) << 8 | length;
}

}  // namespace

void PackedStrings::append(const PackedStrings& others) {
  const std::size_t shift = starts_.back(), room = shift + others.starts_.back() + kTextSlack;
  if (bytes_.size() < room) bytes_.resize(2 * room);
  std::copy_n(others.bytes_.begin(), others.starts_.back(), bytes_.begin() + shift);
  for (const std::size_t start : std::span(others.starts_).subspan(1)) starts_.push_back(shift + start);
}

std::vector<std::string_view> PackedStrings::views() const {
  std::vector<std::string_view> views(starts_.size() - 1);
  for (Id id = 0; id < size(); ++id) views[id] = view(id);
  return views;
}

void Vocabulary::intern(std::span<const std::string_view> keys, Id* ids) {
  const Id known = size();
  table_.intern(keys, ids);
  if (size() == known) return;
  // The new entries point into text that will not last.
  PackedStrings& kept = kept_.emplace_back();
  std::size_t bytes = 0;
  for (Id id = known; id < size(); ++id) bytes += key(id).size();
  kept.reserve(size() - known, bytes);
  for (Id id = known; id < size(); ++id) kept.add(key(id));
  for (Id id = known; id < size(); ++id) table_.relocate(id, kept[id - known]);
  bytes_ += bytes + sizeof kept + kTextSlack;
}

Lexicon::Lexicon(PackedStrings values)
    : values_(std::move(values)), buckets_(BucketMap::buckets_for(size())), map_(buckets_) {
  BucketMap::Key keys[kAtOnce];
  for (Id first = 0; first < size(); first += kAtOnce) {
    const Count count = std::min(kAtOnce, size() - first);
    for (Id i = 0; i < count; ++i) map_.prefetch(keys[i] = key_of(values_[first + i]));
    for (Id i = 0; i < count; ++i) {
      require(find(values_[first + i], keys[i]) == 0, "a vocabulary holds a value twice");
      map_.insert(keys[i], first + i + 1);
    }
  }
}

Id Lexicon::find(std::string_view text, BucketMap::Key& key) const {
  for (;; key += 1 << 8) {
    const Id found = map_.find(key);
    if (text.size() <= kLongestExact || found == 0 || values_[found - 1] == text) return found;
  }
}

void Lexicon::prefetch(const PackedStrings& words, int letters) const {
  for (Id word = 0; word < words.size(); ++word) map_.prefetch(key_of(affix_of(words[word], letters)));
}

std::vector<Id> Lexicon::look_up(const PackedStrings& words, int letters) const {
  std::vector<Id> ids(words.size());
  BucketMap::Key keys[kAtOnce];
  for (Id first = 0; first < words.size(); first += kAtOnce) {
    const Count count = std::min(kAtOnce, words.size() - first);
    const auto text = [&](Id i) { return affix_of(words[first + i], letters); };
    for (Id i = 0; i < count; ++i) map_.prefetch(keys[i] = key_of(text(i)));
    // A long text must be compared, which takes two more cache misses.
    Id long_ones[kAtOnce + 1];
    Count longs = 0;
    for (Id i = 0; i < count; ++i) {
      const Id found = map_.find(keys[i]);
      ids[first + i] = found == 0 ? size() : found - 1;
      long_ones[longs] = i;
      longs += (found != 0) & ((keys[i] & 0xFF) > kLongestExact);
    }
    for (const Id i : std::span(long_ones, longs)) pychunk::prefetch(values_[ids[first + i]].data());
    for (const Id i : std::span(long_ones, longs)) {
      if (values_[ids[first + i]] == text(i)) continue;
      const Id found = find(text(i), keys[i]);
      ids[first + i] = found == 0 ? size() : found - 1;
    }
  }
  return ids;
}

}  // namespace pychunk
