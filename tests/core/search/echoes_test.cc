#include "core/search/echoes.h"

#include <gmock/gmock.h>

#include "core/filter/path_gain.h"
#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

constexpr int kLidarScans = 40;

// A radar sees one ship. A lidar sees it too and, but for its first scans, its stern 6 to the side.
Window ShipWithEcho() {
  Sketch sketch;
  for (int t = 0; t < 2 * kLidarScans; ++t) {
    const bool lidar = t % 2 == 0;
    sketch.AddScan(t, lidar ? "lidar" : "radar");
    sketch.Add(0, {sketch.Noisy(t, 0.2), sketch.Noisy(0, 0.2)});
    if (lidar && t > 8) sketch.Add(-1, {sketch.Noisy(t, 0.2), sketch.Noisy(6, 0.2)});
  }
  return sketch.window;
}

Model ShipsModel(std::optional<double> extent) {
  return {.motion = {.acceleration = 0.02, .speed = 2},
          .all_sensors = {.noise = 0.2,
                          .miss_credibility = 0.1,
                          .false_alarm_density = 1e-4,
                          .object_extent = extent},
          .death_credibility = 1e-3,
          .birth_density = 1e-5,
          .life_interval = 1};
}

TEST(EchoesTest, ACompanionIsAnEchoOnlyWithinTheObjectsExtent) {
  const Window window = ShipWithEcho();
  EXPECT_EQ(Smoothed(window, ShipsModel(std::nullopt)).tracks.size(), 2);
  EXPECT_EQ(Smoothed(window, ShipsModel(3)).tracks.size(), 2);
  EXPECT_THAT(IdsOf(Smoothed(window, ShipsModel(9)).tracks),
              testing::ElementsAre(testing::SizeIs(2 * kLidarScans)));
}

// Snapshots must beat such tracks, and a search that is cut short falls back on them.
TEST(EchoesTest, TracksFoundBeforeEchoesWereBarredKeepTheGainOfTheRest) {
  Bound bound(ShipWithEcho(), ShipsModel(9));
  Paths both(2);
  for (Index d = 0; d < bound.observations.size(); ++d)
    both[bound.observations.position[d][1] > 3 ? 1 : 0].push_back(d);
  EXPECT_EQ(WithoutEchoes(bound.problem, both), both);

  RunControl run({}, nullptr);
  const Paths ship = {both[0]};
  EXPECT_EQ(BarEchoes(bound.problem, DetectionIndex(bound.problem), 1, run), ship);
  EXPECT_LT(TotalGain(bound.problem, both, run), 0);
  EXPECT_EQ(WithoutEchoes(bound.problem, both), ship);
}

}  // namespace
}  // namespace hindsight::internal
