#include "hindsight/feed.h"

#include <gtest/gtest.h>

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

TEST(ContinueFeed, RenamesPossibleSwaps) {
  Result first{.tracks = {MovingEast(1, 0, 1, 10), MovingEast(2, 9, 1, 10)}};
  Result second{.tracks = {MovingEast(1, 50, 11, 20), MovingEast(2, 0, 11, 20)},
                .possible_swaps = {{.first_track = 1, .second_track = 2}}};
  ContinueFeed(ContinueFeed({}, first), second);
  EXPECT_EQ(second.possible_swaps[0].first_track, 3);
  EXPECT_EQ(second.possible_swaps[0].second_track, 1);
}

}  // namespace
}  // namespace hindsight
