#include "core/attributes/scores.h"

#include <gtest/gtest.h>

#include "core/base/statistics.h"
#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

// Walkers with high scores, except for a spell behind something; bushes that are reported in every
// frame with low scores; and stray weak detections.
Sketch WalkersAndBushes(bool logits) {
  Sketch sketch;
  const auto add = [&](int object, double x, double y, double logit) {
    const double score = sketch.Noisy(logit, 0.7);
    sketch.Add(object, {sketch.Noisy(x, 0.3), sketch.Noisy(y, 0.3)}).score =
        logits ? score : Logistic(score);
  };
  for (int t = 0; t < 100; ++t) {
    sketch.AddScan(t);
    for (int walker = 0; walker < 5; ++walker)
      add(walker, (0.6 + 0.1 * walker) * t, 20 * walker, t >= 40 && t < 48 ? -1 : 2.5);
    for (int bush = 0; bush < 4; ++bush) add(-1, 25 * bush, 10 + 20 * bush, -2);
    for (int stray = 0; stray < 3; ++stray)
      add(-1, sketch.Within(0, 100), sketch.Within(0, 100), -2);
  }
  return sketch;
}

TEST(ScoresTest, WeakScoresCarryARealTrackButMakeNoneOfTheirOwn) {
  for (const bool logits : {false, true}) {
    const Sketch sketch = WalkersAndBushes(logits);
    const Result result = Smoothed(sketch.window);
    EXPECT_EQ(result.tracks.size(), 5) << logits;
    EXPECT_GT(Idf1(sketch.Truth(), result), 0.98) << logits;
  }
}

// Twelve objects that score well, one that has a middling score throughout, and bushes. If scores
// `dip`, the twelve have middling spells too, and otherwise there are more like the one.
Result WithAMiddlingTrack(bool dip) {
  Sketch sketch;
  const auto add = [&](double x, double y, double logit) {
    sketch.Add(-1, {sketch.Noisy(x, 0.3), sketch.Noisy(y, 0.3)}).score =
        Logistic(sketch.Noisy(logit, 0.3));
  };
  for (int t = 0; t < 100; ++t) {
    sketch.AddScan(t);
    for (int object = 0; object < 12; ++object) {
      const bool middling = dip ? (t + 7 * object) % 50 < 20 : object < 5;
      add((0.6 + 0.1 * object) * t, 20 * object, middling ? 0.5 : 3);
    }
    add(50, 250, 0.5);
    for (int bush = 0; bush < 6; ++bush) add(25 * bush, 10 + 20 * bush, -2);
    for (int stray = 0; stray < 8; ++stray)
      add(sketch.Within(0, 170), sketch.Within(0, 250), stray < 3 ? 0.5 : -2);
  }
  return Smoothed(sketch.window);
}

TEST(ScoresTest, ATrackThatNeverScoresWellIsFalseOnlyWhereRealOnesDo) {
  const Result dipping = WithAMiddlingTrack(true);
  EXPECT_EQ(dipping.tracks.size(), 12);
  EXPECT_LT(dipping.model.all_sensors.weak_track_share.value_or(1), 0.2);
  const Result steady = WithAMiddlingTrack(false);
  EXPECT_EQ(steady.tracks.size(), 13);
  EXPECT_GT(steady.model.all_sensors.weak_track_share.value_or(0), 0.9);
}

TEST(ScoresTest, ScoresAreChancesOrElseAreRankedWithinTheirSensor) {
  Sketch sketch;
  sketch.AddScan(0, "logits");
  for (const double score : {7.0, -3.0, 0.5, 0.5}) sketch.Add(-1, {score, 0}).score = score;
  sketch.AddScan(1, "chances");
  for (const double score : {0.2, 1.0}) sketch.Add(-1, {score, 0}).score = score;
  const Bound bound(sketch.window, PapersModel());
  Observations observations = bound.observations;
  ReadScoresAtFaceValue(observations);
  const std::array expected = {0.875, 0.125, 0.5, 0.5, 0.2, 0.999};
  ASSERT_EQ(observations.size(), expected.size());
  for (Index d = 0; d < observations.size(); ++d)
    EXPECT_NEAR(Logistic(observations.details[d].score_log_odds), expected[observations.id[d]],
                1e-9);
}

TEST(ScoresTest, ScoresThatSayNothingDoNoHarm) {
  Simulation scene = Simulated(Scene::kSimple);
  const double without = Idf1(scene.truth, Smoothed(scene.window));
  Random random(1);
  for (Scan& scan : scene.window.scans) {
    for (Detection& detection : scan.detections) detection.score = random.Uniform();
  }
  EXPECT_GT(Idf1(scene.truth, Smoothed(scene.window)), without - 0.02);
}

TEST(ScoresTest, DetectionsBelowTheLeastScoreAreFalseAlarms) {
  const Window window = WalkersAndBushes(false).window;
  const Result result = Smoothed(window, Options{.min_score = 0.6});
  EXPECT_FALSE(result.tracks.empty());
  for (const Scan& scan : window.scans) {
    for (const Detection& detection : scan.detections)
      EXPECT_TRUE(detection.score >= 0.6 ||
                  std::ranges::binary_search(result.false_alarms, detection.id));
  }
}

}  // namespace
}  // namespace hindsight::internal
