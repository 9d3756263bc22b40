#include "core/pipeline/describe_trust.h"

#include <map>

namespace hindsight::internal {
namespace {

const Coordinates& PlaceOnTrack(const Track& track, std::int64_t detection) {
  return std::ranges::find(track.points, std::optional(detection), &TrackPoint::detection)
      ->position;
}

std::vector<PossibleSwap> ListSwaps(const Observations& observations, const Paths& paths,
                                    const Rivals& rivals, const Result& result) {
  constexpr double kLeastCredibility = 0.01;
  constexpr int kSameEncounter = 10;  // Detections along a track.
  struct Place {
    int path = kNone, position = 0;
  };
  std::vector<Place> place_of(observations.size());
  std::vector<Index> contested;
  for (int p = 0; p < std::ssize(paths); ++p) {
    for (int i = 0; i < std::ssize(paths[p]); ++i) {
      place_of[paths[p][i]] = {p, i};
      if (CredibilityOf(rivals.of_identity[paths[p][i]].change) >= kLeastCredibility)
        contested.push_back(paths[p][i]);
    }
  }
  std::ranges::stable_sort(contested, {}, [&](Index d) { return -rivals.of_identity[d].change; });

  std::vector<PossibleSwap> swaps;
  std::map<std::pair<int, int>, std::vector<int>> listed;  // Positions on the first of two paths.
  for (const Index d : contested) {
    Place first = place_of[d];
    Place second = place_of[rivals.of_identity[d].next];
    if (second.path == kNone) continue;
    if (second.path < first.path) std::swap(first, second);
    std::vector<int>& positions = listed[{first.path, second.path}];
    if (std::ranges::any_of(
            positions, [&](int at) { return std::abs(at - first.position) <= kSameEncounter; }))
      continue;
    positions.push_back(first.position);
    swaps.push_back({first.path + 1, second.path + 1, observations.TimeOf(d),
                     *observations.ScanOf(d).time_label,
                     PlaceOnTrack(result.tracks[place_of[d].path], observations.id[d]),
                     CredibilityOf(rivals.of_identity[d].change)});
  }
  return swaps;
}

}  // namespace

void AddBearingLinks(const RefinedTracks& refined, Result& result) {
  for (std::size_t p = 0; p < refined.paths.size(); ++p) {
    auto next = refined.paths[p].begin();
    for (TrackPoint& point : result.tracks[p].points) {
      if (!point.detection) continue;
      const Index d = *next++;
      const double chance = refined.chances[d];
      if (refined.view->IsBearing(d)) point.link = {std::min((1 - chance) / chance, 1.0), chance};
    }
  }
}

void AddConfidence(const Observations& observations, const Paths& paths,
                   const Confidence& confidence, RunControl& run, Result& result) {
  const Rivals& rivals = confidence.rivals();
  std::vector<int> track_of(observations.size());
  for (int p = 0; p < std::ssize(paths); ++p) {
    for (const Index d : paths[p]) track_of[d] = p + 1;
  }
  ForEachPart(&run, static_cast<int>(paths.size()), observations.size(), [&](int p, int) {
    const Path& path = paths[p];
    Track& track = result.tracks[p];
    track.rival_credibility = CredibilityOf(rivals.of_path[path.front()]);
    track.confidence = confidence.OfTrack(path);
    std::size_t seen = 0;
    for (TrackPoint& point : track.points) {
      if (seen == path.size() || point.detection != observations.id[path[seen]] || seen++ == 0)
        continue;
      if (!rivals.span.Holds(point.time)) continue;
      const LinkRival& rival = rivals.of_link[path[seen - 2]];
      point.link = {
          CredibilityOf(rival.change), confidence.OfLink(path[seen - 2]),
          rival.next == kNone ? std::nullopt : std::optional(observations.id[rival.next])};
    }
    if (!rivals.span.whole()) return;
    const Confidence::Identity identity = confidence.OfIdentity(path);
    track.identity_confidence = identity.confidence;
    for (const auto& [after, to, probability] : identity.departures) {
      const int other = to == kNone || track_of[to] == p + 1 ? 0 : track_of[to];
      track.identity_doubts.push_back(
          {observations.TimeOf(after), *observations.ScanOf(after).time_label,
           PlaceOnTrack(track, observations.id[after]),
           other > 0 ? std::optional<std::int64_t>(other) : std::nullopt, probability});
    }
  });
  result.possible_swaps = ListSwaps(observations, paths, rivals, result);
}

}  // namespace hindsight::internal
