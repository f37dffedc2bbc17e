#include "util/string_table.hpp"

#include <algorithm>

#include "util/cpu.hpp"

namespace pychunk {
namespace {

constexpr std::uint64_t kMultiplier = 0x9E3779B97F4A7C15ULL;
constexpr std::size_t kBlock = 64;

// Up to eight bytes, the digest and the length identify the string, so most tokens need no comparison.
std::uint64_t digest_of(std::string_view text) {
  std::uint64_t digest = 0;
  for (; text.size() > 8; text.remove_prefix(8)) [[unlikely]]
    digest = ((digest >> 29) ^ digest ^ load_word(text.data())) * kMultiplier;
  return digest ^ (load_word(text.data()) << (64 - 8 * text.size()));
}

}  // namespace

inline std::size_t StringTable::home_of(std::uint64_t digest) const {
  return ((digest ^ (digest >> 31)) * kMultiplier) >> shift_;
}

std::size_t StringTable::slot_of(std::string_view text, std::uint64_t digest) const {
  for (std::size_t slot = home_of(digest);; slot = (slot + 1) & (slots_.size() - 1)) {
    const Slot& held = slots_[slot];
    const bool may_be_equal = held.digest == digest && held.length == text.size();
    if (may_be_equal ? text.size() <= 8 || strings_[held.id] == text : held.id == kAbsent) return slot;
  }
}

void StringTable::find(std::span<const std::string_view> texts, Id* ids) const {
  std::uint64_t digests[kBlock];
  const Slot* homes[kBlock];
  for (std::size_t first = 0; first < texts.size(); first += kBlock, ids += kBlock) {
    const auto block = texts.subspan(first, std::min(kBlock, texts.size() - first));
    for (std::size_t i = 0; i < block.size(); ++i) {
      digests[i] = digest_of(block[i]);
      prefetch(homes[i] = &slots_[home_of(digests[i])]);
    }
    for (std::size_t i = 0; i < block.size(); ++i) {
      const Slot& home = *homes[i];
      if (home.digest == digests[i] && home.length == block[i].size() && home.length <= 8) [[likely]] {
        ids[i] = home.id;
      } else {
        ids[i] = slots_[slot_of(block[i], digests[i])].id;
      }
    }
  }
}

void StringTable::intern(std::span<const std::string_view> texts, Id* ids) {
  for (std::size_t first = 0; first < texts.size(); first += kBlock, ids += kBlock) {
    const auto block = texts.subspan(first, std::min(kBlock, texts.size() - first));
    find(block, ids);
    Id signs = 0;
    for (std::size_t i = 0; i < block.size(); ++i) signs |= ids[i];
    for (std::size_t i = 0; signs < 0 && i < block.size(); ++i) {
      if (ids[i] == kAbsent) ids[i] = add(block[i]);
    }
  }
}

// Unless it has been added since it was last looked for.
Id StringTable::add(std::string_view text) {
  const std::uint64_t digest = digest_of(text);
  Slot& slot = slots_[slot_of(text, digest)];
  if (slot.id != kAbsent) return slot.id;
  slot = {digest, static_cast<std::uint32_t>(text.size()), count_of(strings_)};
  strings_.push_back(text);
  if (5 * strings_.size() > 2 * slots_.size()) grow();
  return count_of(strings_) - 1;
}

void StringTable::grow() {
  std::vector<Slot> old(4 * slots_.size());
  old.swap(slots_);
  shift_ -= 2;
  for (const Slot& held : old) {
    if (held.id == kAbsent) continue;
    std::size_t slot = home_of(held.digest);
    while (slots_[slot].id != kAbsent) slot = (slot + 1) & (slots_.size() - 1);
    slots_[slot] = held;
  }
}

}  // namespace pychunk
