#include "memory/neighbour_search.hpp"

#include <algorithm>
#include <cstring>
#include <limits>

#include "util/cpu.hpp"

namespace pychunk {
namespace {

using Byte = std::uint8_t;
constexpr Count kBlock = InstanceBase::kBlock;

// Sums the byte weights of the mismatches from feature `first` on. Flags the instances whose sum stays
// within the limit, and gives up on the block as soon as there are none.
PYCHUNK_VECTORISED bool flag_near(const Byte* __restrict block, const Byte* query, const Byte* weights,
                                  Count first, Count features, Byte limit, Byte* __restrict flags) {
  Byte sums[kBlock] = {};
  for (Count feature = first; feature < features; ++feature) {
    const Byte* values = block + feature * kBlock;
    const Byte value = query[feature], weight = weights[feature];
    for (Count i = 0; i < kBlock; ++i) sums[i] += static_cast<Byte>(values[i] == value ? 0 : 255) & weight;
    if ((feature - first) % 3 != 1 && feature + 1 < features) continue;
    Byte least = 255;
    for (Count i = 0; i < kBlock; ++i) least = std::min(least, sums[i]);
    if (least > limit) return false;
  }
  for (Count i = 0; i < kBlock; ++i) flags[i] = sums[i] <= limit;
  return true;
}

}  // namespace

NeighbourSearch::NeighbourSearch(const InstanceBase& base, Count k)
    : base_(base), k_(k), query_bytes_(base.features()) {
  require(k >= 1, "k must be at least 1");
  Distance total = 0;
  for (Count feature = 0; feature < base.features(); ++feature) total += base.weight(feature);
  unit_ = total / 255 + 1;
  for (Count feature = 0; feature < base.features(); ++feature) {
    byte_weights_.push_back(static_cast<Byte>(base.weight(feature) / unit_));
  }
}

std::span<const Neighbour> NeighbourSearch::find(const Id* query, bool is_stored) {
  query_ = query;
  for (Count feature = 0; feature < base_.features(); ++feature) {
    query_bytes_[feature] = base_.fingerprint(feature, query[feature]);
  }
  nearest_.clear();
  found_.clear();
  radius_ = std::numeric_limits<Distance>::max();

  base_.find_path(query, path_);
  InstanceBase::Range inner{path_.back().begin, path_.back().begin};
  if (count_of(path_) > base_.features()) {
    inner = path_.back();
    path_.pop_back();
    if (!(is_stored && base_.is_single(inner.begin))) offer(inner.begin, 0);
  }
  for (Count depth = count_of(path_) - 1; depth >= 0 && base_.weight(depth) <= radius_; --depth) {
    scan(inner.end, path_[depth].end, depth);
    scan(path_[depth].begin, inner.begin, depth);
    inner = path_[depth];
  }
  std::erase_if(found_, [&](const Neighbour& neighbour) { return neighbour.distance > radius_; });
  return found_;
}

void NeighbourSearch::scan(Count begin, Count end, Count differing) {
  const Distance floor = base_.weight(differing);
  const Count features = base_.features();
  Byte flags[kBlock];
  Distance limit_radius = -1;
  Byte limit = 0;
  for (Count start = begin; start < end;) {
    const Count block = start / kBlock, stop = std::min(end, (block + 1) * kBlock);
    if (limit_radius != radius_) {
      limit_radius = radius_;
      limit = static_cast<Byte>(std::min<Distance>(255, (radius_ - floor) / unit_));
    }
    if (flag_near(base_.block(block), query_bytes_.data(), byte_weights_.data(), differing + 1, features,
                  limit, flags)) {
      const Byte* last = flags + (stop - block * kBlock);
      const Byte* flag = flags + (start - block * kBlock);
      for (; (flag = static_cast<const Byte*>(std::memchr(flag, 1, last - flag))) != nullptr; ++flag) {
        const Count instance = block * kBlock + static_cast<Count>(flag - flags);
        const Id* values = base_.values(instance);
        Distance distance = floor;
        for (Count feature = differing + 1; feature < features; ++feature) {
          distance += base_.weight(feature) * (values[feature] != query_[feature]);
        }
        if (distance <= radius_) offer(instance, distance);
      }
    }
    start = stop;
  }
}

void NeighbourSearch::offer(Count instance, Distance distance) {
  found_.push_back({distance, instance});
  const auto place = std::ranges::lower_bound(nearest_, distance);
  if (place != nearest_.end() && *place == distance) return;
  nearest_.insert(place, distance);
  if (nearest_.size() > k_) nearest_.pop_back();
  if (nearest_.size() == k_) radius_ = nearest_.back();
}

}  // namespace pychunk
