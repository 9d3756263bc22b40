// Finds detections by time and place.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/filter/problem.h"
#include "core/geometry/box.h"

namespace hindsight::internal {

// Consecutive scans that are searched together. With scans, a slab is one scan. Without, it lasts
// about half of a typical silence, so that cost follows reports and not time stamps.
struct Slab {
  int first_scan, last_scan;
  Index begin, end;
  int first_strip, strips;
  int first_ray, end_ray;
  double noise_variance = 0;  // The largest.
  bool counts_volume = true;  // For all; see Noise.
  double clock_offset = 0;    // Where it is one scan.
};

// Each slab is cut into strips of equal count by y, and each strip is sorted by x. Unlike a grid,
// that stays quick whether detections are spread, clustered or flung far off. Bearings are
// few to a scan, and are tried one by one.
class DetectionIndex {
 public:
  // Bounds the work in a crowd.
  static constexpr int kMostFound = 48;
  using Buffer = std::array<Index, kMostFound>;

  // Unusable if `interrupted` returned true.
  explicit DetectionIndex(
      const Problem& problem, absl::FunctionRef<bool()> interrupted = [] { return false; });

  const std::vector<Slab>& slabs() const { return slabs_; }
  int SlabOf(int scan) const { return slab_of_scan_[scan]; }

  // The slab's detections in the box. If there are too many, those nearest its middle; if those
  // coincide, some that `salt` picks.
  std::span<const Index> Find(const Slab& slab, Box box, std::uint64_t salt, Buffer& buffer) const {
    int count = Collect(slab, box, buffer);
    if (count > kMostFound) count = CollectInCrowd(slab, box, salt, buffer);
    if (slab.first_ray < slab.end_ray) count = AddRays(slab, box, count, buffer);
    return {buffer.data(), static_cast<std::size_t>(count)};
  }

 private:
  struct Strip {
    Index begin, end;
  };

  struct Ray {
    double x, y, along_x, along_y;
    double slack;  // The sine of the largest error that is worth allowing for.
    Index detection;
  };

  // Without branches, which would be mispredicted half of the time.
  static int CountBelow(const double* values, int count, double limit) {
    const double* base = values;
    for (; count > 1; count -= count / 2) base += base[count / 2 - 1] < limit ? count / 2 : 0;
    return static_cast<int>(base - values) + (count == 1 && *base < limit ? 1 : 0);
  }

  // Returns more than kMostFound if the buffer is too small.
  int Collect(const Slab& slab, const Box& box, Buffer& buffer) const {
    int count = 0;
    const int end = slab.first_strip + slab.strips;
    int strip =
        slab.first_strip + CountBelow(strip_top_.data() + slab.first_strip, slab.strips, box.min_y);
    for (; strip < end; ++strip) {
      const Strip& range = strips_[strip];
      Index i = range.begin + CountBelow(&x_[range.begin], range.end - range.begin, box.min_x);
      for (; i < range.end && x_[i] <= box.max_x; ++i) {
        if (count == kMostFound) return count + 1;
        buffer[count] = detection_[i];
        count += static_cast<int>(y_[i] >= box.min_y) & static_cast<int>(y_[i] <= box.max_y);
      }
      if (strip_top_[strip] > box.max_y) break;
    }
    return count;
  }

  int CollectInCrowd(const Slab& slab, Box box, std::uint64_t salt, Buffer& buffer) const;
  int AddRays(const Slab& slab, const Box& box, int count, Buffer& buffer) const;
  void AddSlab(const Problem& problem, int first_scan, int last_scan);

  std::vector<Slab> slabs_;
  std::vector<int> slab_of_scan_;
  std::vector<Ray> rays_;
  std::vector<Strip> strips_;
  std::vector<double> strip_top_;
  std::vector<double> x_, y_;
  std::vector<Index> detection_;
};

}  // namespace hindsight::internal
