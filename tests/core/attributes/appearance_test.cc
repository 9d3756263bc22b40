// Labels and embeddings, on the scene in which motion alone cannot keep identities.
#include <gtest/gtest.h>

#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

// Is given each detection and its object, which is 0 for a false alarm.
using Decorator = std::function<void(Detection&, std::int64_t, Random&)>;

struct CrossingScore {
  double kept = 0;  // The share of tracks that end on the object that they began on.
  double idf1 = 0;
};

CrossingScore ScoreCrossings(const Decorator& decorate,
                             const std::vector<int>& seeds = {1, 2, 3, 4, 5, 6}) {
  CrossingScore score;
  int tracks = 0;
  for (const int seed : seeds) {
    Simulation scene = Simulated(Scene::kCrossing, seed);
    std::map<std::int64_t, std::int64_t> object_of;
    for (const Track& object : scene.truth) {
      for (const TrackPoint& point : object.points) {
        if (point.detection) object_of[*point.detection] = object.id;
      }
    }
    Random random(seed);
    for (Scan& scan : scene.window.scans) {
      for (Detection& detection : scan.detections)
        decorate(detection, object_of[detection.id.value()], random);
    }
    const Result result = Smoothed(scene.window);
    score.idf1 += Idf1(scene.truth, result) / static_cast<double>(seeds.size());
    for (std::vector<std::int64_t> ids : IdsOf(result.tracks)) {
      std::erase_if(ids, [&](std::int64_t id) { return object_of[id] == 0; });
      score.kept += !ids.empty() && object_of[ids.front()] == object_of[ids.back()] ? 1 : 0;
      ++tracks;
    }
  }
  score.kept /= tracks;
  return score;
}

void Embed(Detection& detection, std::int64_t object, Random& random) {
  Random looks(object == 0 ? random.Bits() : object);
  for (int i = 0; i < 16; ++i)
    detection.embedding.push_back(static_cast<float>(looks.Normal() + random.Normal()));
}

void NameATenth(Detection& detection, std::int64_t object, Random& random) {
  if (object != 0 && random.Chance(0.1))
    detection.identity = std::to_string(random.Chance(0.02) ? 1 + random.Below(6) : object);
}

TEST(AppearanceTest, AnIdentityOnATenthOfDetectionsKeepsObjectsApart) {
  EXPECT_GE(ScoreCrossings(NameATenth).kept, 0.9);
}

// In these, no greedy change to the first tracks makes the identities look sound.
TEST(AppearanceTest, IdentitiesCountThoughEveryFirstTrackMixesThem) {
  EXPECT_GE(ScoreCrossings(NameATenth, {93, 133, 159}).kept, 0.8);
}

TEST(AppearanceTest, NoisyEmbeddingsKeepObjectsApart) {
  EXPECT_GE(ScoreCrossings(Embed).kept, 0.9);
}

TEST(AppearanceTest, RandomLabelsAndEmbeddingsCostNextToNothing) {
  const CrossingScore plain = ScoreCrossings([](Detection&, std::int64_t, Random&) {});
  EXPECT_LT(plain.kept, 0.7);
  const auto label = [](Detection& detection, std::int64_t, Random& random) {
    detection.class_label = std::to_string(random.Below(3));
    if (random.Chance(0.1)) detection.identity = std::to_string(random.Below(6));
  };
  EXPECT_GE(ScoreCrossings(label).idf1, plain.idf1 - 0.01);
  const auto embed = [](Detection& detection, std::int64_t, Random& random) {
    Embed(detection, 0, random);
  };
  EXPECT_GE(ScoreCrossings(embed).idf1, plain.idf1 - 0.01);
}

TEST(AppearanceTest, ATrackIsNamedByMostOfItsDetections) {
  Sketch sketch;
  for (int t = 0; t < 40; ++t) {
    sketch.AddScan(t);
    for (int object = 0; object < 2; ++object) {
      const bool mislabelled = t % 7 == 0;
      sketch.Add(object, {sketch.Noisy(t, 0.2), sketch.Noisy(30 * object, 0.2)}).class_label =
          (object == 0) != mislabelled ? "car" : "van";
    }
  }
  const Result result = Smoothed(sketch.window);
  ASSERT_EQ(IdsOf(result.tracks), IdsOf(sketch.Truth()));
  for (const Track& track : result.tracks)
    EXPECT_EQ(track.class_label, track.points[0].position[1] < 15 ? "car" : "van");
}

TEST(AppearanceTest, AnIdentityJoinsItsTwoPiecesAcrossAGapThatMotionWouldNot) {
  Sketch sketch;
  for (int t = 0; t < 28; ++t) {
    sketch.AddScan(t);
    if (t < 10 || t >= 18) sketch.Add(0, {1.0 * t, 0}).identity = "A";
    sketch.Add(1, {1.0 * t, 50}).identity = "B";
  }
  Model model = PapersModel();
  model.identity_error = 1e-4;
  EXPECT_EQ(Smoothed(sketch.window, model).tracks.size(), 3);
  model.identity_reuse = 0.01;
  EXPECT_EQ(IdsOf(Smoothed(sketch.window, model).tracks), IdsOf(sketch.Truth()));
}

TEST(AppearanceTest, FalseAlarmsWithIdentitiesMakeNoTracks) {
  Sketch sketch;
  for (int t = 0; t < 60; ++t) {
    sketch.AddScan(t);
    for (int object = 0; object < 4; ++object) {
      sketch.Add(object, {sketch.Noisy(t, 0.3), sketch.Noisy(20 * object, 0.3)}).identity =
          std::to_string(object);
    }
    for (int i = 0; i < 25; ++i) {
      sketch.Add(-1, {sketch.Within(0, 60), sketch.Within(0, 60)}).identity =
          std::to_string(sketch.random.Below(8));
    }
  }
  const Result result = Smoothed(sketch.window);
  EXPECT_EQ(result.tracks.size(), 4);
  EXPECT_GT(result.model.identity_reuse.value_or(1), 0.9);
}

}  // namespace
}  // namespace hindsight::internal
