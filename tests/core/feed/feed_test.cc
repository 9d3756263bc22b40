#include "hindsight/feed.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <random>

#include "hindsight/simulate.h"

namespace hindsight {
namespace {

constexpr double kMetresPerDegree = 111'000;

// Puts a Cartesian point into `frame`. The geodetic scene straddles the antimeridian.
void MoveToFrame(Frame frame, TrackPoint& point) {
  const double x = point.position[0];
  const double y = point.position[1];
  if (frame == Frame::kImage) point.position = {x - 5, y - 10, 10, 20};
  if (frame == Frame::kGeodetic) {
    point.position = {y / kMetresPerDegree, std::remainder(180 + x / kMetresPerDegree, 360)};
  }
  const int size = point.position.size() + point.velocity.size();
  point.covariance.assign(size * size, 0);
  for (int i = 0; i < size; ++i) point.covariance[i * size + i] = i < size - 2 ? 0.04 : 0.01;
}

// A noisy estimate of the truth in [from, to), in shuffled order. `log_gain` holds the true id.
Result EstimateBetween(const Simulation& simulation, int from, int to, Frame frame) {
  std::mt19937 random(from);
  std::normal_distribution<double> error(0, 0.1);
  Result result{.frame = frame, .model = simulation.model};
  for (Track track : simulation.truth) {
    std::erase_if(track.points, [&](const TrackPoint& p) { return p.time < from || p.time >= to; });
    for (TrackPoint& point : track.points) {
      for (double& value : point.position) value += error(random);
      MoveToFrame(frame, point);
    }
    track.log_gain = track.id;
    if (!track.points.empty()) result.tracks.push_back(track);
  }
  std::shuffle(result.tracks.begin(), result.tracks.end(), random);
  std::int64_t id = 0;
  for (Track& track : result.tracks) track.id = ++id;
  return result;
}

TEST(ContinueFeed, KeepsOneIdForEachObjectInEveryFrame) {
  const Simulation simulation = *Simulate({.scene = Scene::kClutter, .scans = 300});
  for (const Frame frame : {Frame::kCartesian, Frame::kGeodetic, Frame::kImage}) {
    for (const int overlap : {0, 1, 10, 40}) {
      FeedState state;
      std::map<double, std::int64_t> id_of_object;
      for (int from = 1; from <= 300; from += 20) {
        Result result = EstimateBetween(simulation, from, from + 20 + overlap, frame);
        state = ContinueFeed(state, result);
        for (const Track& track : result.tracks) {
          ASSERT_EQ(id_of_object.emplace(track.log_gain, track.id).first->second, track.id)
              << "overlap " << overlap << ", from " << from;
        }
        // Old tracks are forgotten.
        EXPECT_LE(state.tracks.size(), 2 * result.tracks.size());
        for (const Track& track : state.tracks) EXPECT_LE(track.points.size(), kMaxFeedTrackPoints);
      }
      EXPECT_EQ(state.next_track_id - 1, simulation.truth.size()) << "overlap " << overlap;
    }
  }
}

Track MovingEast(std::int64_t id, double y, int from, int to) {
  Track track{.id = id};
  for (int time = from; time <= to; ++time) {
    track.points.push_back(
        {.time = 1.0 * time, .detection = time, .position = {1.0 * time, y}, .velocity = {1, 0}});
    MoveToFrame(Frame::kCartesian, track.points.back());
  }
  return track;
}

std::int64_t IdAfter(const FeedState& state, const Track& track, Frame frame = Frame::kCartesian) {
  Result result{.frame = frame, .tracks = {track}};
  ContinueFeed(state, result);
  return result.tracks[0].id;
}

TEST(ContinueFeed, BridgesAWindowThatMissedTheObjectButNotALongSilence) {
  Result first{.tracks = {MovingEast(1, 0, 1, 10)}};
  Result empty;
  Result other{.tracks = {MovingEast(1, 90, 11, 13)}};
  const FeedState state = ContinueFeed(ContinueFeed(ContinueFeed({}, first), empty), other);
  EXPECT_EQ(other.tracks[0].id, 2);
  EXPECT_EQ(IdAfter(state, MovingEast(1, 0, 14, 20)), 1);
  EXPECT_EQ(IdAfter(state, MovingEast(1, 0, 40, 50)), 3);
  EXPECT_EQ(IdAfter(state, MovingEast(1, 0, 14, 20), Frame::kImage), 3);
}

// Feeds windows of ten scans with two objects, the second from time 15 on. Returns the warnings.
std::vector<std::string> FeedInOrder(const std::vector<int>& windows, FeedState& state) {
  std::vector<std::string> warnings;
  for (const int window : windows) {
    const int first = 10 * window - 9;
    Result result{.tracks = {MovingEast(1, 0, first, first + 9)}};
    if (window > 1) result.tracks.push_back(MovingEast(2, 50, std::max(first, 15), first + 9));
    state = ContinueFeed(state, {1.0 * first, first + 9.0}, result);
    for (const std::string& text : result.warnings) warnings.push_back(text);
    if (window > 1000) continue;
    EXPECT_EQ(result.tracks[0].id, 1) << "window " << window;
    EXPECT_EQ(result.tracks.back().id, window > 1 ? 2 : 1) << "window " << window;
  }
  return warnings;
}

TEST(ContinueFeed, KeepsIdsAcrossGapsDisorderAndWrongClocksAndSaysSo) {
  using ::testing::ElementsAre;
  using ::testing::HasSubstr;
  const auto warnings = [](const std::vector<int>& windows) {
    FeedState state;
    return FeedInOrder(windows, state);
  };
  EXPECT_THAT(warnings({1, 2, 3, 4}), ElementsAre());
  EXPECT_THAT(warnings({1, 2, 4, 5}), ElementsAre(HasSubstr("gap of 11")));
  EXPECT_THAT(warnings({1, 2, 5, 6}), ElementsAre(HasSubstr("gap of 21")));
  EXPECT_THAT(warnings({1, 3, 2, 4}), ElementsAre(HasSubstr("gap"), HasSubstr("out of order")));
  EXPECT_THAT(warnings({2, 1, 3}), ElementsAre(HasSubstr("out of order")));
  EXPECT_THAT(warnings({1, 2, 9999, 4, 5}), ElementsAre(HasSubstr("clock"), HasSubstr("gap")));
}

TEST(ContinueFeed, TakesAnEmptyWindowForNoGapAndKeepsTheModel) {
  Result first{.tracks = {MovingEast(1, 0, 1, 10)}, .model = {.death_credibility = 0.25}};
  Result empty;
  Result third{.tracks = {MovingEast(1, 70, 21, 30)}};
  const FeedState state = ContinueFeed(ContinueFeed({}, {1, 10}, first), {11, 20}, empty);
  EXPECT_EQ(state.model, first.model);
  ContinueFeed(state, {21, 30}, third);
  EXPECT_THAT(third.warnings, ::testing::IsEmpty());
  ContinueFeed(state, {21, 21}, empty);
  EXPECT_THAT(empty.warnings, ::testing::ElementsAre(::testing::HasSubstr("one scan")));
}

TEST(ContinueFeed, RenamesPossibleSwapsAndDoubts) {
  Result first{.tracks = {MovingEast(1, 0, 1, 10), MovingEast(2, 9, 1, 10)}};
  Result second{.tracks = {MovingEast(1, 50, 11, 20), MovingEast(2, 0, 11, 20)},
                .possible_swaps = {{.first_track = 1, .second_track = 2}}};
  second.tracks[0].identity_doubts = {{.other_track = 2}, {}};
  ContinueFeed(ContinueFeed({}, first), second);
  EXPECT_EQ(second.tracks[0].identity_doubts[0].other_track, 1);
  EXPECT_EQ(second.tracks[0].identity_doubts[1].other_track, std::nullopt);
  EXPECT_EQ(second.possible_swaps[0].first_track, 3);
  EXPECT_EQ(second.possible_swaps[0].second_track, 1);
}

}  // namespace
}  // namespace hindsight
