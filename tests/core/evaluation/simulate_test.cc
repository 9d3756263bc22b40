#include "hindsight/simulate.h"

#include <gtest/gtest.h>

#include <cmath>

namespace hindsight {
namespace {

TEST(Simulate, FollowsTheModelThatItReports) {
  for (const Scene scene : {Scene::kSimple, Scene::kClutter, Scene::kSparse, Scene::kCrossing}) {
    const Simulation simulation = *Simulate({.scene = scene, .area = 25});
    std::vector<Coordinates> values;
    for (const Scan& scan : simulation.window.scans) {
      for (const Detection& detection : scan.detections) values.push_back(detection.values);
    }
    double points = 0;
    double seen = 0;
    double squares = 0;
    for (const Track& track : simulation.truth) {
      for (const TrackPoint& point : track.points) {
        ++points;
        if (!point.detection) continue;
        ++seen;
        squares += std::pow(values[*point.detection][0] - point.position[0], 2);
      }
    }
    const SensorModel& sensor = simulation.density_model.all_sensors;
    const double area = 25 * std::pow(scene == Scene::kCrossing ? 400 : 120, 2);
    const double density = (values.size() - seen) / simulation.window.scans.size() / area;
    EXPECT_NEAR(1 - seen / points, *sensor.miss_credibility, 0.03);
    EXPECT_NEAR(std::sqrt(squares / seen) / *sensor.noise, 1, 0.06);
    EXPECT_NEAR(density / *sensor.false_alarm_density, 1, 0.04);
  }
}

TEST(Simulate, DependsOnTheSeedAlone) {
  EXPECT_EQ(Simulate({.seed = 3})->truth, Simulate({.seed = 3})->truth);
  EXPECT_NE(Simulate({.seed = 3})->truth, Simulate({.seed = 4})->truth);
}

TEST(Simulate, MakesSixObjectsMeet) {
  const Simulation simulation = *Simulate({.scene = Scene::kCrossing});
  ASSERT_EQ(simulation.truth.size(), 6);
  for (const Track& track : simulation.truth) {
    ASSERT_EQ(track.points.size(), 61);
    const TrackPoint& meeting = track.points[41 - static_cast<int>(track.points[0].time)];
    EXPECT_LT(std::hypot(meeting.position[0], meeting.position[1]), 10);
  }
  EXPECT_EQ(Simulate({.scene = Scene::kCrossing, .area = 4, .scans = 162})->truth.size(), 48);
}

TEST(Simulate, RefusesImpossibleSizes) {
  EXPECT_FALSE(Simulate({.area = 0}).ok());
  EXPECT_FALSE(Simulate({.area = NAN}).ok());
  EXPECT_FALSE(Simulate({.area = 1e9}).ok());
  EXPECT_FALSE(Simulate({.scans = 0}).ok());
}

}  // namespace
}  // namespace hindsight
