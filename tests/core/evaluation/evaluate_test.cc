#include "hindsight/evaluate.h"

#include <gtest/gtest.h>

namespace hindsight {
namespace {

Track StillTrack(const Coordinates& position, double from, double to) {
  return {.points = {{.time = from, .position = position}, {.time = to, .position = position}}};
}

Track TrackOfDetections(const std::vector<int>& detections) {
  Track track;
  for (const int detection : detections) track.points.push_back({.detection = detection});
  return track;
}

TEST(Evaluate, ChargesDistanceAndHalfTheCutoffForEachMissOrFalsePoint) {
  const Evaluation scores = *Evaluate({StillTrack({0, 0}, 1, 4)},
                                      {StillTrack({0.3, 0.4}, 1, 3), StillTrack({9, 9}, 1, 2)},
                                      {.cutoff = 2, .times = {1, 2, 3, 4}});
  EXPECT_DOUBLE_EQ(*scores.gospa, (3 * 0.5 + 1 + 2) / 4);
  EXPECT_DOUBLE_EQ(scores.idf1, 2.0 * 3 / 9);
}

TEST(Evaluate, IgnoresPointsOutOfScope) {
  const Evaluation scores =
      *Evaluate({StillTrack({0, 0}, 1, 2)}, {StillTrack({0, 0}, 1, 2), StillTrack({9, 9}, 1, 2)},
                {.cutoff = 2, .scope = 5});
  EXPECT_EQ(scores.gospa, 0);
  EXPECT_EQ(scores.idf1, 1);
}

TEST(Evaluate, MatchesIdentitiesByDetectionOneToOne) {
  const Evaluation scores = *Evaluate({TrackOfDetections({0, 1, 2, 3, 4})},
                                      {TrackOfDetections({0, 1, 2}), TrackOfDetections({3, 4, 7})});
  EXPECT_DOUBLE_EQ(scores.idf1, 2.0 * 3 / 11);
  EXPECT_FALSE(scores.gospa);
}

TEST(Evaluate, MatchesBoxesThatOverlapByHalf) {
  const auto idf1 = [](double left) {
    return Evaluate({StillTrack({0, 0, 12, 10}, 1, 2)}, {StillTrack({left, 0, 12, 10}, 1, 2)},
                    {.frame = Frame::kImage})
        ->idf1;
  };
  EXPECT_EQ(idf1(4), 1);
  EXPECT_EQ(idf1(4.1), 0);
}

TEST(Evaluate, MeasuresMetresAcrossTheAntimeridian) {
  const Evaluation scores =
      *Evaluate({StillTrack({0, 179.9995}, 1, 2)}, {StillTrack({0, -179.9995}, 1, 2)},
                {.frame = Frame::kGeodetic, .cutoff = 500});
  EXPECT_NEAR(*scores.gospa, 111.32, 0.01);
}

TEST(Evaluate, RefusesWhatItCannotScore) {
  const Track track = TrackOfDetections({0});
  EXPECT_EQ(Evaluate({track}, {track, track}).status().message(),
            "tracks: detection 0 is used twice");
  EXPECT_FALSE(Evaluate({StillTrack({0, 0}, 1, 2)}, {}).ok());
  EXPECT_FALSE(Evaluate({track}, {track}, {.cutoff = 1}).ok());
  EXPECT_FALSE(Evaluate({}, {}, {.cutoff = -1}).ok());
}

}  // namespace
}  // namespace hindsight
