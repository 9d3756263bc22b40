#include "core/search/detection_index.h"

#include "core/base/random.h"

namespace hindsight::internal {

DetectionIndex::DetectionIndex(const Problem& problem, RunControl* run,
                               absl::FunctionRef<bool()> interrupted) {
  const std::vector<ScanInfo>& scans = problem.observations.scans;
  leaves_.reserve(problem.observations.size() / kLeafSize * 5 / 4);
  const double duration =
      problem.detection.asynchronous() ? problem.detection.clock().silence_time() / 2 : 0;
  for (int first = 0; first < std::ssize(scans) && !interrupted();) {
    int end = first + 1;
    while (end < std::ssize(scans) && scans[end].time - scans[first].time < duration) ++end;
    AddSlab(problem, first, end - 1);
    first = end;
  }
  ForEachPart(run, static_cast<int>(slabs_.size()), problem.observations.size(), [&](int i, int) {
    if (i == 0 && !problem.credibilities.stale.empty()) repeats_ = Repeats(problem.observations);
    if (slabs_[i].strips > 0 && !interrupted()) FillStrips(problem.observations, slabs_[i]);
  });
}

void DetectionIndex::AddSlab(const Problem& problem, int first_scan, int last_scan) {
  const Observations& observations = problem.observations;
  Slab slab{.first_scan = first_scan,
            .last_scan = last_scan,
            .begin = observations.scans[first_scan].begin,
            .end = observations.scans[last_scan].end,
            .first_ray = static_cast<int>(rays_.size())};
  for (Index d = slab.begin; d < slab.end; ++d) {
    const Noise& noise = problem.noise[d];
    slab.noise_variance = std::max(slab.noise_variance, noise.largest_variance);
    // A bearing's gate has a volume in one dimension only.
    slab.counts_volume &= noise.counts_volume && !noise.bearing;
    if (first_scan == last_scan) slab.clock_offset = noise.clock_offset;
    if (!noise.bearing) continue;
    constexpr double kSigmas = 3;
    const Point& origin = observations.ScanOf(d).origin;
    const Vector3 sight = observations.LineOfSight(d);
    const double length = std::max(std::hypot(sight[0], sight[1]), 1e-200);
    rays_.push_back({origin[0], origin[1], sight[0] / length, sight[1] / length,
                     kSigmas * noise.angle_sigmas[0], d});
  }
  slab.end_ray = static_cast<int>(rays_.size());
  const int placed = slab.end - slab.begin - (slab.end_ray - slab.first_ray);
  if (placed > 0) AddRoomForStrips(placed, slab);
  slab_of_scan_.resize(last_scan + 1, static_cast<int>(slabs_.size()));
  slabs_.push_back(slab);
}

void DetectionIndex::AddRoomForStrips(int count, Slab& slab) {
  slab.leaves_each = static_cast<int>(std::ceil(std::sqrt(static_cast<double>(count) / kLeafSize)));
  const int per_strip = slab.leaves_each * kLeafSize;
  slab.strips = (count + per_strip - 1) / per_strip;
  slab.first_leaf = static_cast<int>(leaves_.size());
  slab.first_bound = static_cast<int>(bounds_.size());
  const Floats none = Floats{} + std::numeric_limits<float>::quiet_NaN();
  leaves_.resize(slab.first_leaf + slab.strips * slab.leaves_each,
                 {{none, none}, {none, none}, {}});
  bounds_.resize(
      slab.first_bound + VectorsFor(slab.strips) + slab.strips * VectorsFor(slab.leaves_each),
      none);
}

void DetectionIndex::FillStrips(const Observations& observations, Slab& slab) {
  const std::vector<Point>& position = observations.position;
  thread_local std::vector<Index> placed;
  placed.clear();
  for (Index d = slab.begin; d < slab.end; ++d) {
    if (slab.end_ray == slab.first_ray || !observations.IsBearing(d)) placed.push_back(d);
  }
  const std::span<Index> detections = placed;
  const auto sort_by = [&](int axis, std::span<Index> part) {
    const auto key = [&](Index d) { return std::pair(position[d][axis], d); };
    if (!std::ranges::is_sorted(part, {}, key)) std::ranges::sort(part, {}, key);
  };
  sort_by(1, detections);
  const int count = static_cast<int>(detections.size());
  // Medians, so that one wild value costs the others no precision.
  const auto x_at = [&](int quarter) { return position[detections[quarter * count / 4]][0]; };
  slab.origin_x = std::clamp(x_at(2), std::min(x_at(1), x_at(3)), std::max(x_at(1), x_at(3)));
  slab.origin_y = position[detections[count / 2]][1];
  const int per_strip = slab.leaves_each * kLeafSize;
  const int first_edge = slab.first_bound + VectorsFor(slab.strips);
  for (int strip = 0, begin = 0; strip < slab.strips; ++strip, begin += per_strip) {
    const std::span<Index> part = detections.subspan(begin, std::min(per_strip, count - begin));
    bounds_[slab.first_bound + strip / kFloats][strip % kFloats] =
        static_cast<float>(position[part.back()][1] - slab.origin_y);
    sort_by(0, part);
    Floats* edges = &bounds_[first_edge + strip * VectorsFor(slab.leaves_each)];
    for (int i = 0; i < std::ssize(part); ++i) {
      const int number = i / kLeafSize;
      const int place = i % kLeafSize;
      Leaf& leaf = leaves_[slab.first_leaf + strip * slab.leaves_each + number];
      const auto x = static_cast<float>(position[part[i]][0] - slab.origin_x);
      leaf.x[place / kFloats][place % kFloats] = edges[number / kFloats][number % kFloats] = x;
      leaf.y[place / kFloats][place % kFloats] =
          static_cast<float>(position[part[i]][1] - slab.origin_y);
      leaf.detection[place] = part[i];
    }
  }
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
  const Query query(slab, box);
  const auto [first, end] = StripsFor(slab, query);
  Random random(salt);
  int count = 0;
  for (int attempt = 0; attempt < kMostFound && first < end; ++attempt) {
    const std::span<const Leaf> leaves = LeavesFor(slab, first + random.Below(end - first), query);
    if (leaves.empty()) continue;
    const Leaf& leaf = leaves[random.Below(leaves.size())];
    const int place = random.Below(kLeafSize);
    const auto found = buffer.begin() + count;
    if (query.Holds(leaf.x[place / kFloats], leaf.y[place / kFloats])[place % kFloats] != 0 &&
        std::find(buffer.begin(), found, leaf.detection[place]) == found) {
      buffer[count++] = leaf.detection[place];
    }
  }
  return count;
}

}  // namespace hindsight::internal
