#include "core/search/detection_index.h"

#include <numeric>

#include "core/base/random.h"

namespace hindsight::internal {

DetectionIndex::DetectionIndex(const Problem& problem, absl::FunctionRef<bool()> interrupted)
    : x_(problem.observations.size()), y_(x_.size()), detection_(x_.size()) {
  const std::vector<ScanInfo>& scans = problem.observations.scans;
  const double duration =
      problem.detection.asynchronous() ? problem.detection.clock().silence_time() / 2 : 0;
  std::iota(detection_.begin(), detection_.end(), 0);
  for (int first = 0; first < std::ssize(scans) && !interrupted();) {
    int end = first + 1;
    while (end < std::ssize(scans) && scans[end].time - scans[first].time < duration) ++end;
    AddSlab(problem, first, end - 1);
    first = end;
  }
}

void DetectionIndex::AddSlab(const Problem& problem, int first_scan, int last_scan) {
  const Observations& observations = problem.observations;
  Slab slab{first_scan,
            last_scan,
            observations.scans[first_scan].begin,
            observations.scans[last_scan].end,
            static_cast<int>(strips_.size()),
            0,
            0,
            true};
  const auto sort_by = [&](int axis, Index begin, Index end) {
    std::sort(detection_.begin() + begin, detection_.begin() + end, [&](Index a, Index b) {
      return std::pair(observations.position[a][axis], a) <
             std::pair(observations.position[b][axis], b);
    });
  };
  if (first_scan != last_scan) sort_by(1, slab.begin, slab.end);  // One scan is already in order.
  const int per_strip = std::max(8, static_cast<int>(2 * std::sqrt(slab.end - slab.begin)));
  for (Index begin = slab.begin; begin < slab.end; begin += per_strip) {
    const Index end = std::min(begin + per_strip, slab.end);
    strips_.push_back({begin, end});
    strip_top_.push_back(observations.position[detection_[end - 1]][1]);
    sort_by(0, begin, end);
    ++slab.strips;
  }
  for (Index i = slab.begin; i < slab.end; ++i) {
    x_[i] = observations.position[detection_[i]][0];
    y_[i] = observations.position[detection_[i]][1];
    slab.noise_variance = std::max(slab.noise_variance, problem.noise[i].largest_variance);
    slab.counts_volume &= problem.noise[i].counts_volume;
  }
  slab_of_scan_.resize(last_scan + 1, static_cast<int>(slabs_.size()));
  slabs_.push_back(slab);
}

int DetectionIndex::CollectInCrowd(const Slab& slab, Box box, std::uint64_t salt,
                                   Buffer& buffer) const {
  constexpr int kMostHalvings = 6;
  for (int halving = 0; halving < kMostHalvings; ++halving) {
    const Box smaller = box.Scaled(0.5);
    const int count = Collect(slab, smaller, buffer);
    if (count == 0) break;
    if (count <= kMostFound) return count;
    box = smaller;
  }
  // Different callers should get different parts of a heap, or all would want the same few.
  const double* tops = strip_top_.data() + slab.first_strip;
  const int low = std::min(CountBelow(tops, slab.strips, box.min_y), slab.strips - 1);
  const int high = std::min(CountBelow(tops, slab.strips, std::nextafter(box.max_y, kInfinity)),
                            slab.strips - 1);
  Random random(salt);
  int count = 0;
  for (int attempt = 0; attempt < kMostFound / 2 && low <= high; ++attempt) {
    const Strip& strip = strips_[slab.first_strip + low + random.Below(high - low + 1)];
    const int size = strip.end - strip.begin;
    const int left = CountBelow(&x_[strip.begin], size, box.min_x);
    const int right = CountBelow(&x_[strip.begin], size, std::nextafter(box.max_x, kInfinity));
    if (left >= right) continue;
    const Index i = strip.begin + left + random.Below(right - left);
    const auto end = buffer.begin() + count;
    if (y_[i] >= box.min_y && y_[i] <= box.max_y &&
        std::find(buffer.begin(), end, detection_[i]) == end) {
      buffer[count++] = detection_[i];
    }
  }
  return count;
}

}  // namespace hindsight::internal
