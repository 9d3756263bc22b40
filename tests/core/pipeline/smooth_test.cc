#include <gtest/gtest.h>

#include <numeric>

#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

void ExpectEachDetectionOnce(const Window& window, const Result& result) {
  std::vector<std::int64_t> ids = result.false_alarms;
  for (const auto& track : IdsOf(result.tracks)) ids.insert(ids.end(), track.begin(), track.end());
  std::sort(ids.begin(), ids.end());
  std::vector<std::int64_t> all(CountDetections(window));
  std::iota(all.begin(), all.end(), 0);
  EXPECT_EQ(ids, all);
}

struct Recorder : Observer {
  bool WantsSnapshots() const override { return true; }
  void OnSnapshot(Result&& snapshot) override { snapshots.push_back(std::move(snapshot)); }
  void OnProgress(const Progress& progress) override {
    fractions.push_back(progress.fraction_done);
  }
  bool ShouldStop() override { return std::ssize(snapshots) >= stop_after; }

  int stop_after = 1000;
  std::vector<Result> snapshots;
  std::vector<double> fractions;
};

TEST(SmoothTest, WindowsWithNothingToTrackGiveNoTracks) {
  Sketch sketch;
  EXPECT_TRUE(Smoothed(sketch.window).tracks.empty());
  sketch.AddScan(1);
  EXPECT_TRUE(Smoothed(sketch.window).tracks.empty());
  sketch.Add(-1, {3, 4});
  EXPECT_EQ(Smoothed(sketch.window).false_alarms.size(), 1);
  sketch.Add(-1, {3, 4});
  sketch.AddScan(2);
  EXPECT_EQ(Smoothed(sketch.window).false_alarms.size(), 2);
}

TEST(SmoothTest, SnapshotsRiseAndAreWhole) {
  const Simulation scene = Simulated(Scene::kCrossing);
  Recorder recorder;
  const Result result = Smooth(scene.window, {.model = scene.model}, &recorder).value();
  ASSERT_FALSE(recorder.snapshots.empty());
  double last = 0;
  for (const Result& snapshot : recorder.snapshots) {
    EXPECT_GT(snapshot.log_gain, std::exchange(last, snapshot.log_gain));
    EXPECT_EQ(snapshot.summary.stop_reason, StopReason::kRunning);
    ExpectEachDetectionOnce(scene.window, snapshot);
  }
  EXPECT_GE(result.log_gain, last - 0.02);
  EXPECT_NEAR(result.summary.history.back().log_gain, result.log_gain, 0.02);
  EXPECT_TRUE(std::ranges::is_sorted(recorder.fractions));
}

TEST(SmoothTest, AStoppedRunKeepsItsTracksAndCanBeResumed) {
  const Simulation scene = Simulated(Scene::kClutter, 1, 2);
  for (const Model& model : {scene.model, Model()}) {
    Recorder recorder;
    recorder.stop_after = 1;
    const Result stopped = Smooth(scene.window, {.model = model}, &recorder).value();
    EXPECT_EQ(stopped.summary.stop_reason, StopReason::kCancelled);
    EXPECT_FALSE(stopped.tracks.empty());
    ExpectEachDetectionOnce(scene.window, stopped);

    Options options{.model = model};
    ResumeFrom(recorder.snapshots.at(0), options);
    EXPECT_EQ(options.model == Model(), model == Model());
    EXPECT_GT(Idf1(scene.truth, Smoothed(scene.window, options)), 0.8);
  }
}

TEST(SmoothTest, ManyTracksTimesManyEmptyScansAreBounded) {
  const auto with_empty_scans = [](int count) {
    Sketch sketch;
    for (int t = 0; t < 4 + count; ++t) {
      sketch.AddScan(t);
      for (int object = 0; object < 300 && t < 4; ++object)
        sketch.Add(object, {1.0 * t, 100.0 * object});
    }
    return sketch.window;
  };
  Model undying = PapersModel();
  undying.all_sensors.miss_credibility = 1;
  const Result result = Smoothed(with_empty_scans(2000), undying);
  ASSERT_EQ(result.tracks.size(), 300);
  EXPECT_EQ(result.tracks[0].points.size(), 4);
  EXPECT_TRUE(Warns(result, "unseen"));

  const absl::Status refusal = Smooth(with_empty_scans(30'000), {.model = undying}).status();
  EXPECT_EQ(refusal.code(), absl::StatusCode::kInvalidArgument);
  EXPECT_NE(refusal.message().find("empty scans"), std::string::npos);
}

TEST(SmoothTest, ThereIsAResultHoweverLittleTimeIsGiven) {
  const Simulation scene = Simulated(Scene::kClutter);
  for (const Model& model : {scene.model, Model()}) {
    for (const double limit : {1e-9, 1e-3, 3e-3, 1e-2}) {
      const Result result =
          Smoothed(scene.window, Options{.model = model, .time_limit_seconds = limit});
      ExpectEachDetectionOnce(scene.window, result);
      EXPECT_GE(result.log_gain, 0);
      EXPECT_TRUE(limit > 1e-6 || result.summary.stop_reason == StopReason::kTimeLimit);
    }
  }
}

}  // namespace
}  // namespace hindsight::internal
