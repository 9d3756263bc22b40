#include <gtest/gtest.h>

#include <set>

#include "tests/core/support/traffic.h"

namespace hindsight::internal {
namespace {

constexpr int kShips = 10;

void AddRadar(const std::string& name, const Coordinates& site, const SensorOffset& offset,
              double start, Sketch& sketch) {
  for (int turn = 0; turn < 60; ++turn) {
    const double time = start + 5 * turn;
    AddScanFrom(site, Measurement::kPolar, time + offset.time, name, sketch);
    for (int ship = 0; ship < kShips; ++ship) {
      const Coordinates place = PlaceInTraffic(ship, time);
      if (sketch.random.Chance(0.1)) continue;
      sketch.Add(ship, {sketch.Noisy(RangeFrom(site, place) + offset.range, 8),
                        sketch.Noisy(AzimuthFrom(site, place) + offset.azimuth_deg, 0.05)});
    }
    sketch.Add(-1,
               {sketch.Within(3000, 13'000), AzimuthFrom(site, {0, 0}) + sketch.Within(-35, 35)});
  }
}

Sketch ThreeRadars(const SensorOffset& west, const SensorOffset& east, const SensorOffset& north) {
  Sketch sketch;
  AddRadar("west", {-8000, -3000}, west, 0, sketch);
  AddRadar("east", {8000, -3000}, east, 1.5, sketch);
  AddRadar("north", {0, 9000}, north, 3, sketch);
  return sketch;
}

SensorOffset OffsetOf(const Result& result, const std::string& sensor) {
  return result.model.sensors.at(sensor).offset.value_or(SensorOffset());
}

TEST(RegistrationTest, OffsetsOfManyTimesTheNoiseComeBackAndCanBePassedIn) {
  const std::map<std::string, SensorOffset> offsets = {
      {"west", {.range = 200, .azimuth_deg = 0.8}},
      {"east", {.range = -150, .azimuth_deg = -0.6}},
      {"north", {.range = 120, .azimuth_deg = 0.5}}};
  const Sketch sketch = ThreeRadars(offsets.at("west"), offsets.at("east"), offsets.at("north"));
  const Result result = Smoothed(sketch.window);
  EXPECT_GT(Idf1(sketch.Truth(), result), 0.98);
  for (const auto& [name, offset] : offsets) {
    EXPECT_NEAR(OffsetOf(result, name).range / offset.range, 1, 0.1) << name;
    EXPECT_NEAR(OffsetOf(result, name).azimuth_deg / offset.azimuth_deg, 1, 0.1) << name;
    const SensorModel& sensor = result.model.sensors.at(name);
    EXPECT_NEAR(OffsetOf(result, name).range, offset.range,
                4 * sensor.offset_uncertainty.value_or(SensorOffset()).range);
    EXPECT_NEAR(sensor.range_noise.value_or(0), 8, 2) << name;
  }
  EXPECT_EQ(Smoothed(sketch.window, result.model).tracks, result.tracks);
}

TEST(RegistrationTest, AlignedSensorsGetNoOffsets) {
  const Result result = Smoothed(ThreeRadars({}, {}, {}).window);
  for (const char* name : {"west", "east", "north"})
    EXPECT_EQ(OffsetOf(result, name), SensorOffset());
}

TEST(RegistrationTest, AReferenceSensorSettlesAShiftAndAClock) {
  Sketch sketch;
  for (int tick = 0; tick < 120; ++tick) {
    const bool off = tick % 2 == 1;
    sketch.AddScan(2.5 * tick + (off ? 1.5 : 0), off ? "off" : "surveyed");
    for (int ship = 0; ship < kShips; ++ship) {
      const Coordinates place = PlaceInTraffic(ship, 2.5 * tick);
      sketch.Add(ship, {sketch.Noisy(place[0] + (off ? 60 : 0), 2),
                        sketch.Noisy(place[1] - (off ? 40 : 0), 2)});
    }
  }
  const Result result = Smoothed(sketch.window, Model{.reference_sensor = "surveyed"});
  EXPECT_EQ(result.tracks.size(), kShips);
  EXPECT_EQ(OffsetOf(result, "surveyed"), SensorOffset());
  EXPECT_NEAR(OffsetOf(result, "off").x, 60, 2);
  EXPECT_NEAR(OffsetOf(result, "off").y, -40, 2);
  EXPECT_NEAR(OffsetOf(result, "off").time, 1.5, 0.15);
}

TEST(RegistrationTest, RadarAndAisGiveOneNamedTrackForEachShip) {
  Sketch sketch;
  AddRadar("radar", {-8000, -3000}, {.range = 90, .azimuth_deg = -0.7}, 0, sketch);
  for (int ship = 0; ship < kShips; ++ship) {
    double time = sketch.Within(0, 10);
    while (time < 295) {
      const Coordinates place = PlaceInTraffic(ship, time);
      sketch.AddScan(time, "ais");
      sketch.Add(ship, {sketch.Noisy(place[0] + 25, 3), sketch.Noisy(place[1] - 15, 3)}).identity =
          std::to_string(257'000'000 + ship);
      time += sketch.Within(9, 11);
    }
  }
  const Result result = Smoothed(sketch.window);
  EXPECT_GT(Idf1(sketch.Truth(), result), 0.98);
  std::set<std::string> names;
  for (const Track& track : result.tracks) names.insert(track.identity);
  EXPECT_EQ(result.tracks.size(), kShips);
  EXPECT_EQ(names.size(), kShips);
  EXPECT_FALSE(names.contains(""));
}

}  // namespace
}  // namespace hindsight::internal
