#include "core/posterior/average_positions.h"

#include <gtest/gtest.h>

#include "hindsight/evaluate.h"
#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

// One object along y = 0. At time 10 there are two detections, equally far to either side.
Window ForkedLine() {
  Sketch sketch;
  for (int t = 0; t <= 20; ++t) {
    sketch.AddScan(t);
    for (const double y : t == 10 ? std::vector{-0.5, 0.5} : std::vector{0.0})
      sketch.Add(0, {1.0 * t, y});
  }
  return sketch.window;
}

TEST(AveragePositionsTest, AnEvenDoubtGivesTheMiddleAndAWiderEllipse) {
  Model model = PapersModel();
  model.motion.acceleration = 0.3;
  const TrackPoint mode = Smoothed(ForkedLine(), model).tracks.at(0).points.at(10);
  EXPECT_GT(std::abs(mode.position[1]), 0.1) << "The paper's result is the mode.";
  model.all_sensors.false_alarm_credibility.reset();
  model.all_sensors.false_alarm_density = 1e-3;
  const TrackPoint mean = Smoothed(ForkedLine(), model).tracks.at(0).points.at(10);
  EXPECT_LT(std::abs(mean.position[1]), std::abs(mode.position[1]) / 2);
  EXPECT_NEAR(mean.position[0], 10, 1e-2);
  EXPECT_NEAR(mean.covariance[0], mode.covariance[0], 1e-3);
  EXPECT_NEAR(mean.covariance[5] + Square(mean.position[1]),
              mode.covariance[5] + Square(mode.position[1]), 3e-3);
}

TEST(AveragePositionsTest, TracksThatMayHaveSwappedAreNotDrawnTogether) {
  Sketch sketch;
  for (int t = -15; t <= 15; ++t) {
    sketch.AddScan(t);
    for (const int side : {0, 1}) sketch.Add(side, {1.0 * t, (2 * side - 1) * 0.05 * t * t});
  }
  Model model = PapersModel();
  model.motion.acceleration = 0.3;
  model.all_sensors.false_alarm_credibility.reset();
  model.all_sensors.false_alarm_density = 1e-3;
  const Result result = Smoothed(sketch.window, model);
  ASSERT_EQ(result.tracks.size(), 2);
  EXPECT_LT(result.tracks[0].identity_confidence.value_or(1), 0.8);
  for (const TrackPoint& point : result.tracks[0].points)
    EXPECT_NEAR(std::abs(point.position[1]), 0.05 * Square(point.time), 0.15) << point.time;
}

}  // namespace
}  // namespace hindsight::internal
