#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "corpus/types.hpp"

namespace pychunk {

struct SpelledColumn {
  std::span<const Id> ids;
  std::vector<std::string_view> spellings;
  std::string terminator;  // follows every value
};

// Writes each token's fields one after another, and a line end after each sentence.
class ColumnWriter {
 public:
  ColumnWriter(Sentences sentences, std::vector<SpelledColumn> columns);

  std::size_t size() const { return size_; }
  void write(char* text) const;

 private:
  // A spelling with its terminator. It is copied whole, and the next field overwrites the surplus.
  struct alignas(16) Slot {
    char bytes[15];
    std::uint8_t length;  // 0 if the spelling is too long for a slot
  };

  std::vector<SpelledColumn> columns_;
  std::vector<std::vector<Slot>> slots_;
  Sentences sentences_;
  std::size_t size_;
};

}  // namespace pychunk
