#pragma once

#include <algorithm>
#include <deque>
#include <string_view>
#include <vector>

#include "util/bucket_map.hpp"
#include "util/large_vector.hpp"
#include "util/string_table.hpp"

namespace pychunk {

// UTF-8 strings side by side, in the form that a StringTable needs: each has a byte of its own before it,
// so that none is empty.
class PackedStrings {
 public:
  void add(std::string_view text) {
    add_written(text.size(), [&](char* bytes) { return std::ranges::copy(text, bytes).out; });
  }

  // For a text with kTextSlack readable bytes after it, such as one of ours. Most take one fixed-size copy.
  void add_with_slack(std::string_view text) {
    constexpr std::size_t kStep = 16;
    add_written(text.size(), [&](char* bytes) {
      std::size_t at = 0;
      do std::memcpy(bytes + at, text.data() + at, kStep);
      while ((at += kStep) < text.size());
      return bytes + text.size();
    });
  }

  // write(bytes) fills in at most `most` bytes, and returns where they end.
  template <class Write>
  void add_written(std::size_t most, Write&& write) {
    const std::size_t start = starts_.back(), room = start + 1 + most + kTextSlack;
    if (bytes_.size() < room) bytes_.resize(2 * room);
    bytes_[start] = 0;
    starts_.push_back(write(bytes_.data() + start + 1) - bytes_.data());
  }

  // After this, add_written may be given 0 as long as all the strings together stay within `bytes`.
  void reserve(std::size_t strings, std::size_t bytes) {
    starts_.reserve(starts_.size() + strings);
    bytes_.resize(std::max(bytes_.size(), starts_.back() + strings + bytes + kTextSlack));
  }

  void append(const PackedStrings& others);
  void clear() { starts_.resize(1); }

  Count size() const { return count_of(starts_) - 1; }
  std::size_t bytes() const { return starts_.back() - size(); }
  std::string_view operator[](Id id) const {
    return {&bytes_[starts_[id]] + 1, starts_[id + 1] - starts_[id] - 1};
  }

  // With the byte before each.
  std::string_view view(Id id) const { return {&bytes_[starts_[id]], starts_[id + 1] - starts_[id]}; }
  std::vector<std::string_view> views() const;

 private:
  std::vector<char> bytes_;
  std::vector<std::size_t> starts_{0};
};

// Numbers strings in order of arrival, and keeps copies of them.
class Vocabulary {
 public:
  Id size() const { return count_of(table_.strings()); }
  std::size_t bytes() const { return bytes_; }
  std::string_view key(Id id) const { return table_.strings()[id]; }

  // The keys are as PackedStrings::views gives them.
  void intern(std::span<const std::string_view> keys, Id* ids);

 private:
  StringTable table_;
  std::deque<PackedStrings> kept_;  // what the table points into
  std::size_t bytes_ = 0;
};

// A model's vocabulary. Unlike a Python dictionary, it lets the cache misses of many look-ups overlap.
class Lexicon {
 public:
  explicit Lexicon(PackedStrings values);
  Lexicon(const Lexicon&) = delete;  // its map points into its buckets

  Count size() const { return values_.size(); }
  const PackedStrings& values() const { return values_; }

  // The place of each word among the values, or their number if it is not there. With `letters` above 0,
  // only the first so many of a word count; below 0, only the last.
  std::vector<Id> look_up(const PackedStrings& words, int letters = 0) const;
  void prefetch(const PackedStrings& words, int letters = 0) const;

 private:
  // As the map has it: one more than the text's place, or 0. `key` moves on past those of other texts.
  Id find(std::string_view text, BucketMap::Key& key) const;

  PackedStrings values_;
  LargeVector<BucketMap::Bucket> buckets_;
  BucketMap map_;
};

}  // namespace pychunk
