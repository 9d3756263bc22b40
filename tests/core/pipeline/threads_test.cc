// Threads change no result, on windows that are large enough for each step to be shared out.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/core/support/traffic.h"

namespace hindsight::internal {
namespace {

// Returns the result.
Result ExpectTheSameOnAnyThreads(const Window& window) {
  Result one = Smoothed(window, Options{.threads = 1});
  EXPECT_FALSE(one.tracks.empty());
  for (const int threads : {2, 4}) {
    const Result more = Smoothed(window, Options{.threads = threads});
    EXPECT_EQ(more.model, one.model) << threads;
    EXPECT_EQ(more.tracks, one.tracks) << threads;
  }
  return one;
}

TEST(ThreadsTest, PointClouds) {
  Sketch sketch;
  for (int frame = 0; frame < 50; ++frame) {
    sketch.AddScan(frame);
    for (int point = 0; point < 40; ++point) {
      const Coordinates place = PlaceInTraffic(point % 4, frame);
      sketch.Add(point % 4, {sketch.Noisy(place[0], 2), sketch.Noisy(place[1], 2)});
    }
  }
  EXPECT_TRUE(ExpectTheSameOnAnyThreads(sketch.window).model.all_sensors.cluster_radius);
}

TEST(ThreadsTest, AShakingStage) {
  Sketch sketch;
  for (int frame = 0; frame < 100; ++frame) {
    sketch.AddScan(frame);
    const double shift = 30 * std::sin(frame / 2.0) + (frame > 60 ? 80 : 0);
    for (int object = 0; object < 20; ++object) {
      const Coordinates place = PlaceInTraffic(object, frame);
      sketch.Add(object, {sketch.Noisy(place[0] + shift, 1), sketch.Noisy(place[1] - shift, 1)});
    }
  }
  EXPECT_EQ(ExpectTheSameOnAnyThreads(sketch.window).model.motion.common_motion, true);
}

TEST(ThreadsTest, RadarsAndCameras) {
  Sketch sketch;
  for (int time = 0; time < 300; ++time) {
    const bool radar = time % 2 == 0;
    const Coordinates site = {radar && time % 4 == 0 ? 9000.0 : 0, -9000};
    AddScanFrom(site, radar ? Measurement::kPolar : Measurement::kBearing, time,
                std::to_string(time % 4), sketch);
    for (int object = 0; object < 10; ++object) {
      const Coordinates place = PlaceInTraffic(object, time);
      const double azimuth = sketch.Noisy(AzimuthFrom(site, place), 0.1);
      sketch.Add(object, radar ? Coordinates{sketch.Noisy(RangeFrom(site, place), 10), azimuth}
                               : Coordinates{azimuth});
    }
  }
  EXPECT_GT(Idf1(sketch.Truth(), ExpectTheSameOnAnyThreads(sketch.window)), 0.9);
}

TEST(ThreadsTest, ReportsWithoutScans) {
  Sketch sketch;
  for (int time = 0; time < 200; ++time) {
    sketch.AddScan(time);
    for (int object = 0; object < 150; ++object) {
      if ((time + object) % (7 + object % 5) != 0) continue;
      const Coordinates place = PlaceInTraffic(object, time);
      sketch.Add(object, {sketch.Noisy(place[0], 1), sketch.Noisy(place[1], 1)});
    }
  }
  EXPECT_EQ(ExpectTheSameOnAnyThreads(sketch.window).model.reporting, Reporting::kAsynchronous);
}

TEST(ThreadsTest, ManySmallScans) {
  Sketch sketch;
  for (int time = 0; time < 600; ++time) {
    sketch.AddScan(time);
    for (int object = 0; object < 3; ++object) {
      const Coordinates place = PlaceInTraffic(object, time);
      sketch.Add(object, {sketch.Noisy(place[0], 1), sketch.Noisy(place[1], 1)});
      sketch.Add(-1, {sketch.Within(-3000, 3000), sketch.Within(-3000, 3000)});
    }
  }
  EXPECT_GT(Idf1(sketch.Truth(), ExpectTheSameOnAnyThreads(sketch.window)), 0.95);
}

TEST(ThreadsTest, TheFirstOfManyFaultsIsNamed) {
  Window window = Simulated(Scene::kClutter).window;
  for (std::size_t scan = 20; scan < window.scans.size(); ++scan)
    window.scans[scan].detections[3].values[1] = kInfinity;
  for (int round = 0; round < 20; ++round) {
    EXPECT_THAT(std::string(Smooth(window, {.threads = 4}).status().message()),
                testing::StartsWith("window.scans[20].detections[3].values[1]: "));
  }
}

}  // namespace
}  // namespace hindsight::internal
