// Fuzzes the text scanner without Python, which is many times faster. scripts/fuzz.sh builds it.
#include <string>

#include "text/scanner.hpp"

using namespace pychunk;

// The first byte chooses the options. A byte from 0xF0 up starts a code point of three bytes, and any other
// stands for itself, so that the fuzzer reaches emoji and lone surrogates as easily as markup.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  std::u32string text;
  for (std::size_t at = 1; at < size; ++at) {
    const bool is_wide = data[at] >= 0xF0 && at + 2 < size;
    text += is_wide ? (data[at] & 1) << 16 | data[at + 1] << 8 | data[at + 2] : data[at];
    at += 2 * is_wide;
  }
  ScannedTexts scanned;
  Scanner().scan({text.data(), count_of(text), 4}, {static_cast<Markup>(data[0] % 3), (data[0] & 4) != 0},
                 scanned);
  Position done = 0;
  for (std::size_t token = 0; token < scanned.starts.size(); ++token) {
    // Both letters of a reference such as &nvlt; lie in the same place.
    const bool is_in_order = done <= scanned.starts[token] || done == scanned.ends[token];
    require(is_in_order && scanned.starts[token] < scanned.ends[token], "tokens overlap");
    done = scanned.ends[token];
  }
  require(done <= count_of(text) && scanned.offsets.back() == count_of(scanned.starts), "tokens are astray");
  return 0;
}
