#include "core/search/automatic/better_parts.h"

#include <gtest/gtest.h>

#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

TEST(BetterPartsTest, TwoAssociationsThatErrInDifferentPlacesMakeARightOne) {
  constexpr int kScans = 100;
  Sketch sketch;
  for (int t = 0; t < kScans; ++t) {
    sketch.AddScan(t);
    for (const int object : {0, 1}) sketch.Add(object, {0.5 * t, 3.0 * object});
  }
  const Bound bound(sketch.window, PapersModel());
  // The two tracks have each other's detections in scans [first, end).
  const auto swapped = [&](int first, int end) {
    Paths paths(2);
    for (Index d = 0; d < bound.observations.size(); ++d) {
      const int scan = bound.observations.scan_of[d];
      const bool upper = bound.observations.position[d][1] > 1.5;
      paths[upper != (scan >= first && scan < end) ? 1 : 0].push_back(d);
    }
    return paths;
  };
  const DetectionIndex index(bound.problem);
  RunControl run({}, nullptr);
  const auto combined = [&](const Paths& paths, const Paths& other) {
    return WithObjective(bound.problem, [&](const auto& objective) {
      return TakeBetterParts(objective, index, paths, other, run);
    });
  };
  const Paths right = swapped(0, 0);
  EXPECT_EQ(combined(swapped(20, 30), swapped(70, kScans)), right);
  EXPECT_EQ(combined(swapped(70, kScans), swapped(20, 30)), right);
  EXPECT_EQ(combined(right, {}), right);
  EXPECT_EQ(combined({}, right), right);
}

}  // namespace
}  // namespace hindsight::internal
