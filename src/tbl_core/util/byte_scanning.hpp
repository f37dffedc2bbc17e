// Looking at many bytes of text at a time. Such text must have kTextSlack readable bytes after its end.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

#if defined(__SSE2__) && !defined(PYCHUNK_PORTABLE)
#include <emmintrin.h>
#endif

namespace pychunk {

inline constexpr std::uint64_t kEveryByte = 0x0101010101010101ULL, kHighBits = kEveryByte * 0x80;

static_assert(std::endian::native == std::endian::little, "text is read in little-endian words");

inline constexpr std::size_t kTextSlack = 64;

inline std::uint64_t load_word(const char* bytes) {
  std::uint64_t word;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

// A bit for each of the next 16 bytes that is a space or a control character.
inline unsigned blanks_and_controls(const char* text) {
#if defined(__SSE2__) && !defined(PYCHUNK_PORTABLE)
  const __m128i bytes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(text));
  return _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_min_epu8(bytes, _mm_set1_epi8(' ')), bytes));
#else
  const auto of_eight = [](std::uint64_t word) {
    const std::uint64_t flags = ~(((word & ~kHighBits) + kEveryByte * (0x7F - ' ')) | word) & kHighBits;
    return static_cast<unsigned>((flags >> 7) * 0x0102040810204080ULL >> 56);  // gathers them in one byte
  };
  return of_eight(load_word(text)) | of_eight(load_word(text + 8)) << 8;
#endif
}

inline const char* find_blank_or_control(const char* text) {
  for (;; text += 16) {
    if (const unsigned found = blanks_and_controls(text)) return text + std::countr_zero(found);
  }
}

}  // namespace pychunk
