// Hints to the compiler and the processor. Each has a portable meaning: do nothing.
#pragma once

#include <cstdlib>  // defines __GLIBC__

// Compiles a function of plain integer loops twice and lets the loader pick, so results cannot differ.
// Such a function must not throw.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(PYCHUNK_PORTABLE)
#define PYCHUNK_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define PYCHUNK_VECTORISED
#endif

// For what such a function calls, which must be compiled as part of it to share its instructions.
#if defined(__GNUC__)
#define PYCHUNK_INLINED inline __attribute__((always_inline))
#define PYCHUNK_UNROLLED _Pragma("GCC unroll 8")
#else
#define PYCHUNK_INLINED inline
#define PYCHUNK_UNROLLED
#endif

namespace pychunk {

inline void prefetch([[maybe_unused]] const void* address) {
#if defined(__GNUC__)
  __builtin_prefetch(address);
  // Without this, GCC takes a function that only prefetches to have no effect, and drops calls to it.
  asm volatile("");
#endif
}

inline constexpr int kCacheLine = 64;

inline void prefetch_bytes(const void* first, int bytes) {
#pragma GCC unroll 2
  for (int at = 0; at < bytes; at += kCacheLine) prefetch(static_cast<const char*>(first) + at);
}

// How many items ahead a loop over scattered memory asks for its data.
inline constexpr int kPrefetchDistance = 16;

}  // namespace pychunk
