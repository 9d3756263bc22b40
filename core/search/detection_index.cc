#include "core/search/detection_index.h"

#include "core/base/random.h"

namespace hindsight::internal {

DetectionIndex::DetectionIndex(const Problem& problem, absl::FunctionRef<bool()> interrupted)
    : x_(problem.observations.size()), y_(x_.size()), detection_(x_.size()) {
  const std::vector<ScanInfo>& scans = problem.observations.scans;
  const double duration =
      problem.detection.asynchronous() ? problem.detection.clock().silence_time() / 2 : 0;
  for (int first = 0; first < std::ssize(scans) && !interrupted();) {
    int end = first + 1;
    while (end < std::ssize(scans) && scans[end].time - scans[first].time < duration) ++end;
    AddSlab(problem, first, end - 1);
    first = end;
  }
}

void DetectionIndex::AddSlab(const Problem& problem, int first_scan, int last_scan) {
  const Observations& observations = problem.observations;
  Slab slab{.first_scan = first_scan,
            .last_scan = last_scan,
            .begin = observations.scans[first_scan].begin,
            .end = observations.scans[last_scan].end,
            .first_strip = static_cast<int>(strips_.size()),
            .first_ray = static_cast<int>(rays_.size())};
  Index placed_end = slab.begin;
  for (Index d = slab.begin; d < slab.end; ++d) {
    const Noise& noise = problem.noise[d];
    slab.noise_variance = std::max(slab.noise_variance, noise.largest_variance);
    // A bearing's gate has a volume in one dimension only.
    slab.counts_volume &= noise.counts_volume && !noise.bearing;
    if (first_scan == last_scan) slab.clock_offset = noise.clock_offset;
    if (!noise.bearing) {
      detection_[placed_end++] = d;
      continue;
    }
    constexpr double kSigmas = 3;
    const Point& origin = observations.ScanOf(d).origin;
    const Vector3 sight = observations.LineOfSight(d);
    const double length = std::max(std::hypot(sight[0], sight[1]), 1e-200);
    rays_.push_back({origin[0], origin[1], sight[0] / length, sight[1] / length,
                     kSigmas * noise.angle_sigmas[0], d});
  }
  slab.end_ray = static_cast<int>(rays_.size());
  const auto sort_by = [&](int axis, Index begin, Index end) {
    const auto before = [&](Index a, Index b) {
      return std::pair(observations.position[a][axis], a) <
             std::pair(observations.position[b][axis], b);
    };
    if (!std::is_sorted(detection_.begin() + begin, detection_.begin() + end, before))
      std::sort(detection_.begin() + begin, detection_.begin() + end, before);
  };
  sort_by(1, slab.begin, placed_end);
  const int per_strip = std::max(8, static_cast<int>(2 * std::sqrt(placed_end - slab.begin)));
  for (Index begin = slab.begin; begin < placed_end; begin += per_strip) {
    const Index end = std::min(begin + per_strip, placed_end);
    strips_.push_back({begin, end});
    strip_top_.push_back(observations.position[detection_[end - 1]][1]);
    sort_by(0, begin, end);
    ++slab.strips;
  }
  for (Index i = slab.begin; i < placed_end; ++i) {
    x_[i] = observations.position[detection_[i]][0];
    y_[i] = observations.position[detection_[i]][1];
  }
  slab_of_scan_.resize(last_scan + 1, static_cast<int>(slabs_.size()));
  slabs_.push_back(slab);
}

int DetectionIndex::AddRays(const Slab& slab, const Box& box, int count, Buffer& buffer) const {
  const double reach_x = (box.max_x - box.min_x) / 2;
  const double reach_y = (box.max_y - box.min_y) / 2;
  for (int i = slab.first_ray; i < slab.end_ray && count < kMostFound; ++i) {
    const Ray& ray = rays_[i];
    const double x = box.min_x + reach_x - ray.x;
    const double y = box.min_y + reach_y - ray.y;
    const double ahead = x * ray.along_x + y * ray.along_y + reach_x * std::abs(ray.along_x) +
                         reach_y * std::abs(ray.along_y);
    const double aside = std::abs(x * ray.along_y - y * ray.along_x) -
                         reach_x * std::abs(ray.along_y) - reach_y * std::abs(ray.along_x);
    if (ahead > 0 && aside < ray.slack * ahead) buffer[count++] = ray.detection;
  }
  return count;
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
  for (int attempt = 0; attempt < kMostFound && low <= high; ++attempt) {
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
