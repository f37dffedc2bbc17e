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

}  // namespace

void PackedStrings::add(std::string_view text, int letters) {
  if (letters != 0) text = letters > 0 ? first_letters(text, letters) : last_letters(text, -letters);
  add_written(text.size(), [&](char* bytes) { return std::ranges::copy(text, bytes).out; });
}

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

Lexicon::Lexicon(PackedStrings values) : values_(std::move(values)) {
  const std::vector<std::string_view> views = values_.views();
  std::vector<Id> ids(views.size());
  table_.reserve(views.size());
  table_.intern(views, ids.data());
  require(table_.strings().size() == views.size(), "a vocabulary holds a value twice");
}

std::vector<Id> Lexicon::look_up(const PackedStrings& words) const {
  const std::vector<std::string_view> views = words.views();
  std::vector<Id> ids(views.size());
  table_.find(views, ids.data());
  for (Id& id : ids) id = id == StringTable::kAbsent ? count_of(table_.strings()) : id;
  return ids;
}

}  // namespace pychunk
