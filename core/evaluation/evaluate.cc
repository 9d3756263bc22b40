#include "hindsight/evaluate.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "core/base/matching.h"
#include "core/geometry/space.h"

namespace hindsight::internal {
namespace {

// A track covers times this little outside its span, so that rounding in a file loses no point.
constexpr double kSpanTolerance = 1e-4;
constexpr double kMinBoxOverlap = 0.5;

// How often each true track and each found track went together.
using Agreements = std::map<std::pair<int, int>, double>;
using DetectionOwners = absl::flat_hash_map<std::int64_t, int>;

struct Sighting {
  int track = 0;
  Place place;
  Coordinates position;
};
using Sightings = std::vector<Sighting>;

double MatchedWeight(std::vector<WeightedPair> pairs) {
  double total = 0;
  for (const WeightedPair& pair : HeaviestMatching(std::move(pairs))) total += pair.weight;
  return total;
}

double IdentityF1(const Agreements& agreements, double points) {
  std::vector<WeightedPair> pairs;
  for (const auto& [key, count] : agreements) pairs.push_back({key.first, key.second, count});
  return 2 * MatchedWeight(std::move(pairs)) / std::max(points, 1.0);
}

absl::StatusOr<DetectionOwners> OwnersOf(const std::vector<Track>& tracks, const char* name) {
  DetectionOwners owners;
  for (int track = 0; track < std::ssize(tracks); ++track) {
    for (const TrackPoint& point : tracks[track].points) {
      if (point.detection && !owners.emplace(*point.detection, track).second) {
        return absl::InvalidArgumentError(
            absl::StrCat(name, ": detection ", *point.detection, " is used twice"));
      }
    }
  }
  return owners;
}

bool AllPointsHave(const std::vector<Track>& tracks, std::size_t values) {
  return std::ranges::all_of(tracks, [&](const Track& track) {
    return std::ranges::all_of(
        track.points, [&](const TrackPoint& point) { return point.position.size() >= values; });
  });
}

std::vector<double> ComparisonTimes(const std::vector<Track>& truth,
                                    const std::vector<Track>& tracks, std::vector<double> times) {
  if (times.empty()) {
    for (const auto* side : {&truth, &tracks}) {
      for (const Track& track : *side) {
        for (const TrackPoint& point : track.points) times.push_back(point.time);
      }
    }
  }
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

Sighting Interpolate(const std::vector<TrackPoint>& points, double time, Frame frame) {
  const auto next = std::ranges::lower_bound(points, time, {}, &TrackPoint::time);
  const TrackPoint& after = next == points.end() ? points.back() : *next;
  const TrackPoint& before = next == points.begin() ? after : *(next - 1);
  const double share = &before == &after ? 0 : (time - before.time) / (after.time - before.time);
  Sighting sighting{.place = PlaceOf(frame, before.position), .position = before.position};
  const Place end = PlaceOf(frame, after.position);
  for (int i = 0; i < 3; ++i) sighting.place[i] = std::lerp(sighting.place[i], end[i], share);
  for (int i = 0; frame == Frame::kImage && i < 4; ++i) {
    sighting.position[i] = std::lerp(before.position[i], after.position[i], share);
  }
  return sighting;
}

std::vector<Sightings> SightingsAt(const std::vector<double>& times,
                                   const std::vector<Track>& tracks, Frame frame) {
  std::vector<Sightings> sightings(times.size());
  for (int track = 0; track < std::ssize(tracks); ++track) {
    const std::vector<TrackPoint>& points = tracks[track].points;
    if (points.empty()) continue;
    for (auto time = std::ranges::lower_bound(times, points.front().time - kSpanTolerance);
         time != times.end() && *time <= points.back().time + kSpanTolerance; ++time) {
      sightings[time - times.begin()].emplace_back(Interpolate(points, *time, frame)).track = track;
    }
  }
  return sightings;
}

// The pairs no further apart than `radius`, each weighing what it falls short of that by.
std::vector<WeightedPair> PairsWithin(const Sightings& real, const Sightings& found,
                                      double radius) {
  const auto extents = [&](const Sightings& side) {
    std::vector<Bounds> result;
    for (const Sighting& sighting : side) result.emplace_back().Include(sighting.place, radius / 2);
    return result;
  };
  std::vector<WeightedPair> pairs;
  ForEachMeeting(extents(real), extents(found), [&](int i, int j) {
    const double distance = DistanceBetween(real[i].place, found[j].place);
    if (distance <= radius) pairs.push_back({i, j, radius - distance});
  });
  return pairs;
}

std::vector<WeightedPair> OverlappingBoxes(const Sightings& real, const Sightings& found) {
  std::vector<WeightedPair> pairs;
  for (int i = 0; i < std::ssize(real); ++i) {
    for (int j = 0; j < std::ssize(found); ++j) {
      const Coordinates& a = real[i].position;
      const Coordinates& b = found[j].position;
      const auto shared = [&](int k) {
        return std::max(0.0, std::min(a[k] + a[k + 2], b[k] + b[k + 2]) - std::max(a[k], b[k]));
      };
      const double common = shared(0) * shared(1);
      const double overlap = common / (a[2] * a[3] + b[2] * b[3] - common);
      if (overlap >= kMinBoxOverlap) pairs.push_back({i, j, overlap});
    }
  }
  return pairs;
}

Sightings WithinScope(const Sightings& real, const Sightings& found, double scope) {
  std::vector<bool> judged(found.size());
  for (const WeightedPair& pair : PairsWithin(real, found, scope)) judged[pair.right] = true;
  Sightings kept;
  for (std::size_t j = 0; j < found.size(); ++j) {
    if (judged[j]) kept.push_back(found[j]);
  }
  return kept;
}

Evaluation CompareByPosition(const std::vector<Track>& truth, const std::vector<Track>& tracks,
                             const EvaluationOptions& options) {
  const bool boxes = options.frame == Frame::kImage;
  const std::vector<double> times = ComparisonTimes(truth, tracks, options.times);
  const std::vector<Sightings> real = SightingsAt(times, truth, options.frame);
  std::vector<Sightings> found = SightingsAt(times, tracks, options.frame);
  Agreements agreements;
  double points = 0;
  double matched = 0;
  for (std::size_t k = 0; k < times.size(); ++k) {
    if (options.scope) found[k] = WithinScope(real[k], found[k], *options.scope);
    points += real[k].size() + found[k].size();
    std::vector<WeightedPair> near;
    if (options.cutoff) near = PairsWithin(real[k], found[k], *options.cutoff);
    for (const WeightedPair& pair : boxes ? OverlappingBoxes(real[k], found[k]) : near) {
      ++agreements[{real[k][pair.left].track, found[k][pair.right].track}];
    }
    matched += MatchedWeight(std::move(near));
  }
  Evaluation evaluation{.idf1 = IdentityF1(agreements, points)};
  if (options.cutoff) {
    evaluation.gospa = (*options.cutoff / 2 * points - matched) / std::max<double>(times.size(), 1);
  }
  return evaluation;
}

double IdentityF1ByDetection(const DetectionOwners& real, const DetectionOwners& found) {
  Agreements agreements;
  for (const auto& [detection, track] : found) {
    if (const auto it = real.find(detection); it != real.end()) ++agreements[{it->second, track}];
  }
  return IdentityF1(agreements, real.size() + found.size());
}

}  // namespace
}  // namespace hindsight::internal

namespace hindsight {

absl::StatusOr<Evaluation> Evaluate(const std::vector<Track>& truth,
                                    const std::vector<Track>& tracks,
                                    const EvaluationOptions& options) {
  for (const auto& [name, distance] :
       {std::pair("cutoff", options.cutoff), std::pair("scope", options.scope)}) {
    if (distance && !(*distance > 0 && std::isfinite(*distance))) {
      return absl::InvalidArgumentError(absl::StrCat(name, ": must be positive and finite"));
    }
  }
  const auto real = internal::OwnersOf(truth, "truth");
  if (!real.ok()) return real.status();
  const auto found = internal::OwnersOf(tracks, "tracks");
  if (!found.ok()) return found.status();

  Evaluation scores;
  if (options.cutoff || options.frame == Frame::kImage) {
    const std::size_t values = options.frame == Frame::kImage ? 4 : 2;
    if (!internal::AllPointsHave(truth, values) || !internal::AllPointsHave(tracks, values)) {
      return absl::InvalidArgumentError("cutoff: the truth and the tracks must have positions");
    }
    scores = internal::CompareByPosition(truth, tracks, options);
  } else if (real->empty() && !truth.empty()) {
    return absl::InvalidArgumentError("cutoff: needed, because the truth names no detections");
  }
  if (!real->empty()) scores.idf1 = internal::IdentityF1ByDetection(*real, *found);
  return scores;
}

}  // namespace hindsight
