#include <gtest/gtest.h>

#include "core/sensors/bearing.h"
#include "tests/core/support/traffic.h"

namespace hindsight::internal {
namespace {

constexpr int kEmitters = 4;

void AddStation(const std::string& name, const Coordinates& site, double start, Sketch& sketch) {
  for (int look = 0; look < 60; ++look) {
    const double time = start + 5 * look;
    AddScanFrom(site, Measurement::kBearing, time, name, sketch);
    for (int emitter = 0; emitter < kEmitters; ++emitter) {
      if (sketch.random.Chance(0.9))
        sketch.Add(emitter, {sketch.Noisy(AzimuthFrom(site, PlaceInTraffic(emitter, time)), 0.1)});
    }
  }
}

// The root mean square, from each point to the nearest emitter.
double ErrorOfPositions(const Result& result) {
  double sum = 0;
  int count = 0;
  for (const Track& track : result.tracks) {
    for (const TrackPoint& point : track.points) {
      double nearest = kInfinity;
      for (int emitter = 0; emitter < kEmitters; ++emitter)
        nearest = std::min(nearest, RangeFrom(point.position, PlaceInTraffic(emitter, point.time)));
      sum += Square(nearest);
      ++count;
    }
  }
  return std::sqrt(sum / count);
}

TEST(BearingsTest, PassiveStationsStartTracksWithoutGhosts) {
  Sketch sketch;
  AddStation("west", {-8000, -5000}, 0, sketch);
  AddStation("east", {8000, -5000}, 1.5, sketch);
  AddStation("north", {0, 9000}, 3, sketch);
  const Result result = Smoothed(sketch.window);
  EXPECT_EQ(result.tracks.size(), kEmitters);
  EXPECT_LT(ErrorOfPositions(result), 30);
}

TEST(BearingsTest, BearingsRefineTheTracksOfAnotherSensor) {
  Sketch sketch;
  for (int turn = 0; turn < 60; ++turn) {
    sketch.AddScan(5 * turn, "coarse");
    for (int emitter = 0; emitter < kEmitters; ++emitter) {
      const Coordinates place = PlaceInTraffic(emitter, 5 * turn);
      sketch.Add(emitter, {sketch.Noisy(place[0], 60), sketch.Noisy(place[1], 60)});
    }
  }
  const double alone = ErrorOfPositions(Smoothed(sketch.window));
  AddStation("mast", {0, -7000}, 2, sketch);
  const Result result = Smoothed(sketch.window);
  EXPECT_EQ(result.tracks.size(), kEmitters);
  EXPECT_GT(Idf1(sketch.Truth(), result), 0.9);
  EXPECT_LT(ErrorOfPositions(result), 0.9 * alone);
}

// Whether two cameras, which look by turns of this many scans, count as stations beside a sensor of
// positions.
bool CamerasFixRange(const std::function<Coordinates(int)>& site_at, int turn = 1) {
  Sketch sketch;
  for (int time = 0; time < 60; ++time) {
    const Coordinates place = PlaceInTraffic(0, time);
    sketch.AddScan(time, "radar");
    sketch.Add(0, place);
    AddScanFrom(site_at(time), Measurement::kBearing, time, time / turn % 2 == 0 ? "day" : "night",
                sketch);
    sketch.Add(0, {AzimuthFrom(site_at(time), place)});
  }
  return BearingsFixRange(Observe(sketch.window, [] { return false; }).value());
}

TEST(BearingsTest, APlatformThatJumpsIsStillOneStation) {
  const auto along = [](bool moved) { return Coordinates{moved ? 3000.0 : 0, -7000}; };
  EXPECT_FALSE(CamerasFixRange([&](int time) { return along(time >= 30); }));
  EXPECT_FALSE(CamerasFixRange([&](int time) { return along(time == 30); }));
  EXPECT_FALSE(CamerasFixRange([&](int time) { return along(time >= 30); }, 30));
}

TEST(BearingsTest, StationsNeedOnlyBeApartForAWhile) {
  for (const int launch : {0, 50}) {
    EXPECT_TRUE(CamerasFixRange([&](int time) {
      return Coordinates{time >= launch && time % 2 == 0 ? 3000.0 : 0, -7000};
    })) << launch;
  }
}

TEST(BearingsTest, OneFixedStationSaysThatRangeCannotBeKnown) {
  Sketch sketch;
  AddStation("mast", {0, -7000}, 0, sketch);
  const Result result = Smoothed(sketch.window);
  EXPECT_TRUE(result.tracks.empty());
  EXPECT_TRUE(Warns(result, "range cannot be known"));
}

// Many rays cross as well as an emitter's own do.
TEST(BearingsTest, CoarseBearingsInClutterLeaveNoGhosts) {
  const std::vector<Coordinates> sites = {{-6000, -4000}, {6000, -4000}, {0, 6500}};
  for (int seed = 1; seed <= 4; ++seed) {
    Sketch sketch;
    sketch.random = Random(seed);
    std::vector<Kinematics> emitters(6);
    for (Kinematics& emitter : emitters) {
      emitter = {sketch.Within(-2500, 2500), sketch.Within(-2500, 2500), sketch.Noisy(0, 5),
                 sketch.Noisy(0, 5)};
    }
    for (int time = 0; time < 240; ++time) {
      const Coordinates& site = sites[time % 3];
      AddScanFrom(site, Measurement::kBearing, time, std::to_string(time % 3), sketch);
      for (int emitter = 0; emitter < std::ssize(emitters); ++emitter) {
        const auto [x, y, vx, vy] = emitters[emitter];
        if (sketch.random.Chance(0.9))
          sketch.Add(emitter,
                     {sketch.Noisy(AzimuthFrom(site, {x + vx * time, y + vy * time}), 0.3)});
      }
      sketch.Add(-1, {sketch.Within(0, 360)});
    }
    EXPECT_GT(Idf1(sketch.Truth(), Smoothed(sketch.window)), 0.85) << "seed " << seed;
  }
}

}  // namespace
}  // namespace hindsight::internal
