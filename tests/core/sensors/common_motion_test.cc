#include <gtest/gtest.h>

#include <complex>

#include "core/sensors/pan.h"
#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

TEST(CommonMotionTest, ABumpOfTheWholeSceneIsTakenOut) {
  Sketch sketch;
  std::vector<Coordinates> places(40);
  for (Coordinates& place : places) place = {sketch.Within(0, 200), sketch.Within(0, 200)};
  for (int t = 0; t < 40; ++t) {
    sketch.AddScan(t);
    for (int object = 0; object < std::ssize(places); ++object) {
      Coordinates& place = places[object];
      place = {sketch.Noisy(place[0] + (t == 20 ? 25 : 0), 0.3), sketch.Noisy(place[1], 0.3)};
      sketch.Add(object, place);
    }
  }
  const Result result = Smoothed(sketch.window);
  EXPECT_EQ(result.model.motion.common_motion, true);
  EXPECT_GT(Idf1(sketch.Truth(), result), 0.98);
  // Tracks stay in the terms of the input.
  for (const Track& track : result.tracks) {
    if (track.points.size() < 40) continue;
    EXPECT_NEAR(track.points[20].position[0] - track.points[19].position[0], 25, 2);
  }
}

double PanAt(double time) { return 40 * std::sin(time / 9) + 15 * std::sin(time / 4); }

// People stroll in rows, and each is now and then hidden for 15 frames if `hidden`.
Sketch Strollers(double pan, bool hidden) {
  constexpr int kPeople = 12;
  Sketch sketch;
  std::array<double, kPeople> places{};
  std::array<double, kPeople> speeds{};
  for (int person = 0; person < kPeople; ++person) places[person] = 14.0 * (person % 4);
  for (int t = 0; t < 240; ++t) {
    sketch.AddScan(t);
    for (int person = 0; person < kPeople; ++person) {
      const int row = person / 4;
      places[person] += speeds[person] = sketch.Noisy(0.98 * speeds[person], 0.003);
      if (hidden && t > 20 && t < 220 && (t + 40 * (person / 2)) % 97 < 15) continue;
      sketch.Add(person, {sketch.Noisy(places[person] + pan * PanAt(t), 0.5),
                          sketch.Noisy(30.0 * row, 0.5)});
    }
  }
  return sketch;
}

ScanShifts PanAlongTheTruth(const Sketch& sketch) {
  const Bound bound(sketch.window, PapersModel());
  const Observations& observations = bound.problem.observations;
  std::vector<Index> index_of(observations.size());
  for (Index d = 0; d < observations.size(); ++d) index_of[observations.id[d]] = d;
  Paths paths;
  for (const auto& ids : IdsOf(sketch.Truth())) {
    Path& path = paths.emplace_back();
    for (const std::int64_t id : ids) path.push_back(index_of[id]);
  }
  return FindPan(observations, paths, nullptr);
}

TEST(CommonMotionTest, ASmoothPanIsMeasuredOnItsOwnAxis) {
  const ScanShifts pan = PanAlongTheTruth(Strollers(1, false));
  for (int t = 10; t < 230; ++t) {
    const double found = pan.by_scan[t - 10][0] - 2 * pan.by_scan[t][0] + pan.by_scan[t + 10][0];
    EXPECT_NEAR(found, PanAt(t - 10) - 2 * PanAt(t) + PanAt(t + 10), 3) << t;
    EXPECT_EQ(pan.by_scan[t][1], 0);
  }
  EXPECT_GT(pan.price, 0);
}

TEST(CommonMotionTest, AStillCameraHasNoPan) {
  EXPECT_EQ(PanAlongTheTruth(Strollers(0, false)).price, 0);
  EXPECT_FALSE(Smoothed(Strollers(0, true).window).model.motion.common_motion);
}

TEST(CommonMotionTest, ObjectsThatAreHiddenDuringAPanAreFoundAgain) {
  const Sketch sketch = Strollers(1, true);
  const Result result = Smoothed(sketch.window);
  EXPECT_EQ(result.model.motion.common_motion, true);
  EXPECT_GT(Idf1(sketch.Truth(), result), 0.95);

  Model fixed;
  fixed.motion.common_motion = false;
  EXPECT_LT(Idf1(sketch.Truth(), Smoothed(sketch.window, fixed)), 0.8);
}

TEST(CommonMotionTest, ABriskPanOverPreciseStraightTracksBreaksNone) {
  for (const int scans : {40, 200}) {
    Sketch sketch;
    std::vector<std::array<double, 4>> objects(10);
    for (auto& object : objects)
      object = {sketch.Within(0, 200), sketch.Within(0, 200), sketch.Noisy(0, 0.5),
                sketch.Noisy(0, 0.5)};
    for (int t = 0; t < scans; ++t) {
      sketch.AddScan(t);
      for (int object = 0; object < std::ssize(objects); ++object) {
        const auto [x, y, vx, vy] = objects[object];
        sketch.Add(object, {sketch.Noisy(x + vx * t + 3 * std::sin(t / 2.0), 0.1),
                            sketch.Noisy(y + vy * t, 0.1)});
      }
    }
    const Result result = Smoothed(sketch.window);
    EXPECT_EQ(result.model.motion.common_motion, true);
    EXPECT_EQ(IdsOf(result.tracks), IdsOf(sketch.Truth())) << scans;
  }
}

// A vehicle weaves and then rounds a corner, among posts and objects that go straight on.
double HeadingAt(double time) {
  return 0.15 * std::sin(time / 5) + 0.8 * std::tanh((time - 100) / 12);
}

Sketch SeenFromAVehicle(double turning, double east = 0) {
  Sketch sketch;
  std::vector<std::array<double, 4>> objects(24);
  for (int i = 0; auto& object : objects) {
    const double speed = i++ % 3 == 0 ? 0.15 : 0;
    object = {sketch.Within(-50, 50), sketch.Within(-50, 50), sketch.Noisy(0, speed),
              sketch.Noisy(0, speed)};
  }
  for (int t = 0; t < 200; ++t) {
    sketch.AddScan(t);
    const double angle = -turning * HeadingAt(t);
    for (int object = 0; object < std::ssize(objects); ++object) {
      if (t > 10 && t < 185 && (t + 13 * object) % 61 < 12) continue;
      const auto [x0, y0, vx, vy] = objects[object];
      const double x = x0 + vx * t;
      const double y = y0 + vy * t;
      sketch.Add(object, {sketch.Noisy(east + x * std::cos(angle) - y * std::sin(angle), 0.1),
                          sketch.Noisy(x * std::sin(angle) + y * std::cos(angle), 0.1)});
    }
  }
  return sketch;
}

TEST(CommonMotionTest, ObjectsThatAreHiddenDuringATurnAreFoundAgain) {
  const Sketch sketch = SeenFromAVehicle(1);
  const Result result = Smoothed(sketch.window);
  EXPECT_EQ(result.model.motion.common_rotation, true);
  EXPECT_GT(Idf1(sketch.Truth(), result), 0.98);
  EXPECT_EQ(Smoothed(sketch.window, result.model).tracks, result.tracks);

  Model fixed;
  fixed.motion.common_rotation = false;
  EXPECT_LT(Idf1(sketch.Truth(), Smoothed(sketch.window, fixed)), 0.9);
}

// Nine scans early in the window each turn by `rate` and the last of them shifts by `bump`.
Sketch SuddenlyMoved(int scans, double rate, double bump) {
  Sketch sketch;
  std::vector<std::array<double, 4>> objects(20);
  for (auto& object : objects)
    object = {sketch.Within(-50, 50), sketch.Within(-50, 50), sketch.Noisy(0, 0.1),
              sketch.Noisy(0, 0.1)};
  for (int t = 0; t < scans; ++t) {
    sketch.AddScan(t);
    for (int object = 0; object < std::ssize(objects); ++object) {
      if ((t + object) % 11 == 5) continue;
      const auto [x, y, vx, vy] = objects[object];
      const std::complex place =
          std::polar(1.0, rate * std::clamp(t - 15, 0, 9)) * std::complex(x + vx * t, y + vy * t);
      sketch.Add(object, {sketch.Noisy(place.real() + (t < 24 ? 0 : bump), 0.1),
                          sketch.Noisy(place.imag(), 0.1)});
    }
  }
  return sketch;
}

TEST(CommonMotionTest, ATurnThatNoTrackCouldFollowBreaksNone) {
  for (const double rate : {0.08, 0.3}) {
    const Sketch sketch = SuddenlyMoved(80, rate, 0);
    EXPECT_GT(Idf1(sketch.Truth(), Smoothed(sketch.window)), 0.98) << rate;
  }
}

TEST(CommonMotionTest, OneBumpFarFromTheMiddleOfALongWindowBreaksNoTrack) {
  const Sketch sketch = SuddenlyMoved(600, 0, 20);
  EXPECT_EQ(Smoothed(sketch.window).tracks.size(), 20);
}

TEST(CommonMotionTest, ABumpLongerThanTheSpacingOfACrowdBreaksNoTrack) {
  Sketch sketch;
  for (int crowd = 0; crowd < 6; ++crowd) {
    sketch.window.scans.clear();
    std::vector<std::array<double, 4>> objects(200);
    for (auto& object : objects)
      object = {sketch.Within(0, 200), sketch.Within(0, 200), sketch.Noisy(0, 0.3),
                sketch.Noisy(0, 0.3)};
    for (int t = 0; t < 30; ++t) {
      sketch.AddScan(t);
      for (int object = 0; object < std::ssize(objects); ++object) {
        const auto [x, y, vx, vy] = objects[object];
        if ((t + object) % 14 == 0) continue;
        sketch.Add(object, {sketch.Noisy(x + vx * t + (t < 15 ? 0 : 14), 0.3),
                            sketch.Noisy(y + vy * t, 0.3)});
      }
    }
    EXPECT_EQ(Smoothed(sketch.window).tracks.size(), objects.size()) << crowd;
  }
}

TEST(CommonMotionTest, TurnedTracksStayInTheTermsOfTheInput) {
  const Sketch sketch = SeenFromAVehicle(1, 5000);
  const Result result = Smoothed(sketch.window);
  ASSERT_EQ(result.model.motion.common_rotation, true);
  std::map<std::int64_t, Coordinates> places;
  for (const Scan& scan : sketch.window.scans) {
    for (const Detection& each : scan.detections) places[each.id.value_or(0)] = each.values;
  }
  for (const Track& track : result.tracks) {
    for (const TrackPoint& point : track.points) {
      if (!point.detection) continue;
      const Coordinates& place = places.at(*point.detection);
      ASSERT_LT(std::hypot(point.position[0] - place[0], point.position[1] - place[1]), 0.7);
    }
  }
}

TEST(CommonMotionTest, VelocitiesInATurnAreThoseThatTheSensorSees) {
  const Result result = Smoothed(SeenFromAVehicle(1).window);
  double error = 0;
  double speed = 0;
  for (const Track& track : result.tracks) {
    for (std::size_t i = 2; i + 2 < track.points.size(); ++i) {
      const double seen = (track.points[i + 2].position[0] - track.points[i - 2].position[0]) / 4;
      error += Square(track.points[i].velocity[0] - seen);
      speed += Square(seen);
    }
  }
  EXPECT_LT(std::sqrt(error / speed), 0.1);
}

TEST(CommonMotionTest, ACoverageTurnsWithTheSensor) {
  Sketch sketch = SeenFromAVehicle(1);
  for (Scan& scan : sketch.window.scans)
    std::erase_if(scan.detections, [](const Detection& each) { return each.values[0] < 0; });
  for (const Coverage& coverage : {Coverage{.from_azimuth_deg = 0, .to_azimuth_deg = 180},
                                   Coverage{.region = Region{0, 100, -100, 100}}}) {
    Model model;
    model.all_sensors.coverage = coverage;
    const Result result = Smoothed(sketch.window, model);
    EXPECT_EQ(result.model.motion.common_rotation, true);
    for (const std::string& warning : result.warnings)
      EXPECT_EQ(warning.find("leaves out"), std::string::npos) << warning;
  }
}

TEST(CommonMotionTest, AGivenRotationHasItsEffectOrAWarning) {
  const Sketch sketch = SeenFromAVehicle(1);
  Model model;
  model.motion.acceleration = 0.01;
  model.motion.common_rotation = true;
  EXPECT_GT(Idf1(sketch.Truth(), Smoothed(sketch.window, model)), 0.95);
  model.motion.common_motion = false;
  EXPECT_TRUE(std::ranges::any_of(Smoothed(sketch.window, model).warnings, [](const auto& each) {
    return each.find("common_rotation has no effect") != std::string::npos;
  }));
}

TEST(CommonMotionTest, AVehicleThatGoesStraightHasNoTurns) {
  EXPECT_FALSE(Smoothed(SeenFromAVehicle(0).window).model.motion.common_rotation);
}

}  // namespace
}  // namespace hindsight::internal
