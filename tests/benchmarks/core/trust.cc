#include <algorithm>
#include <cstdio>
#include <map>

#include "hindsight/smooth.h"
#include "tests/benchmarks/core/benchmarks.h"

namespace hindsight::benchmarks {
namespace {

struct JudgedLink {
  double rival_credibility;
  bool right;  // Both detections came from one object.
};

void JudgeLinks(const Simulation& scene, std::vector<JudgedLink>& links) {
  std::map<std::int64_t, std::int64_t> object_of;
  for (const Track& object : scene.truth) {
    for (const TrackPoint& point : object.points) {
      if (point.detection) object_of[*point.detection] = object.id;
    }
  }
  const Result result = Smooth(scene.window, {.threads = 1}).value();
  for (const Track& track : result.tracks) {
    auto previous = object_of.end();
    for (const TrackPoint& point : track.points) {
      if (!point.detection) continue;
      const auto current = object_of.find(*point.detection);
      const bool right = current != object_of.end() && previous != object_of.end() &&
                         current->second == previous->second;
      if (point.link) links.push_back({point.link->rival_credibility, right});
      previous = current;
    }
  }
}

// The chance that a wrong link has less confidence than a right one, with ties as half.
double AreaUnderCurve(const std::vector<JudgedLink>& links) {
  std::vector<double> right;
  for (const JudgedLink& link : links) {
    if (link.right) right.push_back(link.rival_credibility);
  }
  std::sort(right.begin(), right.end());
  double sum = 0;
  for (const JudgedLink& link : links) {
    const auto [low, high] = std::equal_range(right.begin(), right.end(), link.rival_credibility);
    if (!link.right) sum += (low - right.begin()) + (high - low) / 2.0;
  }
  return sum / right.size() / (links.size() - right.size());
}

void PrintTrustRow(const char* name, const std::vector<JudgedLink>& links) {
  std::printf("| %s |", name);
  for (const auto& [least, most] : {std::pair(0.99, 1.0), {0.9, 0.99}, {0.5, 0.9}, {-1.0, 0.5}}) {
    int count = 0;
    int right = 0;
    for (const JudgedLink& link : links) {
      if (1 - link.rival_credibility <= least || 1 - link.rival_credibility > most) continue;
      ++count;
      right += link.right ? 1 : 0;
    }
    std::printf(" %.2f%% of %d |", 100.0 * right / std::max(count, 1), count);
  }
  std::printf(" %.3f |\n", AreaUnderCurve(links));
}

}  // namespace

void Trust() {
  std::puts(
      "| Scene | Above 0.99 | 0.9 to 0.99 | 0.5 to 0.9 | Up to 0.5 | AUC |\n| --- | --- | --- | "
      "--- | --- | --- |");
  std::vector<JudgedLink> all;
  for (const auto& [kind, name] : kScenes) {
    std::vector<JudgedLink> links;
    for (int seed = 101; seed <= 120; ++seed) JudgeLinks(Simulated(kind, seed), links);
    PrintTrustRow(name, links);
    all.insert(all.end(), links.begin(), links.end());
  }
  PrintTrustRow("all", all);
}

}  // namespace hindsight::benchmarks
