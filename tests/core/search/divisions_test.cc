#include <gtest/gtest.h>

#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

constexpr double kCellWidth = 10;

// Wandering cells, of which the oldest divides in each frame. Each half is a new object.
Sketch Colony(int dimensions) {
  Sketch sketch;
  std::vector<std::pair<int, Coordinates>> cells(50);
  int count = 0;
  for (auto& [object, place] : cells) {
    object = count++;
    for (int axis = 0; axis < dimensions; ++axis) place.push_back(sketch.Within(0, 600));
  }
  for (int t = 0; t < 30; ++t) {
    sketch.AddScan(t);
    if (t > 2) {
      Coordinates first = cells[t].second;
      Coordinates second = first;
      const double angle = sketch.Within(0, kTwoPi);
      for (const auto& [axis, share] :
           {std::pair(0, std::cos(angle)), {dimensions - 1, std::sin(angle)}}) {
        first[axis] += share * kCellWidth / 2;
        second[axis] -= share * kCellWidth / 2;
      }
      cells[t] = {count++, first};
      cells.emplace_back(count++, second);
    }
    for (auto& [object, place] : cells) {
      for (double& value : place) value = sketch.Noisy(value, 1.5);
      sketch.Add(object, place);
    }
  }
  return sketch;
}

TEST(DivisionsTest, EachHalfStartsItsOwnTrack) {
  for (const int dimensions : {2, 3}) {
    const Sketch sketch = Colony(dimensions);
    const Result result = Smoothed(sketch.window);
    EXPECT_NEAR(result.model.division.value_or(Division()).separation, kCellWidth, 1.5);
    EXPECT_GT(Idf1(sketch.Truth(), result), 0.95) << dimensions;

    Model without = result.model;
    EXPECT_EQ(Smoothed(sketch.window, without).tracks, result.tracks);
    without.division.reset();
    EXPECT_LT(Idf1(sketch.Truth(), Smoothed(sketch.window, without)), 0.9);
  }
}

TEST(DivisionsTest, TheJumpToAHalfIsNotTakenForMotion) {
  const MotionModel motion = Smoothed(Colony(2).window).model.motion;
  EXPECT_FALSE(motion.degrees_of_freedom);
  EXPECT_NEAR(motion.diffusion.value_or(0), 1.5, 0.1);
}

TEST(DivisionsTest, PairsThatMergeAndPartAgainAreNoDivisions) {
  Sketch sketch;
  std::vector<Coordinates> middles(40);
  for (Coordinates& place : middles) place = {sketch.Within(0, 2000), sketch.Within(0, 2000)};
  for (int t = 0; t < 80; ++t) {
    sketch.AddScan(t);
    for (int pair = 0; pair < std::ssize(middles); ++pair) {
      Coordinates& middle = middles[pair];
      for (double& value : middle) value = sketch.Noisy(value, 1.5);
      const bool merged = t > 5 + pair && t < 35 + pair;
      for (int side = 0; side < (merged ? 1 : 2); ++side) {
        const double shift = merged ? 0 : (side - 0.5) * kCellWidth;
        sketch.Add(2 * pair + side,
                   {sketch.Noisy(middle[0] + shift, 0.3), sketch.Noisy(middle[1], 0.3)});
      }
    }
  }
  EXPECT_FALSE(Smoothed(sketch.window).model.division.has_value());
}

TEST(DivisionsTest, ADivisionThatCannotApplyGetsAWarning) {
  Model model = PapersModel();
  model.division = {.chance = 0.01, .drift = 1, .separation = kCellWidth};
  EXPECT_TRUE(Warns(Smoothed(Simulated(Scene::kSimple).window, model), "division has no effect"));
}

}  // namespace
}  // namespace hindsight::internal
