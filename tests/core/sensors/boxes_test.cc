#include <gtest/gtest.h>

#include "core/motion/dynamics.h"
#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

TEST(BoxesTest, NearAndFarObjectsShareOneModel) {
  Sketch sketch(Frame::kImage);
  for (int t = 0; t < 80; ++t) {
    sketch.AddScan(t);
    for (int object = 0; object < 8; ++object) {
      const double size = object < 2 ? 300 : 15;
      const double noise = 0.03 * size;
      sketch.Add(object,
                 {sketch.Noisy(size * (0.04 * t + 1.2 * object), noise), sketch.Noisy(size, noise),
                  sketch.Noisy(size / 2, noise), sketch.Noisy(size, noise)});
    }
  }
  const Result result = Smoothed(sketch.window);
  EXPECT_EQ(IdsOf(result.tracks), IdsOf(sketch.Truth()));
  EXPECT_TRUE(result.model.motion.box_size);
}

TEST(BoxesTest, AJumpInSizeDoesNotCutATrack) {
  Sketch sketch(Frame::kImage);
  std::array<double, 4> widths = {50, 60, 70, 80};
  for (int t = 0; t < 120; ++t) {
    sketch.AddScan(t);
    for (int dancer = 0; dancer < 4; ++dancer) {
      double& width = widths[dancer];
      if ((t + 9 * dancer) % 35 == 34)
        width = width < 100 ? sketch.Within(110, 150) : sketch.Within(50, 80);
      sketch.Add(dancer, {sketch.Noisy(300 * dancer + t - width / 2, 1),
                          sketch.Noisy(100 + 70 * dancer - t, 1), sketch.Noisy(width, 1),
                          sketch.Noisy(150 + 20 * dancer, 1)});
    }
  }
  EXPECT_EQ(IdsOf(Smoothed(sketch.window).tracks), IdsOf(sketch.Truth()));
}

TEST(BoxesTest, NorDoesTheOnlyJumpInAWindow) {
  for (const int frames : {60, 1600}) {
    Sketch sketch(Frame::kImage);
    for (int t = 0; t < frames; ++t) {
      sketch.AddScan(t);
      for (int walker = 0; walker < 5; ++walker) {
        const double width = walker == 0 && t >= 30 ? 80 : 40;
        sketch.Add(walker, {sketch.Noisy(200 * walker + (walker - 2) * t / 20.0 - width / 2, 1),
                            sketch.Noisy(150 * walker + t - width, 1), sketch.Noisy(width, 1),
                            sketch.Noisy(2 * width, 1)});
      }
    }
    const Result result = Smoothed(sketch.window);
    ASSERT_EQ(IdsOf(result.tracks), IdsOf(sketch.Truth())) << frames;
    for (const Track& track : result.tracks) {
      EXPECT_NEAR(track.points[29].position[2], 40, 3);
      EXPECT_NEAR(track.points[30].position[2], track.points.back().position[2], 4);
    }
  }
}

TEST(BoxesTest, AFarLargerBoxInTheSamePlaceIsAnotherObject) {
  Sketch sketch(Frame::kImage);
  for (int t = 0; t < 60; ++t) {
    sketch.AddScan(t);
    for (int walker = 0; walker < 5; ++walker) {
      const bool replaced = walker == 0 && t >= 30;
      const double width = replaced ? 120 : 40;
      sketch.Add(replaced ? 5 : walker,
                 {sketch.Noisy(200 * walker + (walker - 2) * t / 20.0 - width / 2, 1),
                  sketch.Noisy(150 * walker + t - width, 1), sketch.Noisy(width, 1),
                  sketch.Noisy(2 * width, 1)});
    }
  }
  EXPECT_EQ(Smoothed(sketch.window).tracks.size(), 6);
}

TEST(BoxesTest, TheChanceOfAnAbruptChangeGrowsOverAGapForPointsOnly) {
  const Timeline timeline({0, 2, 4, 6, 8, 10, 12});
  const auto chance = [&](int values, int from, int to) {
    const Dynamics dynamics(timeline, values, {.abrupt_change_time = 20});
    return dynamics.SwitchingBetween(from, to).abrupt[Behaviours::kAbruptLane];
  };
  EXPECT_NEAR(chance(4, 0, 1), 1 - std::exp(-0.1), 1e-8);
  EXPECT_NEAR(chance(4, 0, 6), 1 - std::exp(-0.1), 1e-8);
  EXPECT_NEAR(chance(4, 6, 0), 1 - std::exp(-0.1), 1e-8);
  EXPECT_NEAR(chance(4, 3, 3), 0, 1e-8);
  EXPECT_NEAR(chance(2, 0, 6), 1 - std::exp(-0.6), 1e-8);
}

TEST(BoxesTest, JumpsAreAsLikelyWhenOnlyEveryThirdFrameHasBoxes) {
  const auto time_between_jumps = [](int stride) {
    Sketch sketch(Frame::kImage);
    std::array<double, 4> widths = {60, 60, 60, 60};
    for (int frame = 0; frame < 150 * stride; ++frame) {
      sketch.AddScan(frame);
      const int t = frame / stride;
      for (int dancer = 0; dancer < 4 && frame % stride == 0; ++dancer) {
        double& width = widths[dancer];
        if ((t + 9 * dancer) % 35 == 34) width = 190 - width;
        sketch.Add(dancer, {sketch.Noisy(300 * dancer + t - width / 2, 1),
                            sketch.Noisy(100 + 70 * dancer - t, 1), sketch.Noisy(width, 1),
                            sketch.Noisy(150 + 20 * dancer, 1)});
      }
    }
    return Smoothed(sketch.window).model.motion.abrupt_change_time.value_or(kInfinity);
  };
  EXPECT_NEAR(time_between_jumps(3), time_between_jumps(1), 5);
}

TEST(BoxesTest, AHeightThatVariesMoreThanTheWidthIsFound) {
  Sketch sketch(Frame::kImage);
  for (int t = 0; t < 150; ++t) {
    sketch.AddScan(t);
    for (int walker = 0; walker < 4; ++walker) {
      const double width = sketch.Noisy(60, 1);
      const double height = sketch.Noisy(180, 3);
      sketch.Add(walker, {sketch.Noisy(400 * walker + t - width / 2, 1),
                          sketch.Noisy(300 - height / 2, 1), width, height});
    }
  }
  EXPECT_NEAR(Smoothed(sketch.window).model.motion.height_scale.value_or(1), 3, 0.4);
}

TEST(BoxesTest, AGapIsFilledOnlyWhereTheBoxIsProbablyRight) {
  Sketch sketch(Frame::kImage);
  for (int t = 0; t < 100; ++t) {
    sketch.AddScan(t);
    if (t != 10 && (t < 30 || t >= 70)) sketch.Add(0, {2.0 * t, 50, 20, 40});
  }
  Model model = PapersModel();
  model.motion = {.acceleration = 0.5, .speed = 3, .size_change = 0.1};
  model.all_sensors.miss_credibility = 0.9;
  const Result result = Smoothed(sketch.window, model);
  ASSERT_EQ(result.tracks.size(), 1);
  const auto has_point_at = [&](double time) {
    return std::ranges::count(result.tracks[0].points, time, &TrackPoint::time) == 1;
  };
  EXPECT_TRUE(has_point_at(10));
  EXPECT_TRUE(has_point_at(30));
  EXPECT_FALSE(has_point_at(50));
}

TEST(BoxesTest, TheSteadyEdgeIsFoundAndBoxesComeBackAsTheyWere) {
  for (const double anchor : {0.0, 1.0}) {
    Sketch sketch(Frame::kImage);
    std::array<double, 4> heights = {200, 200, 200, 200};
    std::array<double, 4> widths = {150, 150, 150, 150};
    for (int t = 0; t < 150; ++t) {
      sketch.AddScan(t);
      for (int dancer = 0; dancer < 4; ++dancer) {
        const double height = heights[dancer] = sketch.Noisy(0.97 * heights[dancer] + 6, 4);
        const double width = widths[dancer] = sketch.Noisy(0.97 * widths[dancer] + 4.5, 8);
        sketch.Add(dancer, {sketch.Noisy(400 * dancer + t - width / 2, 1),
                            sketch.Noisy(500 - anchor * height, 0.5), width, height});
      }
    }
    const Result result = Smoothed(sketch.window);
    ASSERT_EQ(IdsOf(result.tracks), IdsOf(sketch.Truth()));
    EXPECT_EQ(result.model.motion.box_anchor, anchor);
    EXPECT_NEAR(result.model.motion.height_scale.value_or(1), 0.5, 0.1);
    for (const TrackPoint& point : result.tracks[0].points) {
      EXPECT_NEAR(point.position[1] + anchor * point.position[3], 500, 1);
      // The top is as uncertain as the height if the bottom is the steady edge, and else far less.
      EXPECT_EQ(point.covariance[7] > point.covariance[21], anchor == 1);
    }
    EXPECT_EQ(Smoothed(sketch.window, result.model).tracks, result.tracks);
    const Model within = {
        .all_sensors = {.coverage = Coverage{.region = Region{-500, 2000, 0, 900}}}};
    EXPECT_FALSE(Smoothed(sketch.window, within).model.motion.box_anchor);
  }
}

}  // namespace
}  // namespace hindsight::internal
