// Data that is too clean, too still or too coarse for the usual signs of an object.
#include <gtest/gtest.h>

#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

TEST(PlainDataTest, NoiseFreeLinesOfAnyLengthAreTracked) {
  for (const Frame frame : {Frame::kCartesian, Frame::kImage}) {
    for (const int objects : {1, 3}) {
      for (const int scans : {8, 10, 20, 50}) {
        Sketch sketch(frame);
        for (int t = 0; t < scans; ++t) {
          sketch.AddScan(t);
          for (int object = 0; object < objects; ++object) {
            Coordinates values = {(1.0 + object) * t, 100.0 * object + 0.5 * t};
            if (frame == Frame::kImage) values.insert(values.end(), {20, 40});
            sketch.Add(object, values);
          }
        }
        EXPECT_EQ(IdsOf(Smoothed(sketch.window).tracks), IdsOf(sketch.Truth()))
            << objects << " × " << scans;
      }
    }
  }
}

TEST(PlainDataTest, ALoneObjectThatLiesStillIsTracked) {
  Sketch sketch;
  for (int t = 0; t < 100; ++t) {
    sketch.AddScan(t);
    sketch.Add(0, {sketch.Noisy(5, 1), sketch.Noisy(7, 1)});
  }
  const Result result = Smoothed(sketch.window);
  EXPECT_EQ(result.tracks.size(), 1);
  EXPECT_GT(Idf1(sketch.Truth(), result), 0.98);
}

TEST(PlainDataTest, RoundedPositionsDoNotSplitObjectsThatLieStill) {
  Sketch sketch;
  for (int t = 0; t < 60; ++t) {
    sketch.AddScan(t);
    for (int object = 0; object < 5; ++object) {
      sketch.Add(object, {std::round(sketch.Noisy(50.4 * object, 0.2)),
                          std::round(sketch.Noisy(30.1 * object, 0.2))});
    }
  }
  EXPECT_EQ(IdsOf(Smoothed(sketch.window).tracks), IdsOf(sketch.Truth()));
}

TEST(PlainDataTest, ClutterAtAPoleStaysClutter) {
  Simulation scene = Simulated(Scene::kSimple);
  scene.window.frame = Frame::kGeodetic;
  for (Scan& scan : scene.window.scans) {
    for (Detection& detection : scan.detections) {
      const Coordinates flat = detection.values;
      detection.values = {90 - std::hypot(flat[0], flat[1]) / 1e4,
                          std::atan2(flat[1], flat[0]) / kRadiansPerDegree};
    }
  }
  Result result = Smoothed(scene.window);
  result.frame = Frame::kCartesian;  // The truth's; IDF1 here goes by detection.
  EXPECT_GT(Idf1(scene.truth, result), 0.9);
}

}  // namespace
}  // namespace hindsight::internal
