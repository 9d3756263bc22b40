#include "core/sensors/overlap.h"

#include <gtest/gtest.h>

#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

TEST(OverlapTest, ABoxIsCoveredOnlyByThoseWithAsHighAScore) {
  Sketch sketch(Frame::kImage);
  sketch.AddScan(0);
  sketch.Add(0, {0, 0, 100, 100}).score = 0.9;
  sketch.Add(1, {80, 10, 40, 40}).score = 0.5;
  sketch.Add(2, {10, 70, 10, 10}).score = 0.9;
  sketch.Add(3, {10, 200, 50, 50}).score = 0.1;
  const Observations boxes = Observe(sketch.window, [] { return false; }).value_or(Observations());
  ASSERT_EQ(boxes.size(), 4);
  const std::array expected = {0.01, 0.5, 1.0, 0.0};
  for (Index d = 0; d < boxes.size(); ++d)
    EXPECT_NEAR(boxes.details[d].covered, expected.at(boxes.id[d]), 1e-6) << boxes.id[d];
}

// In each lane a small box passes behind a large one, again and again.
Sketch PassersBy(double miss_behind, double miss_in_the_open) {
  Sketch sketch(Frame::kImage);
  for (int t = 0; t < 300; ++t) {
    sketch.AddScan(t);
    for (int lane = 0; lane < 3; ++lane) {
      const auto add = [&](int object, double x, double size) {
        sketch.Add(object, {sketch.Noisy(x - size / 2, 1), sketch.Noisy(300 * lane - size / 2, 1),
                            sketch.Noisy(size, 1), sketch.Noisy(size, 1)});
      };
      const double x = 200 * std::sin(t / 25.0 + lane);
      add(2 * lane, 0, 140);
      if (!sketch.random.Chance(std::abs(x) < 45 ? miss_behind : miss_in_the_open))
        add(2 * lane + 1, x, 60);
    }
  }
  return sketch;
}

TEST(OverlapTest, MissesBehindOtherBoxesAreLearned) {
  const Sketch sketch = PassersBy(0.4, 0.005);
  const Result result = Smoothed(sketch.window);
  EXPECT_EQ(IdsOf(result.tracks), IdsOf(sketch.Truth()));
  const std::vector<double>& scales = result.model.overlap_miss_scales;
  ASSERT_FALSE(scales.empty());
  EXPECT_GT(scales.back(), 20 * scales.front());
  EXPECT_EQ(Smoothed(sketch.window, result.model).tracks, result.tracks);
}

}  // namespace
}  // namespace hindsight::internal
