#include "core/sensors/slant_range.h"

#include <gtest/gtest.h>

#include <numeric>

#include "core/filter/path_gain.h"
#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

TEST(SlantRangeTest, AReportWithNoAltitudeFitsWhereItsTwinWithOneIsPlaced) {
  for (const Frame frame : {Frame::kCartesian, Frame::kGeodetic}) {
    for (const double range : {12e3, 200e3}) {
      Sketch sketch(frame);
      for (const int time : {0, 1}) {
        Scan& scan = sketch.AddScan(time);
        scan.measurement = Measurement::kPolar;
        scan.sensor_position = {50, 1, 300};
        sketch.Add(0, {range, 35});
      }
      sketch.window.scans[0].detections[0].altitude = 9000;
      const Observations observations = Observe(sketch.window, [] { return false; }).value();
      ASSERT_FALSE(LacksItsAltitude(observations, 0));
      ASSERT_TRUE(LacksItsAltitude(observations, 1));
      const Point& object = observations.position[0];
      const double excess = observations.HorizontalDistance(0, 1);
      EXPECT_GT(excess, 150);
      EXPECT_GT(MostSlantExcess(observations, 1), 0.95 * excess);

      MeasurementRows rows;
      AddSlantRows(observations, 1, {.covariance = {{{1}, {0, 1}}}},
                   {object[0], object[1], object[2]}, 0, rows);
      ASSERT_EQ(rows.all().size(), 2);
      for (const MeasurementRow& row : rows.all()) {
        EXPECT_NEAR(
            std::inner_product(object.begin(), object.begin() + 3, row.position.begin(), 0.0),
            row.value, 0.02 * excess);
      }
    }
  }
}

TEST(SlantRangeTest, AircraftStayWholeHoweverOftenTheyGiveTheirAltitude) {
  constexpr std::array kChances = {1.0, 0.5, 0.5, 0.5, 0.1, 0.1, 0.0, 0.0};
  Sketch sketch;
  for (int t = 0; t < 50; ++t) {
    sketch.AddScan(5 * t).measurement = Measurement::kPolar;
    for (int aircraft = 0; aircraft < std::ssize(kChances); ++aircraft) {
      const double x = 9e3 * aircraft - 30e3 + 100 * t;
      const double y = 8e3 + 500 * t;
      const double height = 2e3 + 1e3 * (aircraft * 3 % 8);
      Detection& plot =
          sketch.Add(aircraft, {sketch.Noisy(std::hypot(x, y, height), 20),
                                sketch.Noisy(std::atan2(x, y) / kRadiansPerDegree, 0.05)});
      if (sketch.random.Chance(kChances[aircraft])) plot.altitude = sketch.Noisy(height, 10);
    }
    for (int i = 0; i < 4; ++i) sketch.Add(-1, {sketch.Within(0, 60e3), sketch.Within(0, 360)});
  }
  EXPECT_EQ(IdsOf(Smoothed(sketch.window).tracks), IdsOf(sketch.Truth()));
}

TEST(SlantRangeTest, ATrackStraightAboveTheRadarDoesNotFitEveryAzimuth) {
  Sketch sketch;
  for (int t = 0; t < 6; ++t) {
    sketch.AddScan(t).measurement = Measurement::kPolar;
    Detection& plot = sketch.Add(0, {5000, 60.0 * t});
    if (t < 3) plot.altitude = 5000;
  }
  Model model = PapersModel();
  model.all_sensors.range_noise = 20;
  model.all_sensors.azimuth_noise_deg = 0.1;
  model.all_sensors.vertical_noise = 10;
  const Bound bound(sketch.window, model);
  EXPECT_GT(PathGain(bound.problem, Path{0, 1, 2}), -20);
  EXPECT_LT(PathGain(bound.problem, Path{0, 1, 2, 3, 4, 5}), -1000);
}

}  // namespace
}  // namespace hindsight::internal
