// With nothing given, the way in which objects move is found from the data.
#include <gtest/gtest.h>

#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

TEST(KindsOfMotionTest, ObjectsThatLieStillDoNotHideThoseThatMove) {
  Sketch sketch;
  for (int t = 0; t < 80; ++t) {
    sketch.AddScan(t);
    for (int parked = 0; parked < 20; ++parked)
      sketch.Add(parked, {sketch.Noisy(6 * parked, 0.01), sketch.Noisy(-5, 0.01)});
    for (int car = 0; car < 6; ++car) {
      const double x = (3 + 0.2 * car) * (t - 8 * car);
      if (x >= 0 && x < 120)
        sketch.Add(20 + car, {sketch.Noisy(x, 0.2), sketch.Noisy(4 * (car % 2), 0.2)});
    }
  }
  EXPECT_GT(Idf1(sketch.Truth(), Smoothed(sketch.window)), 0.99);
}

// Particles in focus for about `life` frames each.
Sketch Diffusing(int life) {
  Sketch sketch;
  std::vector<std::pair<int, Coordinates>> particles(30);
  int count = 0;
  for (int t = 0; t < 40; ++t) {
    sketch.AddScan(t);
    for (auto& [object, place] : particles) {
      if (t == 0 || sketch.random.Chance(1.0 / life)) {
        object = count++;
        place = {sketch.Within(0, 300), sketch.Within(0, 300)};
      }
      place = {sketch.Noisy(place[0], 1.5), sketch.Noisy(place[1], 1.5)};
      sketch.Add(object, place);
    }
  }
  return sketch;
}

TEST(KindsOfMotionTest, DiffusionIsFoundAndVelocitiesStay) {
  const Sketch sketch = Diffusing(100);
  const Result result = Smoothed(sketch.window);
  EXPECT_GT(Idf1(sketch.Truth(), result), 0.95);
  EXPECT_NEAR(result.model.motion.diffusion.value_or(0), 1.5, 0.2);
  EXPECT_EQ(result.tracks[0].points[0].velocity.size(), 2);
}

TEST(KindsOfMotionTest, AGivenAccelerationRulesDiffusionOut) {
  const Result result = Smoothed(Diffusing(100).window, Model{.motion = {.acceleration = 1}});
  EXPECT_EQ(result.model.motion.diffusion.value_or(0), 0);
}

TEST(KindsOfMotionTest, ShortLivesInCleanDataAreNotCalledFalse) {
  const Sketch sketch = Diffusing(5);
  EXPECT_GT(Idf1(sketch.Truth(), Smoothed(sketch.window)), 0.9);
}

TEST(KindsOfMotionTest, BouncesAndDeadStopsDoNotCutATrack) {
  Sketch sketch;
  for (int t = 0; t < 150; ++t) {
    sketch.AddScan(t);
    sketch.Add(0,
               {sketch.Noisy(std::abs(std::fmod(3.0 * t, 140) - 70), 0.1), sketch.Noisy(t, 0.1)});
    sketch.Add(1, {sketch.Noisy(2 * (std::min(t, 50) + std::max(t - 90, 0)), 0.1),
                   sketch.Noisy(-40, 0.1)});
  }
  EXPECT_EQ(IdsOf(Smoothed(sketch.window).tracks), IdsOf(sketch.Truth()));
}

TEST(KindsOfMotionTest, ALongPauseIsNotBridgedToOtherObjects) {
  Sketch sketch;
  for (int half = 0; half < 2; ++half) {
    for (int t = 0; t < 40; ++t) {
      sketch.AddScan(5000 * half + t);
      for (int lane = 0; lane < 4; ++lane)
        sketch.Add(4 * half + lane,
                   {sketch.Noisy(t + 0.01 * lane * t * t, 0.2), sketch.Noisy(15 * lane, 0.2)});
    }
  }
  EXPECT_EQ(IdsOf(Smoothed(sketch.window).tracks), IdsOf(sketch.Truth()));
}

TEST(KindsOfMotionTest, AVelocityThatDecaysIsFound) {
  constexpr double kVelocityTime = 4;
  const double kept = std::exp(-0.1 / kVelocityTime);
  Sketch sketch;
  std::vector<std::array<double, 4>> walkers(12);
  for (auto& walker : walkers) walker = {sketch.Within(0, 500), sketch.Within(0, 500), 0, 0};
  for (int tenth = 0; tenth < 1500; ++tenth) {
    if (tenth % 10 == 0) sketch.AddScan(0.1 * tenth);
    for (int object = 0; object < std::ssize(walkers); ++object) {
      auto& [x, y, vx, vy] = walkers[object];
      x += 0.1 * (vx = sketch.Noisy(kept * vx, 0.4));
      y += 0.1 * (vy = sketch.Noisy(kept * vy, 0.4));
      if (tenth % 10 == 0) sketch.Add(object, {sketch.Noisy(x, 0.1), sketch.Noisy(y, 0.1)});
    }
  }
  const Result result = Smoothed(sketch.window);
  EXPECT_NEAR(result.model.motion.velocity_time.value_or(0), kVelocityTime, 1);
  EXPECT_GT(Idf1(sketch.Truth(), result), 0.95);
}

TEST(KindsOfMotionTest, ALoneStillObjectThatIsOftenMissedIsNoClutter) {
  int found = 0;
  for (int seed = 1; seed <= 10; ++seed) {
    Sketch sketch;
    sketch.random = Random(seed);
    for (int t = 0; t < 15; ++t) {
      sketch.AddScan(t);
      if (t % 3 != 1) sketch.Add(0, {sketch.Noisy(5, 1), sketch.Noisy(5, 1)});
    }
    found += Idf1(sketch.Truth(), Smoothed(sketch.window)) > 0.85 ? 1 : 0;
  }
  EXPECT_GE(found, 9);
}

}  // namespace
}  // namespace hindsight::internal
