#include <algorithm>
#include <cstdio>
#include <map>
#include <thread>

#include "hindsight/smooth.h"
#include "tests/benchmarks/core/benchmarks.h"

namespace hindsight::benchmarks {
namespace {

struct Claim {
  double confidence;
  bool right;
};

struct Claims {
  std::vector<Claim> links, tracks, identities;
};

void Judge(const Simulation& scene, Claims& claims) {
  std::map<std::int64_t, std::int64_t> object_of;  // 0 for a false alarm.
  for (const Track& object : scene.truth) {
    for (const TrackPoint& point : object.points) {
      if (point.detection) object_of[*point.detection] = object.id;
    }
  }
  const Result result = Smooth(scene.window, {.threads = 1}).value();
  for (const Track& track : result.tracks) {
    std::vector<std::int64_t> objects;
    for (const TrackPoint& point : track.points) {
      if (!point.detection) continue;
      const std::int64_t object = object_of[*point.detection];
      if (point.link)
        claims.links.push_back({point.link->confidence, object != 0 && object == objects.back()});
      objects.push_back(object);
    }
    if (!track.confidence || !track.identity_confidence) continue;
    claims.tracks.push_back(
        {*track.confidence, 2 * std::ranges::count(objects, 0) <= std::ssize(objects)});
    claims.identities.push_back(
        {*track.identity_confidence, objects.front() != 0 && objects.front() == objects.back()});
  }
}

// The chance that a wrong claim has less confidence than a right one, with ties as half.
double AreaUnderCurve(const std::vector<Claim>& claims) {
  std::vector<double> wrong;
  for (const Claim& claim : claims) {
    if (!claim.right) wrong.push_back(claim.confidence);
  }
  std::sort(wrong.begin(), wrong.end());
  double sum = 0;
  for (const Claim& claim : claims) {
    const auto [low, high] = std::equal_range(wrong.begin(), wrong.end(), claim.confidence);
    if (claim.right) sum += (low - wrong.begin()) + (high - low) / 2.0;
  }
  return sum / wrong.size() / (claims.size() - wrong.size());
}

// Each cell has the mean confidence, the share that is right, and the number of claims.
void PrintTrustRow(const char* kind, const char* scene, const std::vector<Claim>& claims) {
  constexpr int kLeastClaims = 200;
  std::printf("| %s | %s |", kind, scene);
  for (const auto& [least, most] :
       {std::pair(-1.0, 0.5), {0.5, 0.7}, {0.7, 0.9}, {0.9, 0.99}, {0.99, 1.0}}) {
    int count = 0;
    double claimed = 0;
    double right = 0;
    for (const Claim& claim : claims) {
      if (claim.confidence <= least || claim.confidence > most) continue;
      ++count;
      claimed += claim.confidence;
      right += claim.right ? 1 : 0;
    }
    if (count >= kLeastClaims)
      std::printf(" %.3f, %.3f (%d)", claimed / count, right / count, count);
    std::printf(" |");
  }
  std::printf(" %.3f |\n", AreaUnderCurve(claims));
}

}  // namespace

void Trust() {
  std::puts(
      "| Claim | Scene | Up to 0.5 | 0.5 to 0.7 | 0.7 to 0.9 | 0.9 to 0.99 | Above 0.99 | AUC |\n"
      "| --- | --- | --- | --- | --- | --- | --- | --- |");
  std::array<Claims, kScenes.size()> claims;
  std::array<std::thread, kScenes.size()> judges;
  for (std::size_t s = 0; s < kScenes.size(); ++s) {
    judges[s] = std::thread([&claims, s] {
      // The simple scene is quick, and seldom in doubt.
      const int seeds = kScenes[s].first == Scene::kSimple ? 10'000 : 1000;
      for (int seed = 200001; seed <= 200000 + seeds; ++seed)
        Judge(Simulated(kScenes[s].first, seed), claims[s]);
    });
  }
  for (std::thread& judge : judges) judge.join();
  for (const auto& [kind, list] : {std::pair("link", &Claims::links),
                                   {"track", &Claims::tracks},
                                   {"identity", &Claims::identities}}) {
    std::vector<Claim> all;
    for (std::size_t s = 0; s < kScenes.size(); ++s) {
      const std::vector<Claim>& own = claims[s].*list;
      PrintTrustRow(kind, kScenes[s].second, own);
      all.insert(all.end(), own.begin(), own.end());
    }
    PrintTrustRow(kind, "all", all);
  }
}

}  // namespace hindsight::benchmarks
