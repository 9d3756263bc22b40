#include <gtest/gtest.h>

#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

// Every value of a box errs by 2 pixels, and keeps `memory` of its error from frame to frame.
Sketch WalkersBeforeDetector(double memory) {
  Sketch sketch(Frame::kImage);
  std::array<std::array<double, 4>, 6> errors{};
  for (int t = 0; t < 200; ++t) {
    sketch.AddScan(t);
    for (int walker = 0; walker < 6; ++walker) {
      std::array<double, 4>& error = errors[walker];
      for (double& each : error)
        each = sketch.Noisy(memory * each, 2 * std::sqrt(1 - memory * memory));
      const double width = 40 + error[2];
      const double height = 100 + error[3];
      sketch.Add(walker, {700 + (walker - 2.5) * t + error[0] - width / 2,
                          150 * walker + error[1] - height / 2, width, height});
    }
  }
  return sketch;
}

TEST(LastingErrorsTest, ADetectorsNoiseIsFoundWhetherOrNotItsErrorsLast) {
  for (const double memory : {0.0, 0.7}) {
    const Sketch sketch = WalkersBeforeDetector(memory);
    const Result result = Smoothed(sketch.window);
    EXPECT_EQ(IdsOf(result.tracks), IdsOf(sketch.Truth())) << memory;
    EXPECT_NEAR(result.model.all_sensors.noise.value_or(0), 2, 0.5) << memory;
  }
}

TEST(LastingErrorsTest, GivenSizesAreKept) {
  const Window window = WalkersBeforeDetector(0.7).window;
  EXPECT_EQ(Smoothed(window, Model{.all_sensors = {.noise = 1}}).model.all_sensors.noise, 1);
  EXPECT_EQ(Smoothed(window, Model{.motion = {.diffusion = 1}}).model.motion.diffusion, 1);
}

}  // namespace
}  // namespace hindsight::internal
