// Finds detections by time and place.
#pragma once

#include <array>
#include <bit>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/filter/problem.h"
#include "core/geometry/box.h"
#include "core/sensors/repeats.h"

namespace hindsight::internal {

// Consecutive scans that are searched together. With scans, a slab is one scan. Without, it lasts
// about half of a typical silence, so that cost follows reports and not time stamps.
struct Slab {
  int first_scan, last_scan;
  Index begin, end;
  // Its strips have as many leaves each. Its bounds are their tops, and then each one's leaves'
  // right edges.
  int strips, leaves_each, first_leaf, first_bound;
  double origin_x = 0, origin_y = 0;  // Of the index's coordinates.
  int first_ray, end_ray;
  double noise_variance = 0;  // The largest.
  bool counts_volume = true;  // For all; see Noise.
  double clock_offset = 0;    // Where it is one scan.
};

// Each slab is cut into strips of equal count by y, and each strip into leaves by x. Unlike a grid,
// that stays quick whether detections are spread, clustered or flung far off. Bearings are
// few to a scan, and are tried one by one.
class DetectionIndex {
 public:
  // Bounds the work in a crowd.
  static constexpr int kMostFound = 48;
  static constexpr int kLeafSize = 8;
  using Buffer = std::array<Index, kMostFound + kLeafSize>;

  // Unusable if `interrupted` returned true.
  explicit DetectionIndex(
      const Problem& problem, RunControl* run = nullptr,
      absl::FunctionRef<bool()> interrupted = [] { return false; });

  const std::vector<Slab>& slabs() const { return slabs_; }
  const Repeats& repeats() const { return repeats_; }  // None unless reports may be stale.
  int SlabOf(int scan) const { return slab_of_scan_[scan]; }

  // The slab's detections in the box, to single precision. If there are too many, those nearest its
  // middle; if those coincide, some that `salt` picks.
  std::span<const Index> Find(const Slab& slab, Box box, std::uint64_t salt, Buffer& buffer) const {
    int count = Collect(slab, box, buffer);
    if (count > kMostFound) count = CollectInCrowd(slab, box, salt, buffer);
    if (slab.first_ray < slab.end_ray) count = AddRays(slab, box, count, buffer);
    return {buffer.data(), static_cast<std::size_t>(count)};
  }

 private:
  // A search waits mostly for memory, so it reads single precision, four values at a time.
  using Floats = float __attribute__((vector_size(16)));
  using Mask = int __attribute__((vector_size(16)));
  static constexpr int kFloats = 4;

  // Unused places hold NaN.
  struct Leaf {
    std::array<Floats, kLeafSize / kFloats> x, y;
    std::array<Index, kLeafSize> detection;
  };

  // A box from a slab's origin. Rounding keeps order, so it loses nothing that the box holds.
  struct Query {
    Query(const Slab& slab, const Box& box)
        : min_x(static_cast<float>(box.min_x - slab.origin_x)),
          max_x(static_cast<float>(box.max_x - slab.origin_x)),
          min_y(static_cast<float>(box.min_y - slab.origin_y)),
          max_y(static_cast<float>(box.max_y - slab.origin_y)) {}

    Mask Holds(const Floats& x, const Floats& y) const {
      return (x >= min_x) & (x <= max_x) & (y >= min_y) & (y <= max_y);
    }

    float min_x, max_x, min_y, max_y;
  };

  struct Ray {
    double x, y, along_x, along_y;
    double slack;  // The sine of the largest error that is worth allowing for.
    Index detection;
  };

  static int VectorsFor(int count) { return (count + kFloats - 1) / kFloats; }

  static unsigned BitsOf(const Mask& mask) {
#ifdef __SSE__
    return __builtin_ia32_movmskps(std::bit_cast<Floats>(mask));
#else
    return (mask[0] & 1) | (mask[1] & 2) | (mask[2] & 4) | (mask[3] & 8);
#endif
  }

  // Of `count` sorted bounds, the first and the end of those whose part may reach into [low, high].
  static std::pair<int, int> Overlapping(const Floats* bounds, int count, float low, float high) {
    if (count > 0 && count <= kFloats) {
      return {std::countr_one(BitsOf(bounds[0] < low)),
              std::min(std::countr_one(BitsOf(bounds[0] <= high)) + 1, count)};
    }
    Mask below{};
    Mask within{};
    for (int i = 0; i < VectorsFor(count); ++i) {
      below -= bounds[i] < low;
      within -= bounds[i] <= high;
    }
    return {below[0] + below[1] + below[2] + below[3],
            std::min(within[0] + within[1] + within[2] + within[3] + 1, count)};
  }
  std::pair<int, int> StripsFor(const Slab& slab, const Query& query) const {
    return Overlapping(bounds_.data() + slab.first_bound, slab.strips, query.min_y, query.max_y);
  }
  std::span<const Leaf> LeavesFor(const Slab& slab, int strip, const Query& query) const {
    const auto [first, end] = Overlapping(
        &bounds_[slab.first_bound + VectorsFor(slab.strips) + strip * VectorsFor(slab.leaves_each)],
        slab.leaves_each, query.min_x, query.max_x);
    return {leaves_.data() + (slab.first_leaf + strip * slab.leaves_each + first),
            static_cast<std::size_t>(std::max(end - first, 0))};
  }

  // Returns more than kMostFound if the buffer is too small.
  int Collect(const Slab& slab, const Box& box, Buffer& buffer) const {
    const Query query(slab, box);
    int count = 0;
    for (auto [strip, end] = StripsFor(slab, query); strip < end; ++strip) {
      for (const Leaf& leaf : LeavesFor(slab, strip, query)) {
        unsigned held = BitsOf(query.Holds(leaf.x[0], leaf.y[0])) |
                        BitsOf(query.Holds(leaf.x[1], leaf.y[1])) << kFloats;
        // Most leaves hold one at most, and that needs no branch.
        buffer[count] = leaf.detection[std::countr_zero(held | 1U << (kLeafSize - 1))];
        count += held != 0 ? 1 : 0;
        for (held &= held - 1; held != 0; held &= held - 1)
          buffer[count++] = leaf.detection[std::countr_zero(held)];
        if (count > kMostFound) return count;
      }
    }
    return count;
  }

  int CollectInCrowd(const Slab& slab, Box box, std::uint64_t salt, Buffer& buffer) const;
  int AddRays(const Slab& slab, const Box& box, int count, Buffer& buffer) const;
  void AddSlab(const Problem& problem, int first_scan, int last_scan);
  void AddRoomForStrips(int count, Slab& slab);
  void FillStrips(const Observations& observations, Slab& slab);

  std::vector<Slab> slabs_;
  std::vector<int> slab_of_scan_;
  std::vector<Ray> rays_;
  std::vector<Floats> bounds_;
  std::vector<Leaf> leaves_;
  Repeats repeats_;
};

}  // namespace hindsight::internal
