#include <gtest/gtest.h>

#include "core/sensors/density_map.h"
#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

TEST(UntidyDataTest, APatchOfClutterIsMappedAndMakesNoTracks) {
  Simulation scene = Simulated(Scene::kSimple);
  Sketch sketch;
  std::int64_t id = 100'000;
  for (Scan& scan : scene.window.scans) {
    for (int i = 0; i < 20; ++i)
      scan.detections.push_back(
          {.id = id++, .values = {sketch.Within(20, 35), sketch.Within(-40, -25)}});
  }
  const Result result = Smoothed(scene.window);
  const std::vector<ClutterCell>& map = result.model.all_sensors.clutter_map;
  ASSERT_FALSE(map.empty());
  EXPECT_GT(DensityScaleAt(map, {27, -33}), 50 * DensityScaleAt(map, {-30, 30}));
  EXPECT_GT(Idf1(scene.truth, result), 0.9);
}

TEST(UntidyDataTest, MooredAndFastObjectsReportOnTheirOwnClocks) {
  Sketch sketch;
  for (int object = 0; object < 16; ++object) {
    const bool moored = object % 2 == 0;
    const double interval = object % 4 == 0 ? 120 : 10;
    const double heading = sketch.Within(0, 6.28);
    const double x = sketch.Within(0, 3000);
    const double y = sketch.Within(0, 3000);
    double time = sketch.Within(0, interval);
    while (time < 700) {
      const double travelled = moored ? 0 : 8 * time;
      sketch.AddScan(time);
      sketch.Add(object,
                 {sketch.Noisy(x + travelled * std::cos(heading + time / 900), moored ? 0.3 : 4),
                  sketch.Noisy(y + travelled * std::sin(heading + time / 900), moored ? 0.3 : 4)});
      time += interval * sketch.Within(0.9, 1.1);
    }
  }
  const Result result = Smoothed(sketch.window);
  EXPECT_EQ(result.model.reporting, Reporting::kAsynchronous);
  EXPECT_GT(result.model.motion.behaviours.size(), 1);
  EXPECT_EQ(result.tracks.size(), 16);
  EXPECT_GT(Idf1(sketch.Truth(), result), 0.99);
  EXPECT_EQ(Smoothed(sketch.window, result.model).tracks, result.tracks);
}

TEST(UntidyDataTest, StaleReportsStayOnTheirTrackWithoutBendingIt) {
  Sketch sketch;
  std::array<Coordinates, 5> last;
  for (int t = 0; t < 50; ++t) {
    sketch.AddScan(t);
    for (int object = 0; object < 5; ++object) {
      if (t == 0 || !sketch.random.Chance(0.15))
        last[object] = {sketch.Noisy(100 * t, 1), sketch.Noisy(900 * object, 1)};
      sketch.Add(object, last[object]);
    }
  }
  const Result result = Smoothed(sketch.window);
  ASSERT_EQ(IdsOf(result.tracks), IdsOf(sketch.Truth()));
  EXPECT_NEAR(result.model.all_sensors.stale_share.value_or(0), 0.15, 0.06);
  for (const TrackPoint& point : result.tracks[0].points)
    EXPECT_NEAR(point.position[0], 100 * point.time, 3);
}

TEST(UntidyDataTest, AShipWhosePositionFreezesKeepsItsTrack) {
  Sketch sketch;
  Coordinates place;
  for (int t = 0; t < 120; ++t) {
    sketch.AddScan(t);
    if (t < 20) place = {sketch.Noisy(5 * t, 0.3), sketch.Noisy(0, 0.3)};
    sketch.Add(0, place);
  }
  Model model = PapersModel();
  model.all_sensors = {
      .noise = 0.3, .miss_credibility = 0.1, .false_alarm_density = 1e-5, .stale_share = 0.2};
  model.motion.speed = 5;
  model.motion.behaviours = {{},
                             {.acceleration_scale = 0.01, .speed_scale = 0.01, .noise_scale = 0.2}};
  model.motion.behaviour_time = 50;
  EXPECT_EQ(IdsOf(Smoothed(sketch.window, model).tracks), IdsOf(sketch.Truth()));
}

TEST(UntidyDataTest, SpeedsThatAreRoundedToZeroAreNotTakenForExact) {
  constexpr double kStep = 0.1;
  Sketch sketch;
  for (int t = 0; t < 60; ++t) {
    sketch.AddScan(t);
    for (int ship = 0; ship < 10; ++ship) {
      const double speed = ship == 0 ? kStep : 0;
      sketch.Add(ship, {sketch.Noisy(speed * t, 1), sketch.Noisy(100 * ship, 1)}).velocity = {speed,
                                                                                              0};
    }
  }
  const Result result = Smoothed(sketch.window);
  EXPECT_EQ(IdsOf(result.tracks), IdsOf(sketch.Truth()));
  EXPECT_GT(result.model.all_sensors.velocity_noise.value_or(0), kStep / 4);
}

TEST(UntidyDataTest, ExactVelocitiesDoNotInflateTheNoiseOfPositions) {
  Sketch sketch;
  for (int t = 0; t < 25; ++t) {
    sketch.AddScan(t);
    for (int k = 0; k < 4; ++k) {
      const double vx = 0.7 * k - 1.2;
      const double vy = 1.1 - 0.3 * k * k;
      sketch.Add(k, {sketch.Noisy(23 * k + vx * t, 1), sketch.Noisy(17 * k * k + vy * t, 1)})
          .velocity = {vx, vy};
    }
  }
  const Result result = Smoothed(sketch.window);
  EXPECT_EQ(IdsOf(result.tracks), IdsOf(sketch.Truth()));
  EXPECT_NEAR(result.model.all_sensors.noise.value_or(0), 1, 0.3);
}

TEST(UntidyDataTest, DetectionsThatTheCallerCutsOffBringNoAdviceOnTheModel) {
  Sketch sketch;
  for (int t = 0; t < 40; ++t) {
    sketch.AddScan(t);
    for (int k = 0; k < 4; ++k) sketch.Add(k, {sketch.Noisy(t, 1), sketch.Noisy(8 * k, 1)});
  }
  const Result cut = Smooth(sketch.window, {.min_link_confidence = 1}).value();
  ASSERT_GT(2 * std::ssize(cut.false_alarms), CountDetections(sketch.window));
  EXPECT_EQ(cut.warnings, Smoothed(sketch.window).warnings);
}

TEST(UntidyDataTest, ATrackOutlastsAnOcclusion) {
  Sketch sketch;
  for (int t = 0; t < 120; ++t) {
    sketch.AddScan(t);
    for (int object = 0; object < 4; ++object) {
      if (t < 20 * (object + 1) || t > 20 * (object + 1) + 15)
        sketch.Add(object, {sketch.Noisy(t, 0.3), sketch.Noisy(40 * object, 0.3)});
    }
  }
  EXPECT_EQ(IdsOf(Smoothed(sketch.window).tracks), IdsOf(sketch.Truth()));
}

// Two boats pass a short-sighted lidar, and a radar that places them a little to one side.
Sketch Harbour(bool long_boat) {
  Sketch sketch;
  for (int tick = 0; tick < 240; ++tick) {
    const bool radar = tick % 3 == 0;
    sketch.AddScan(tick * 0.4, radar ? "radar" : "lidar").sensor_position = {0, 0};
    for (int boat = 0; boat < 2; ++boat) {
      const double x = (boat == 0 ? 1 : -1) * (tick * 1.6 - 190);
      const double y = boat == 0 ? 30 : -40;
      if (sketch.random.Chance(0.05) || (!radar && std::hypot(x, y) > 100)) continue;
      sketch.Add(boat, {sketch.Noisy(x, radar ? 1 : 0.3),
                        sketch.Noisy(y + (radar ? 4 : 0), radar ? 1 : 0.3)});
      if (long_boat && boat == 0 && !radar)
        sketch.Add(-1, {sketch.Noisy(x - 15, 0.3), sketch.Noisy(y, 0.3)});
    }
    if (sketch.random.Chance(0.3)) sketch.Add(-1, {sketch.Within(-90, 90), sketch.Within(-90, 90)});
  }
  return sketch;
}

TEST(UntidyDataTest, SensorsThatDisagreeAreFusedAndCoverageIsFound) {
  const Sketch sketch = Harbour(false);
  const Result result = Smoothed(sketch.window);
  EXPECT_EQ(result.tracks.size(), 2);
  EXPECT_GT(Idf1(sketch.Truth(), result), 0.97);
  EXPECT_NEAR(result.model.sensors.at("lidar").coverage.value_or(Coverage()).max_range.value_or(0),
              100, 5);
  EXPECT_FALSE(result.model.sensors.at("radar").coverage);
  EXPECT_FALSE(result.model.sensors.at("lidar").object_extent);
}

TEST(UntidyDataTest, ALongBoatSeenTwiceByOneSensorIsOneTrack) {
  const Result result = Smoothed(Harbour(true).window);
  EXPECT_EQ(result.tracks.size(), 2);
  EXPECT_GT(result.model.sensors.at("lidar").object_extent.value_or(0), 15);
}

TEST(UntidyDataTest, TwoBoatsInCompanyThatBothSensorsSeeStayTwo) {
  Sketch sketch;
  for (int tick = 0; tick < 200; ++tick) {
    sketch.AddScan(tick * 0.4, tick % 2 == 0 ? "radar" : "lidar");
    for (int boat = 0; boat < 2; ++boat) {
      if (!sketch.random.Chance(0.05))
        sketch.Add(boat, {sketch.Noisy(tick - 15 * boat, 0.3), sketch.Noisy(30, 0.3)});
    }
  }
  const Result result = Smoothed(sketch.window);
  EXPECT_EQ(IdsOf(result.tracks), IdsOf(sketch.Truth()));
  for (const auto& [name, sensor] : result.model.sensors) {
    EXPECT_FALSE(sensor.object_extent) << name;
    EXPECT_FALSE(sensor.coverage) << name;
  }
}

}  // namespace
}  // namespace hindsight::internal
