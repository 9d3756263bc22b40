#include "core/posterior/confidence.h"

#include <map>

#include "core/pipeline/describe.h"

namespace hindsight::internal {
namespace {

// A rival may beat an association that a search left short of the best.
double CredibilityOf(double change) { return change < 0 ? std::exp(change) : 1; }

std::vector<PossibleSwap> ListSwaps(const Observations& observations, const Paths& paths,
                                    const Rivals& rivals) {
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
    Point position = observations.position[d];
    if (std::isnan(position[2])) position[2] = observations.typical_height;
    swaps.push_back({first.path + 1, second.path + 1, observations.TimeOf(d),
                     *observations.ScanOf(d).time_label, ToWindowFrame(observations, position),
                     CredibilityOf(rivals.of_identity[d].change)});
  }
  return swaps;
}

}  // namespace

void DropDoubtfulPaths(double least, Paths& paths, Rivals& rivals) {
  const auto doubtful = [&](double change) { return 1 - CredibilityOf(change) < least; };
  for (std::size_t p = 0; p < paths.size(); ++p) {
    if (doubtful(rivals.of_path[p])) paths[p].clear();
  }
  std::erase_if(paths, [](const Path& path) { return path.empty(); });
  std::erase_if(rivals.of_path, doubtful);
}

void AddConfidence(const Observations& observations, const Paths& paths, const Rivals& rivals,
                   Result& result) {
  for (std::size_t p = 0; p < paths.size(); ++p) {
    Track& track = result.tracks[p];
    track.rival_credibility = CredibilityOf(rivals.of_path[p]);
    track.confidence = 1 - *track.rival_credibility;
    std::size_t seen = 0;
    for (TrackPoint& point : track.points) {
      if (!point.detection || seen++ == 0) continue;
      const LinkRival& rival = rivals.of_link[paths[p][seen - 2]];
      const double credibility = CredibilityOf(rival.change);
      point.link = {
          credibility, 1 - credibility,
          rival.next == kNone ? std::nullopt : std::optional(observations.id[rival.next])};
    }
  }
  result.possible_swaps = ListSwaps(observations, paths, rivals);
}

}  // namespace hindsight::internal
