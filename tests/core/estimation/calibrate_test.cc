#include <gtest/gtest.h>

#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

TEST(CalibrateTest, RecoversTheScenesModel) {
  const Simulation scene = Simulated(Scene::kClutter);
  const Result result = Smoothed(scene.window);
  const SensorModel& sensor = result.model.all_sensors;
  EXPECT_NEAR(*sensor.noise, 0.3, 0.04);
  EXPECT_NEAR(*sensor.miss_credibility, 0.2, 0.06);
  EXPECT_NEAR(*sensor.false_alarm_density * 120 * 120, 100, 6);
  EXPECT_NEAR(*result.model.motion.acceleration, 0.05, 0.015);
  EXPECT_NEAR(*result.model.motion.speed, 1, 0.35);
  EXPECT_TRUE(sensor.clutter_map.empty());
  EXPECT_TRUE(result.model.motion.behaviours.empty());
  EXPECT_TRUE(result.warnings.empty());
  EXPECT_GT(Idf1(scene.truth, result), 0.9);
}

TEST(CalibrateTest, TheReportedModelRepeatsTheRun) {
  const Simulation scene = Simulated(Scene::kSparse);
  const Result first = Smoothed(scene.window);
  const Result second = Smoothed(scene.window, first.model);
  EXPECT_EQ(second.tracks, first.tracks);
  EXPECT_EQ(second.model, first.model);
  EXPECT_TRUE(second.warnings.empty());
}

TEST(CalibrateTest, GivenValuesAreKept) {
  const Simulation scene = Simulated(Scene::kSimple);
  Model given;
  given.all_sensors.noise = 0.45;
  given.all_sensors.false_alarm_credibility = 0.002;
  given.death_credibility = 0.03;
  const Result result = Smoothed(scene.window, given);
  EXPECT_EQ(result.model.all_sensors.noise, 0.45);
  EXPECT_EQ(result.model.all_sensors.false_alarm_credibility, 0.002);
  EXPECT_EQ(result.model.death_credibility, 0.03);
  EXPECT_GT(Idf1(scene.truth, result), 0.9);
  EXPECT_EQ(Smoothed(scene.window, result.model).tracks, result.tracks);
}

TEST(CalibrateTest, AWarmStartGivesWayToTheData) {
  const Simulation scene = Simulated(Scene::kSimple);
  Model stale = Smoothed(scene.window).model;
  stale.all_sensors.noise = 1;
  const Result result = Smoothed(scene.window, Options{.warm_start = stale});
  EXPECT_NEAR(result.model.all_sensors.noise.value_or(0), 0.3, 0.05);
  EXPECT_GT(Idf1(scene.truth, result), 0.9);
}

TEST(CalibrateTest, AWarmStartSettlesAWindowThatIsTooShortByItself) {
  Simulation scene = Simulated(Scene::kSimple);
  const Model earlier = Smoothed(scene.window).model;
  scene.window.scans.erase(scene.window.scans.begin(), scene.window.scans.end() - 5);
  const Model model = Smoothed(scene.window, Options{.warm_start = earlier}).model;
  EXPECT_NEAR(
      std::log(model.motion.acceleration.value_or(0) / earlier.motion.acceleration.value_or(0)), 0,
      0.5);
  EXPECT_NEAR(std::log(model.all_sensors.noise.value_or(0) / earlier.all_sensors.noise.value_or(0)),
              0, 0.5);
}

TEST(CalibrateTest, TheEstimateDoesNotDependOnThreads) {
  const Window window = Simulated(Scene::kClutter, 2, 2).window;
  const Result one = Smoothed(window, Options{.threads = 1});
  const Result three = Smoothed(window, Options{.threads = 3});
  EXPECT_EQ(one.model, three.model);
  EXPECT_EQ(one.tracks, three.tracks);
}

TEST(CalibrateTest, UnitsAndOriginDoNotMatter) {
  Simulation scene = Simulated(Scene::kSparse, 2);
  const IdLists expected = IdsOf(Smoothed(scene.window).tracks);
  for (Scan& scan : scene.window.scans) {
    scan.time = 1.7e12 + 1000 * scan.time;
    for (Detection& detection : scan.detections) {
      detection.values = {detection.values[0] / 1000 + 500, detection.values[1] / 1000 - 6000};
    }
  }
  EXPECT_EQ(IdsOf(Smoothed(scene.window).tracks), expected);
}

TEST(CalibrateTest, PureClutterGivesNoTracksAndAWarning) {
  for (const auto& [scans, per_scan] : {std::pair(50, 60), {100, 3}, {8, 5}, {5, 300}}) {
    Sketch sketch;
    for (int scan = 0; scan < scans; ++scan) {
      sketch.AddScan(scan);
      for (int i = 0; i < per_scan; ++i)
        sketch.Add(-1, {sketch.Within(0, 100), sketch.Within(0, 100)});
    }
    const Result result = Smoothed(sketch.window);
    EXPECT_TRUE(result.tracks.empty()) << scans << " scans";
    EXPECT_TRUE(Warns(result, "cannot be told from clutter")) << scans << " scans";
  }
}

TEST(CalibrateTest, AFewCleanPointsMakeATrack) {
  for (const Coordinates& velocity : {Coordinates{1, 0}, {1, 1}, {0, 0}}) {
    Sketch sketch;
    for (int t = 0; t < 6; ++t) {
      sketch.AddScan(t);
      sketch.Add(0, {velocity[0] * t, velocity[1] * t});
    }
    const Result result = Smoothed(sketch.window);
    EXPECT_EQ(IdsOf(result.tracks), IdsOf(sketch.Truth()));
    EXPECT_TRUE(Warns(result, "too little to settle"));
  }
}

TEST(CalibrateTest, WarnsOfGivenValuesThatTheDataContradicts) {
  const Simulation scene = Simulated(Scene::kSimple);
  EXPECT_TRUE(Smoothed(scene.window, scene.model).warnings.empty());
  for (const double noise : {0.003, 3.0}) {
    Model model = scene.model;
    model.all_sensors.noise = noise;
    const Result result = Smoothed(scene.window, model);
    EXPECT_TRUE(Warns(result, "all_sensors.noise was given as")) << noise;
    EXPECT_TRUE(Warns(result, "suggest 0.3") || Warns(result, "suggest 0.2")) << noise;
  }
  Model misnamed = scene.model;
  misnamed.sensors["sonar"].noise = 1;
  EXPECT_TRUE(Warns(Smoothed(scene.window, misnamed), "\"sonar\""));
}

TEST(CalibrateTest, ABirthCredibilityAloneMakesNoObjectsOfClutter) {
  const Simulation scene = Simulated(Scene::kSimple);
  for (const double birth : {1e-5, 1e-4}) {
    const Result result = Smoothed(scene.window, Model{.birth_credibility = birth});
    EXPECT_EQ(result.model.birth_credibility, birth);
    EXPECT_GT(Idf1(scene.truth, result), 0.9) << birth;
  }
}

}  // namespace
}  // namespace hindsight::internal
