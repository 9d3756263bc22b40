#include "core/sensors/perspective.h"

#include <gtest/gtest.h>

#include "core/sensors/observations.h"
#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

// One box in ten is false, and has any height.
Sketch StandingAbout(double slope) {
  Sketch sketch(Frame::kImage);
  for (int t = 0; t < 1000; ++t) {
    sketch.AddScan(t);
    const double y = 100 + 400 * sketch.random.Uniform();
    const double height = t % 10 == 0 ? 20 + 300 * sketch.random.Uniform()
                                      : (120 + slope * (y - 300)) * sketch.Noisy(1, 0.05);
    sketch.Add(t, {600 * sketch.random.Uniform(), y - height / 2, 0.4 * height, height});
  }
  return sketch;
}

Observations BoxesOf(const Sketch& sketch) {
  return Observe(sketch.window, [] { return false; }).value_or(Observations());
}

TEST(PerspectiveTest, IsFittedDespiteFalseBoxes) {
  const Sketch sketch = StandingAbout(0.4);
  const Perspective fit = FitPerspective(BoxesOf(sketch).position).value_or(Perspective());
  EXPECT_NEAR(fit.HeightAt(100), 40, 2);
  EXPECT_NEAR(fit.HeightAt(500), 200, 5);
  EXPECT_GT(fit.HeightAt(-1000), 0);
}

TEST(PerspectiveTest, NeedsBoxesThatGrowFurtherDown) {
  const Sketch sketch = StandingAbout(-0.4);
  EXPECT_FALSE(FitPerspective(BoxesOf(sketch).position));
  EXPECT_FALSE(FitPerspective(std::vector<Point>(100, {10, 250, 40, 100})));
}

// So a box that matches a lost track's height, as any there would, is no evidence of being its own.
TEST(PerspectiveTest, TheHeightThatARowCallsForIsNoSurprise) {
  const auto mean_log_density = [](double slope) {
    const Sketch sketch = StandingAbout(slope);
    double sum = 0;
    for (const Details& details : BoxesOf(sketch).details) sum += details.log_position_density[1];
    return sum / 1000;
  };
  EXPECT_NEAR(mean_log_density(0.4), mean_log_density(0), 0.3);
  EXPECT_GT(mean_log_density(0.4), mean_log_density(-0.4) + 1);
}

}  // namespace
}  // namespace hindsight::internal
