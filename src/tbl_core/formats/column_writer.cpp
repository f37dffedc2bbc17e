#include "formats/column_writer.hpp"

#include <algorithm>
#include <cstring>

namespace pychunk {
namespace {

std::size_t length_of(const SpelledColumn& column, Id id) {
  return column.spellings[id].size() + column.terminator.size();
}

char* spell(const SpelledColumn& column, Id id, char* text) {
  return std::ranges::copy(column.terminator, std::ranges::copy(column.spellings[id], text).out).out;
}

}  // namespace

ColumnWriter::ColumnWriter(Sentences sentences, std::vector<SpelledColumn> columns)
    : columns_(std::move(columns)), sentences_(sentences), size_(sentences.size()) {
  for (const SpelledColumn& column : columns_) {
    std::vector<Slot>& slots = slots_.emplace_back(column.spellings.size());
    for (Id id = 0; id < count_of(slots); ++id) {
      if (length_of(column, id) > sizeof Slot::bytes) continue;
      slots[id].length = static_cast<std::uint8_t>(spell(column, id, slots[id].bytes) - slots[id].bytes);
    }
    std::size_t bytes = 0;
    for (const Id id : column.ids) bytes += slots[id].length != 0 ? slots[id].length : length_of(column, id);
    size_ += bytes;
  }
}

void ColumnWriter::write(char* text) const {
  struct Source {
    const Id* ids;
    const Slot* slots;
  };
  std::vector<Source> sources;
  for (std::size_t i = 0; i < columns_.size(); ++i)
    sources.push_back({columns_[i].ids.data(), slots_[i].data()});
  const char* const whole_slots_end = text + (size_ - std::min(size_, sizeof(Slot)));
  for (Count sentence = 0; sentence < sentences_.size(); ++sentence) {
    const Position end = sentences_.end(sentence);
    for (Position token = sentences_.begin(sentence); token < end; ++token) {
      for (const Source& source : sources) {
        const Slot& slot = source.slots[source.ids[token]];
        if (const std::size_t length = slot.length; length != 0 && text < whole_slots_end) [[likely]] {
          std::memcpy(text, &slot, sizeof slot);
          text += length;
        } else {
          text = spell(columns_[&source - sources.data()], source.ids[token], text);
        }
      }
    }
    *text++ = '\n';
  }
}

}  // namespace pychunk
