#include <gtest/gtest.h>

#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

TEST(SensorsTest, PolarTrackCrossesNorthSeenFromAMovingSensor) {
  Sketch sketch;
  for (int t = 0; t < 30; ++t) {
    Scan& scan = sketch.AddScan(t);
    scan.measurement = Measurement::kPolar;
    scan.sensor_position = {0, 2.0 * t};
    const double east = -150 + 10 * t;
    const double north = 1000 - 2.0 * t;
    const double range = std::hypot(east, north);
    const double azimuth = std::fmod(std::atan2(east, north) / kRadiansPerDegree + 360, 360);
    sketch.Add(0, {sketch.Noisy(range, 1), sketch.Noisy(azimuth, 0.1)}).range_rate =
        sketch.Noisy((10 * east - 2 * north) / range, 0.05);
    sketch.Add(-1, {sketch.Within(100, 2000), sketch.Within(0, 360)}).range_rate =
        sketch.Within(-20, 20);
  }
  const Result result = Smoothed(sketch.window);
  ASSERT_EQ(IdsOf(result.tracks), IdsOf(sketch.Truth()));
  const TrackPoint& middle = result.tracks[0].points[15];
  EXPECT_NEAR(middle.position[0], 0, 1.5);
  EXPECT_NEAR(middle.position[1], 1000, 1);
  EXPECT_NEAR(middle.velocity[0], 10, 0.2);
  EXPECT_NEAR(middle.velocity[1], 0, 0.05);
  EXPECT_NEAR(*result.model.all_sensors.azimuth_noise_deg, 0.1, 0.05);
}

TEST(SensorsTest, GeodeticTracksCrossTheAntimeridianDespiteAWildPosition) {
  Sketch sketch(Frame::kGeodetic);
  for (int t = 0; t < 40; ++t) {
    sketch.AddScan(10 * t);
    for (int object = 0; object < 3; ++object) {
      const double longitude = std::remainder(179.3 + 3 * (object - 1) + 0.04 * t, 360);
      Coordinates place = {sketch.Noisy(59 + object, 1e-4), sketch.Noisy(longitude, 2e-4),
                           sketch.Noisy(9000, 5)};
      if (t % 7 == 3) place.pop_back();
      sketch.Add(object, place);
    }
    if (t == 20) sketch.Add(-1, {60, 54.8, 9000});
  }
  const Result result = Smoothed(sketch.window);
  EXPECT_EQ(result.false_alarms, std::vector<std::int64_t>{63});
  ASSERT_EQ(IdsOf(result.tracks), IdsOf(sketch.Truth()));
  for (const Track& track : result.tracks) {
    const TrackPoint& point = track.points[31];
    const double latitude = std::round(point.position[0]);
    EXPECT_NEAR(std::remainder(point.position[1] - (179.3 + 3 * (latitude - 60) + 0.04 * 31), 360),
                0, 1e-3);
    EXPECT_NEAR(point.position[2], 9000, 10);
    // Due east wherever it is, though the map's own north turns by degrees over the window.
    EXPECT_NEAR(point.velocity[0], 0.004 * 111'600 * std::cos(latitude * kRadiansPerDegree), 1.5);
    EXPECT_NEAR(point.velocity[1], 0, 1.5);
  }
}

Window Boxes(double score) {
  Sketch sketch(Frame::kImage);
  for (int frame = 0; frame < 12; ++frame) {
    sketch.AddScan(frame);
    if (frame < 3) sketch.Add(0, {100.0 + frame, 50, 20 + 0.2 * (frame % 2), 40}).score = score;
  }
  return sketch.window;
}

TEST(SensorsTest, DetectorScoreSetsTheFalseAlarmCredibility) {
  Model model = PapersModel();
  model.motion.size_change = 0.01;
  EXPECT_TRUE(Smoothed(Boxes(0.2), model).tracks.empty());
  const Result likely = Smoothed(Boxes(0.9), model);
  ASSERT_EQ(likely.tracks.size(), 1);
  EXPECT_NEAR(Smoothed(Boxes(0.99), model).log_gain - likely.log_gain, 3 * std::log(99.0 / 9),
              1e-9);
  EXPECT_NEAR(likely.tracks[0].points[1].position[0], 101, 0.1);
  EXPECT_NEAR(likely.tracks[0].points[1].position[2], 20 + 0.2 / 3, 0.01);
}

TEST(SensorsTest, OwnCovarianceReplacesTheSensorsNoise) {
  Sketch sketch;
  for (int t = 0; t < 9; ++t) {
    sketch.AddScan(t);
    Detection& detection = sketch.Add(0, {1.0 * t, t == 4 ? 20.0 : 0.0});
    if (t == 4) detection.covariance = {0.09, 0, 0, 400};
  }
  const Result result = Smoothed(sketch.window, PapersModel());
  ASSERT_EQ(IdsOf(result.tracks), IdsOf(sketch.Truth()));
  EXPECT_NEAR(result.tracks[0].points[4].position[1], 0, 0.01);
}

TEST(SensorsTest, BeingUnseenOutsideCoverageCostsNothing) {
  Sketch alone;
  Sketch both;
  for (int t = 0; t < 10; ++t) {
    for (Sketch* sketch : {&alone, &both}) {
      sketch->AddScan(t, "radar");
      sketch->Add(0, {100.0 + t, 0});
    }
    both.AddScan(t, "lidar");
  }
  const double unhindered = Smoothed(alone.window, PapersModel()).log_gain;
  EXPECT_NEAR(Smoothed(both.window, PapersModel()).log_gain, unhindered + 9 * std::log(0.1), 1e-9);
  for (const Coverage& coverage : {Coverage{.max_range = 50}, Coverage{.min_range = 200},
                                   Coverage{.from_azimuth_deg = 300, .to_azimuth_deg = 60},
                                   Coverage{.region = Region{0, 50, -50, 50}}}) {
    Model model = PapersModel();
    model.sensors["lidar"].coverage = coverage;
    const Result result = Smoothed(both.window, model);
    EXPECT_NEAR(result.log_gain, unhindered, 1e-9);
    EXPECT_EQ(result.tracks.at(0).points.size(), 10);
  }
}

TEST(SensorsTest, ATallyOfMissesCountsTheCoveredScansInAnyOrder) {
  Sketch sketch;
  for (int t = 0; t < 30; ++t) sketch.AddScan(t);
  sketch.Add(0, {0, 0});
  Model model = PapersModel();
  model.all_sensors.coverage = {.min_range = 4.5, .max_range = 9.5};
  const Bound bound(sketch.window, model);
  const Kinematics eastwards = {0, 0, 1, 0};
  MissTally tally;
  for (const auto& [to, covered] :
       {std::pair(3, 0), {6, 1}, {8, 3}, {8, 3}, {7, 2}, {20, 5}, {1, 0}, {29, 5}}) {
    EXPECT_NEAR(bound.problem.detection.MissesBetween(eastwards, 0, to, &tally),
                covered * std::log(0.1), 1e-9)
        << to;
  }
}

TEST(SensorsTest, NoPointsAreMadeUpOnceAnObjectHasLeftAllCoverage) {
  Sketch sketch;
  for (int t = 0; t < 30; ++t) {
    sketch.AddScan(t);
    if (t < 10) sketch.Add(0, {1.0 * t, 0});
  }
  Model model = PapersModel();
  model.all_sensors.coverage = {.max_range = 9.5};
  EXPECT_EQ(Smoothed(sketch.window, model).tracks.at(0).points.size(), 10);
}

TEST(SensorsTest, WithoutScansSilenceIsChargedByTime) {
  const auto run = [](double silence_time) {
    Sketch sketch;
    for (const double time : {0.0, 0.4, 3.0, 3.1, 7.0, 9.5, 10.0, 11.9, 12.0}) {
      sketch.AddScan(time);
      const int object = static_cast<int>(sketch.window.scans.size() % 2);
      sketch.Add(object, {100.0 * object, 0});
    }
    Model model = PapersModel();
    model.silence_time = silence_time;
    return Smoothed(sketch.window, model);
  };
  const Result result = run(10);
  ASSERT_EQ(result.tracks.size(), 2);
  EXPECT_EQ(result.tracks[0].points.size(), 5);
  EXPECT_EQ(result.tracks[1].points.size(), 4);
  EXPECT_NEAR(run(20).log_gain - result.log_gain, (12 + 11.6) * (1 / 10.0 - 1 / 20.0), 1e-9);
}

TEST(SensorsTest, OrderOfScansAndDetectionsDoesNotMatter) {
  Simulation scene = Simulated(Scene::kSparse);
  const Result expected = Smoothed(scene.window, scene.model);
  Scan split = scene.window.scans[7];
  split.detections.resize(3);
  scene.window.scans[7].detections.erase(scene.window.scans[7].detections.begin(),
                                         scene.window.scans[7].detections.begin() + 3);
  scene.window.scans.push_back(split);
  std::ranges::reverse(scene.window.scans);
  for (Scan& scan : scene.window.scans) std::ranges::reverse(scan.detections);
  EXPECT_EQ(Smoothed(scene.window, scene.model).tracks, expected.tracks);
}

}  // namespace
}  // namespace hindsight::internal
