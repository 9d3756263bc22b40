#include "core/feed/fixed_lag.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "hindsight/evaluate.h"
#include "hindsight/simulate.h"
#include "hindsight/smooth.h"

namespace hindsight::internal {
namespace {

struct Streamed {
  std::vector<Track> tracks;
  std::vector<std::int64_t> detections;  // On tracks or not.
  std::size_t most_scans_held = 0;
  int estimates = 0;
  double natural_lag = 0;
};

// In steps of two scans, with the natural lag.
Streamed StreamScans(const Window& window, const Options& options) {
  const auto smooth = [](const Window& part, const Options& given) { return Smooth(part, given); };
  Streamed streamed;
  FixedLagState state;
  std::map<std::int64_t, Track> tracks;
  for (auto scan = window.scans.begin(); scan != window.scans.end(); scan += 2) {
    AddScans({scan, scan + 2}, state);
    const double newest = scan[1].time;
    const double lag = state.natural_lag > 0 ? state.natural_lag : newest;
    const double horizon = scan + 2 == window.scans.end() ? newest + 1 : newest - lag;
    const FixedLagStep step = AdvanceFixedLag(horizon, options, smooth, state).value();
    streamed.estimates += step.estimated ? 1 : 0;
    streamed.most_scans_held = std::max(streamed.most_scans_held, state.scans.size());
    for (const std::int64_t id : step.settled.false_alarms) streamed.detections.push_back(id);
    for (const Track& track : step.settled.tracks) {
      EXPECT_GT(track.id, 0);
      for (const TrackPoint& point : track.points) {
        std::vector<TrackPoint>& points = tracks[track.id].points;
        EXPECT_TRUE(points.empty() || points.back().time < point.time);
        points.push_back(point);
        if (point.detection) streamed.detections.push_back(*point.detection);
        for (const std::int64_t id : point.other_detections) streamed.detections.push_back(id);
      }
    }
    for (const Track& track : step.provisional.tracks) {
      EXPECT_GE(track.points.front().time, state.settled_until);
    }
  }
  for (auto& [id, track] : tracks) streamed.tracks.push_back({.id = id, .points = track.points});
  streamed.natural_lag = state.natural_lag;
  return streamed;
}

TEST(FixedLag, SettlesEachDetectionOnceAndAsWellAsTheWholeWindowInBoundedMemory) {
  const Simulation scene = *Simulate({.scene = Scene::kSimple, .scans = 240});
  const Options options{.threads = 1};
  Streamed streamed = StreamScans(scene.window, options);

  const double whole = Evaluate(scene.truth, Smooth(scene.window, options)->tracks)->idf1;
  EXPECT_GT(Evaluate(scene.truth, streamed.tracks)->idf1, whole - 0.03);
  std::ranges::sort(streamed.detections);
  ASSERT_EQ(std::ssize(streamed.detections), CountDetections(scene.window));
  EXPECT_EQ(std::ranges::adjacent_find(streamed.detections), streamed.detections.end());
  EXPECT_LT(streamed.most_scans_held, 100);
  EXPECT_LT(streamed.estimates, 16);
}

TEST(FixedLag, TakesTheLagFromTheDataInAnyUnitOfTime) {
  Window window = Simulate({.scene = Scene::kSimple, .scans = 60})->window;
  for (Scan& scan : window.scans) scan.time *= 1000;
  const double lag = StreamScans(window, {.threads = 1}).natural_lag;
  EXPECT_GE(lag, 10'000);
  EXPECT_LE(lag, 30'000);
}

TEST(FixedLag, ShortTracksDoNotSetTheFirstLagEarly) {
  const auto lag_after = [](int scans, int track_length) {
    FixedLagState state;
    Result result{.tracks = {{.id = 1}}};
    for (int time = 0; time < scans; ++time) {
      AddScans({{.time = 1.0 * time, .detections = {{.id = time}}}}, state);
      if (time < track_length)
        result.tracks[0].points.push_back({.time = 1.0 * time, .detection = time});
    }
    EXPECT_TRUE(AdvanceFixedLag(
                    -1, {}, [&](const Window&, const Options&) { return result; }, state)
                    .ok());
    return state.natural_lag;
  };
  EXPECT_EQ(lag_after(30, 6), 0);
  EXPECT_EQ(lag_after(30, 20), 10);
  EXPECT_EQ(lag_after(70, 6), 10);
}

// The smoother is played by a function that gives these tracks of detections 0, 1, …, two a scan.
TEST(FixedLag, AnIdFollowsItsSettledDetectionsWhenProvisionalTracksTradeEnds) {
  FixedLagState state;
  for (int time = 0; time < 5; ++time) {
    AddScans({{.time = 1.0 * time, .detections = {{.id = 7}, {.id = 8}}}}, state);
  }
  const auto step = [&](double horizon, const std::vector<std::vector<std::int64_t>>& tracks) {
    const auto smooth = [&](const Window&, const Options&) {
      Result result;
      for (const auto& numbers : tracks) {
        Track& track = result.tracks.emplace_back();
        track.id = std::ssize(result.tracks);
        for (const std::int64_t number : numbers) {
          track.points.push_back({.time = std::floor(number / 2.0), .detection = number});
        }
      }
      return result;
    };
    return AdvanceFixedLag(horizon, {}, smooth, state).value();
  };
  ASSERT_EQ(step(1, {{0, 2, 4, 6, 8}, {1, 3, 5, 7, 9}}).settled.tracks.size(), 2);
  const Result traded = step(2, {{1, 2, 4, 6, 8}, {0, 3, 5, 7, 9}}).settled;
  EXPECT_EQ(traded.tracks[0].id, 2);
  EXPECT_EQ(traded.tracks[0].points[0].detection, 7);
  EXPECT_EQ(traded.tracks[1].id, 1);
  EXPECT_EQ(state.next_track_id, 3);
}

}  // namespace
}  // namespace hindsight::internal
