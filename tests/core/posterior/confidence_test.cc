#include <gtest/gtest.h>

#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

// By detection id: the number of its path, or a number of its own.
std::map<std::int64_t, int> Owners(const Observations& observations, const Paths& paths) {
  std::map<std::int64_t, int> owner;
  for (Index d = 0; d < observations.size(); ++d) owner[observations.id[d]] = -1 - d;
  for (int p = 0; p < std::ssize(paths); ++p) {
    for (const Index d : paths[p]) owner[observations.id[d]] = p;
  }
  return owner;
}

TEST(ConfidenceTest, RivalsMatchThoseFoundByEnumeration) {
  int checked = 0;
  for (int seed = 1; seed <= 12; ++seed) {
    const Bound bound(TinyWindow(seed), TinyWindowsModel());
    const Result result = Smoothed(bound.window, TinyWindowsModel());
    std::vector<std::pair<std::map<std::int64_t, int>, double>> associations;
    EnumerateAssociations(bound.problem, [&](const Paths& paths, double gain) {
      if (gain > result.log_gain - 20)
        associations.emplace_back(Owners(bound.observations, paths), gain);
    });
    const auto best_that_parts = [&](const std::vector<std::int64_t>& ids) {
      double best = -kInfinity;
      for (const auto& [owner, gain] : associations) {
        std::map<int, int> held;
        const auto shares = [&, &owner = owner](std::int64_t id) {
          return ++held[owner.at(id)] > 1;
        };
        if (std::ranges::none_of(ids, shares)) best = std::max(best, gain);
      }
      return std::exp(best - result.log_gain);
    };
    for (const Track& track : result.tracks) {
      std::vector<std::int64_t> ids;
      for (const TrackPoint& point : track.points) {
        if (!point.detection) continue;
        ASSERT_EQ(point.link.has_value(), !ids.empty());
        if (point.link) {
          EXPECT_NEAR(point.link->rival_credibility,
                      best_that_parts({ids.back(), *point.detection}), 1e-3)
              << "seed " << seed;
          ++checked;
        }
        ids.push_back(*point.detection);
      }
      EXPECT_NEAR(track.rival_credibility.value_or(-1), best_that_parts(ids), 1e-3)
          << "seed " << seed;
    }
  }
  EXPECT_GT(checked, 50);
}

Window NearMiss(double closest) {
  Sketch sketch;
  for (int t = 0; t < 41; ++t) {
    sketch.AddScan(t);
    for (const int side : {0, 1})
      sketch.Add(side, {1.0 * t, (side - 0.5) * (closest + 0.01 * Square(t - 20))});
  }
  return sketch.window;
}

TEST(ConfidenceTest, ListsWhereTwoObjectsMayHaveSwapped) {
  const auto run = [](double closest) { return Smoothed(NearMiss(closest), PapersModel()); };
  EXPECT_TRUE(run(10).possible_swaps.empty());
  const Result result = run(0.1);
  ASSERT_EQ(result.possible_swaps.size(), 1);
  const PossibleSwap& swap = result.possible_swaps[0];
  EXPECT_EQ(swap.first_track, 1);
  EXPECT_EQ(swap.second_track, 2);
  EXPECT_NEAR(swap.time, 20, 3);
  EXPECT_GT(swap.credibility, 0.3);
  const Link& contested = result.tracks[0].points[20].link.value();
  EXPECT_LT(contested.confidence, 0.7);
  EXPECT_TRUE(contested.rival_detection == result.tracks[1].points[20].detection);
}

TEST(ConfidenceTest, ANearMissCastsDoubtOnIdentityButNotOnExistence) {
  for (const Track& track : Smoothed(NearMiss(10), PapersModel()).tracks) {
    // What doubt is left is whether its first detection is a false alarm.
    EXPECT_GT(track.identity_confidence, 0.98);
    for (const IdentityDoubt& doubt : track.identity_doubts) EXPECT_FALSE(doubt.other_track);
  }
  const Result result = Smoothed(NearMiss(0.1), PapersModel());
  ASSERT_EQ(result.tracks.size(), 2);
  for (const Track& track : result.tracks) {
    EXPECT_GT(track.confidence, 0.99);
    EXPECT_LT(track.identity_confidence, 0.8);
    ASSERT_FALSE(track.identity_doubts.empty());
    EXPECT_NEAR(track.identity_doubts[0].time, 20, 5);
    EXPECT_EQ(track.identity_doubts[0].other_track, 3 - track.id);
  }
}

TEST(ConfidenceTest, EachLinkOfATrackIsAWayForItToBreak) {
  // With misses this rare, a break is the best rival of every link.
  Model model = PapersModel();
  model.all_sensors.miss_credibility = 1e-6;
  const auto track_of = [&](int scans) {
    Sketch sketch;
    for (int t = 0; t < scans; ++t) {
      sketch.AddScan(t);
      sketch.Add(0, {0.5 * t, 0});
    }
    return Smoothed(sketch.window, model).tracks.at(0);
  };
  const Track brief = track_of(41);
  const Track lasting = track_of(141);
  const double of_a_link = lasting.points[70].link.value_or(Link()).confidence;
  ASSERT_LT(of_a_link, 1);
  const double added =
      std::log(lasting.identity_confidence.value_or(1) / brief.identity_confidence.value_or(1));
  EXPECT_NEAR(added / std::log(of_a_link), 100, 20);
}

TEST(ConfidenceTest, APairIsTrustedLessWhereFewTracksBearOutTheModel) {
  const Model model = Simulated(Scene::kSimple).density_model;
  const auto pair_among = [&](int others) {
    Sketch sketch;
    for (int t = 0; t < 20; ++t) {
      sketch.AddScan(t);
      for (int other = 0; other < others; ++other) sketch.Add(other, {0.5 * t, 50.0 * other});
      if (t >= 18) sketch.Add(others, {0, -50});
    }
    const Result result = Smoothed(sketch.window, model);
    EXPECT_EQ(result.tracks.back().points.size(), 2);
    const double confidence = result.tracks.back().confidence.value_or(0);
    return std::log(confidence / (1 - confidence));
  };
  EXPECT_NEAR(pair_among(48) - pair_among(3), 0.45, 0.1);
}

TEST(ConfidenceTest, NoOneDoubtOfAnIdentityExceedsTheWhole) {
  int doubts = 0;
  for (const Track& track : Smoothed(Simulated(Scene::kCrossing, 6).window).tracks) {
    for (const IdentityDoubt& doubt : track.identity_doubts) {
      EXPECT_LE(doubt.probability + track.identity_confidence.value_or(1), 1 + 1e-9);
      ++doubts;
    }
  }
  EXPECT_GE(doubts, 6);
}

// The identity confidence of each track that ends on another object than it began on.
std::vector<double> WrongIdentities(const Simulation& scene, const Model& model) {
  std::map<std::int64_t, std::int64_t> object_of;
  for (const Track& object : scene.truth) {
    for (const TrackPoint& point : object.points)
      object_of[point.detection.value_or(-1)] = object.id;
  }
  std::vector<double> confidences;
  for (const Track& track : Smoothed(scene.window, model).tracks) {
    const std::vector<std::int64_t> ids = IdsOf({track})[0];
    if (object_of[ids.front()] != object_of[ids.back()])
      confidences.push_back(track.identity_confidence.value_or(0));
  }
  return confidences;
}

// In each of these, most samples bring a wrong track back out of its tangle as it went in.
TEST(ConfidenceTest, ATracksOwnTangleCountsAgainstItsIdentity) {
  for (const int seed : {100035, 100113, 100278}) {
    const std::vector<double> wrong = WrongIdentities(Simulated(Scene::kCrossing, seed), Model());
    ASSERT_FALSE(wrong.empty());
    EXPECT_LT(std::ranges::max(wrong), 0.5) << seed;
  }
}

TEST(ConfidenceTest, TheListedDoubtsAccountForWhatATangleTakes) {
  for (const Track& track : Smoothed(Simulated(Scene::kCrossing, 100113).window).tracks) {
    double listed = 0;
    for (const IdentityDoubt& doubt : track.identity_doubts) listed += doubt.probability;
    // Doubts below 0.01 are not listed.
    EXPECT_GT(listed + track.identity_confidence.value_or(0), 0.95) << track.id;
  }
}

TEST(ConfidenceTest, AnIdentityThroughATangleIsSeldomClaimedWrongly) {
  int wrong = 0;
  int wrong_but_likely = 0;
  for (int seed = 1; seed <= 16; ++seed) {
    Simulation scene = Simulated(Scene::kCrossing, seed);
    // A class that they all share does not tell them apart.
    for (Scan& scan : scene.window.scans) {
      for (Detection& detection : scan.detections) detection.class_label = "person";
    }
    scene.window.scans[0].detections[0].class_label = "dog";
    scene.density_model.class_error = seed % 2 == 0 ? 0.02 : 1;
    for (const double confidence : WrongIdentities(scene, scene.density_model)) {
      ++wrong;
      wrong_but_likely += confidence > 0.4 ? 1 : 0;
    }
  }
  EXPECT_GT(wrong, 50);
  EXPECT_LE(wrong_but_likely, wrong / 16);
}

TEST(ConfidenceTest, MinLinkConfidenceGivesShorterAndPurerTracks) {
  const Result result =
      Smoothed(NearMiss(0.1), Options{.model = PapersModel(), .min_link_confidence = 0.9});
  EXPECT_GE(result.tracks.size(), 4);
  for (const auto& ids : IdsOf(result.tracks)) {
    for (const std::int64_t id : ids) EXPECT_EQ(id % 2, ids[0] % 2);
  }
}

TEST(ConfidenceTest, MinConfidenceTurnsDoubtfulTracksIntoFalseAlarms) {
  const Simulation scene = Simulated(Scene::kClutter);
  const Result all = Smoothed(scene.window, scene.model);
  const Result sure = Smoothed(scene.window, Options{.model = scene.model, .min_confidence = 0.99});
  EXPECT_EQ(std::ssize(sure.tracks), std::ranges::count_if(all.tracks, [](const Track& track) {
              return track.confidence >= 0.99;
            }));
  EXPECT_GT(sure.false_alarms.size(), all.false_alarms.size());
  EXPECT_GT(Idf1(scene.truth, sure), Idf1(scene.truth, all));
}

TEST(ConfidenceTest, ASpanOfLinksIsAssessedAsInTheWhole) {
  const Simulation scene = Simulated(Scene::kClutter);
  const Result whole = Smoothed(scene.window, scene.model);
  const Result part =
      Smoothed(scene.window, Options{.model = scene.model, .assess_from = 20, .assess_until = 30});
  ASSERT_EQ(IdsOf(part.tracks), IdsOf(whole.tracks));
  double difference = 0;
  int count = 0;
  for (std::size_t t = 0; t < part.tracks.size(); ++t) {
    EXPECT_TRUE(part.tracks[t].confidence.has_value());
    EXPECT_FALSE(part.tracks[t].identity_confidence.has_value());
    for (std::size_t i = 0; i < part.tracks[t].points.size(); ++i) {
      const TrackPoint& point = part.tracks[t].points[i];
      const auto& link = whole.tracks[t].points[i].link;
      EXPECT_EQ(point.link.has_value(), link && point.time >= 20 && point.time < 30);
      if (!point.link || !link) continue;
      difference += std::abs(point.link->confidence - link->confidence);
      ++count;
    }
  }
  ASSERT_GT(count, 20);
  EXPECT_LT(difference / count, 0.03);
}

}  // namespace
}  // namespace hindsight::internal
