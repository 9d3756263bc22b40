#include <gtest/gtest.h>

#include "hindsight/simulate.h"
#include "hindsight/smooth.h"
#include "tests/core/search/exact/model_cases.h"
#include "tests/core/search/exact/rig.h"

namespace hindsight::internal::exact {
namespace {

using TrackLists = std::vector<std::vector<std::int64_t>>;

TrackLists IdsOf(const std::vector<Track>& tracks) {
  Options options;
  ResumeFrom({.tracks = tracks}, options);
  std::erase_if(options.initial_tracks, [](const auto& ids) { return ids.empty(); });
  std::ranges::sort(options.initial_tracks);
  return options.initial_tracks;
}

class ExactSearch : public testing::TestWithParam<Search> {
 protected:
  static Options OptionsFor(const Model& model, std::optional<std::int64_t> iterations) {
    return {.model = model, .search = GetParam(), .max_iterations = iterations};
  }

  static void ExpectBothObjects(const Window& window, const Model& model) {
    const bool hisp = GetParam() == Search::kHisp;
    const auto result = Smooth(window, OptionsFor(model, hisp ? 3000 : 40'000));
    ASSERT_TRUE(result.ok()) << result.status();
    const TrackLists tracks = IdsOf(result->tracks);
    ASSERT_EQ(tracks.size(), 2);
    for (const int object : {0, 1}) {
      // MCMC-DA has no move that changes the start of a track, or the middle alone.
      EXPECT_GE(tracks[object].size(), hisp ? kCaseScans : kCaseScans * 2 / 3);
      for (const std::int64_t id : tracks[object]) EXPECT_EQ(id / kSecondObjectsFirstId, object);
    }
    EXPECT_NEAR(result->summary.history.back().log_gain, result->log_gain, 2e-3);
  }

  Simulation scene = *Simulate({.scene = Scene::kSimple, .seed = 4});
};

TEST_P(ExactSearch, FindsBothObjectsUnderEveryModel) {
  for (auto& [name, window, model] : ModelCases()) {
    SCOPED_TRACE(name);
    ExpectBothObjects(window, model);
    if (!model.motion.behaviours.empty()) continue;
    model.likelihood = Likelihood::kParticle;
    model.particles = 30;
    ExpectBothObjects(window, model);
  }
}

TEST_P(ExactSearch, NearsTheTruthWithinItsDefaultBudget) {
  Options from_truth = OptionsFor(scene.model, 0);
  from_truth.initial_tracks = IdsOf(scene.truth);
  const Result truth = *Smooth(scene.window, from_truth);
  EXPECT_EQ(IdsOf(truth.tracks), from_truth.initial_tracks);

  const Result result = *Smooth(scene.window, OptionsFor(scene.model, std::nullopt));
  EXPECT_EQ(result.summary.stop_reason, StopReason::kIterationLimit);
  EXPECT_GT(result.log_gain, truth.log_gain * (GetParam() == Search::kHisp ? 0.99 : 0.9));
}

TEST_P(ExactSearch, DependsOnTheSeedAlone) {
  scene = *Simulate({.scene = Scene::kClutter});
  Options options = OptionsFor(scene.model, 5000);
  const Result first = *Smooth(scene.window, options);
  EXPECT_EQ(first.summary.iterations, 5000);
  options.threads = 3;
  EXPECT_EQ(Smooth(scene.window, options)->tracks, first.tracks);
  options.seed = 2;
  EXPECT_NE(Smooth(scene.window, options)->tracks, first.tracks);
}

TEST_P(ExactSearch, StreamsRisingSnapshotsAndKeepsTheBestWhenCancelled) {
  struct Watcher : Observer {
    bool WantsSnapshots() const override { return true; }
    void OnSnapshot(Result&& snapshot) override { gains.push_back(snapshot.log_gain); }
    bool ShouldStop() override { return gains.size() >= 2; }
    std::vector<double> gains;
  } watcher;
  const Result result = *Smooth(scene.window, OptionsFor(scene.model, 1LL << 60), &watcher);
  EXPECT_EQ(result.summary.stop_reason, StopReason::kCancelled);
  ASSERT_EQ(watcher.gains.size(), 2);
  EXPECT_GT(watcher.gains[1], watcher.gains[0]);
  EXPECT_GE(result.log_gain, watcher.gains[1]);
}

TEST_P(ExactSearch, RunsToATimeLimitThatIsGiven) {
  Options options = OptionsFor(scene.model, std::nullopt);
  options.time_limit_seconds = 0.05;
  EXPECT_EQ(Smooth(scene.window, options)->summary.stop_reason, StopReason::kTimeLimit);
}

TEST_P(ExactSearch, LeavesOutPathsThatItsParticlesHaveNoTimeFor) {
  Window line;
  Options options = OptionsFor(scene.model, 0);
  options.initial_tracks = {{0, 1, 2, 3, 4, 5}, {}};
  for (int time = 0; time < 2000; ++time) {
    line.scans.push_back(ScanAt(time, {{1.0 * time, 0}}));
    if (time > 5) options.initial_tracks[1].push_back(time);
  }
  options.model.likelihood = Likelihood::kParticle;
  options.model.particles = 100'000;
  const Result result = *Smooth(line, options);
  EXPECT_EQ(IdsOf(result.tracks), TrackLists({options.initial_tracks[0]}));
  EXPECT_EQ(result.summary.stop_reason, StopReason::kIterationLimit);
}

TEST_P(ExactSearch, DropsInitialTracksThatBreakTheBirthCap) {
  ModelCase plain = ModelCases().front();
  plain.model.max_births_per_scan = 1;
  Options options = OptionsFor(plain.model, 0);
  options.initial_tracks = {{0, 1, 2, 3, 4}, {1000, 1001, 1002, 1003, 1004}};
  EXPECT_EQ(Smooth(plain.window, options)->tracks.size(), 1);
  options.model.max_births_per_scan = 0;
  options.max_iterations = 1000;
  EXPECT_TRUE(Smooth(plain.window, options)->tracks.empty());
}

TEST_P(ExactSearch, TracksAHeapAtOnePoint) {
  Window heap;
  for (int time = 0; time < 4; ++time) {
    heap.scans.push_back(ScanAt(time, std::vector<Coordinates>(1000, {1, 1})));
  }
  const Result result = *Smooth(heap, OptionsFor(scene.model, 5000));
  EXPECT_GT(result.tracks.size(), 50);
  EXPECT_NEAR(result.summary.history.back().log_gain, result.log_gain, 2e-3);
}

INSTANTIATE_TEST_SUITE_P(ExactChains, ExactSearch, testing::Values(Search::kHisp, Search::kMcmcDa),
                         [](const auto& info) { return NameOf(info.param); });

}  // namespace
}  // namespace hindsight::internal::exact
