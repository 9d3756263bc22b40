#include <gtest/gtest.h>

#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

TEST(WarningsTest, NameALoneValueThatIsFarOff) {
  const Window window = Simulated(Scene::kSimple).window;
  EXPECT_TRUE(
      Warns(Smoothed(window, Model{.motion = {.speed = 0.02}}), "motion.speed was given as 0.02"));
  EXPECT_TRUE(Warns(Smoothed(window, Model{.all_sensors = {.false_alarm_density = 1e-12}}),
                    "false_alarm_density was given"));
  EXPECT_TRUE(Warns(Smoothed(window, Model{.all_sensors = {.coverage = Coverage{.max_range = 10}}}),
                    "coverage leaves out"));
  EXPECT_TRUE(Smoothed(window, Model{.all_sensors = {.noise = 0.3}}).warnings.empty());
}

TEST(WarningsTest, NoticeRepeatedRows) {
  Window window = Simulated(Scene::kSimple).window;
  for (Scan& scan : window.scans) {
    for (Detection detection : std::vector(scan.detections)) {
      detection.id = detection.id.value_or(0) + 100'000;
      scan.detections.push_back(detection);
    }
  }
  EXPECT_TRUE(Warns(Smoothed(window, PapersModel()), "repeated rows"));
}

TEST(WarningsTest, AMissCredibilityDoesNotMakeScansOfSeparateTimeStamps) {
  Sketch sketch;
  for (int t = 0; t < 50; ++t) {
    for (int object = 0; object < 5; ++object) {
      sketch.AddScan(t + sketch.Within(0, 0.02));
      sketch.Add(object, {sketch.Noisy(t, 0.3), sketch.Noisy(40 * object, 0.3)});
    }
  }
  const Result result = Smoothed(sketch.window, Model{.all_sensors = {.miss_credibility = 0.1}});
  EXPECT_EQ(IdsOf(result.tracks), IdsOf(sketch.Truth()));
  EXPECT_TRUE(Warns(result, "miss_credibility has no effect"));
}

}  // namespace
}  // namespace hindsight::internal
