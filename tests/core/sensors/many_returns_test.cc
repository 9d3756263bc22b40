#include <gtest/gtest.h>

#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

// Four people before a radar, in clutter. The first two pass each other at arm's length.
Sketch Clouds() {
  Sketch sketch;
  for (int t = 0; t < 100; ++t) {
    sketch.AddScan(0.1 * t);
    const double walked = 0.1 * t;
    const std::vector<Coordinates> people = {
        {walked, 0}, {10 - walked, 0.8}, {walked, 4}, {3, 9 - 0.3 * walked}};
    for (int person = 0; person < std::ssize(people); ++person) {
      for (int returns = 5 + static_cast<int>(sketch.random.Below(8)); returns > 0; --returns)
        sketch.Add(person,
                   {sketch.Noisy(people[person][0], 0.12), sketch.Noisy(people[person][1], 0.12)});
    }
    for (int stray = 0; stray < 4; ++stray)
      sketch.Add(-1, {sketch.Within(0, 10), sketch.Within(-1, 10)});
  }
  return sketch;
}

TEST(ManyReturnsTest, EachCloudIsOneTrackThatListsItsDetections) {
  const Sketch sketch = Clouds();
  std::map<std::int64_t, std::int64_t> person_of;
  for (const Track& person : sketch.Truth()) {
    for (const TrackPoint& point : person.points) person_of[point.detection.value()] = person.id;
  }
  const auto real = static_cast<double>(person_of.size());
  const Result result = Smoothed(sketch.window);
  ASSERT_EQ(result.tracks.size(), 4);
  int right = 0;
  auto accounted = std::ssize(result.false_alarms);
  for (const Track& track : result.tracks) {
    EXPECT_NEAR(track.extent.value_or(0), 0.17, 0.05);
    std::map<std::int64_t, int> shares;
    for (const TrackPoint& point : track.points) {
      if (point.detection) ++shares[person_of[*point.detection]];
      for (const std::int64_t other : point.other_detections) ++shares[person_of[other]];
    }
    int most = 0;
    for (const auto& [person, count] : shares) {
      accounted += count;
      most = std::max(most, count);
    }
    right += most;
  }
  EXPECT_GT(right / real, 0.95);
  EXPECT_EQ(accounted, CountDetections(sketch.window));
}

// Five people who wander about a small room. Some returns may be from an arm, or strays.
Sketch Room(std::uint64_t seed, double arm_share, double stray_share) {
  constexpr double kSide = 5;
  constexpr double kBody = 0.12;
  Sketch sketch;
  sketch.random = Random(seed);
  std::array<std::array<double, 2>, 5> places{};
  std::array<std::array<double, 2>, 5> velocities{};
  for (auto& place : places) place = {sketch.Within(0, kSide), sketch.Within(0, kSide)};
  for (int t = 0; t < 80; ++t) {
    sketch.AddScan(0.1 * t);
    for (int person = 0; person < std::ssize(places); ++person) {
      auto& place = places[person];
      for (int axis = 0; axis < 2; ++axis) {
        double& velocity = velocities[person][axis];
        velocity = sketch.Noisy(0.98 * velocity - 0.01 * (place[axis] - kSide / 2), 0.1);
        place[axis] += 0.1 * velocity;
      }
      for (int returns = 8 + static_cast<int>(sketch.random.Below(8)); returns > 0; --returns) {
        const bool arm = sketch.random.Chance(arm_share);
        const double spread = kBody * (arm ? 0.25 : sketch.random.Chance(stray_share) ? 5 : 1);
        const double reach = arm ? 2.5 * kBody * std::sin(t / 4.0 + person) : 0;
        sketch.Add(person,
                   {sketch.Noisy(place[0] + reach, spread), sketch.Noisy(place[1], spread)});
      }
    }
  }
  return sketch;
}

double ClusterRadiusOf(const Sketch& sketch) {
  return Smoothed(sketch.window).model.all_sensors.cluster_radius.value_or(0);
}

TEST(ManyReturnsTest, CloudsAreFoundThoughStraysKeepThemGrowing) {
  for (std::uint64_t seed = 1; seed <= 6; ++seed)
    EXPECT_GT(ClusterRadiusOf(Room(seed, 0.3, 0.35)), 0.3) << seed;
}

// From 2.5 to 5 times the spread of the returns.
TEST(ManyReturnsTest, CloudsWithoutPartsGetARadiusOfTheirOwnSize) {
  for (std::uint64_t seed = 1; seed <= 6; ++seed)
    EXPECT_NEAR(ClusterRadiusOf(Room(seed, 0, 0)), 0.45, 0.15) << seed;
}

TEST(ManyReturnsTest, LongCloudsStayWholeWithTwoSensors) {
  Sketch sketch;
  for (int t = 0; t < 40; ++t) {
    for (const char* sensor : {"left", "right"}) {
      sketch.AddScan(0.1 * t, sensor);
      for (int bus = 0; bus < 4; ++bus) {
        for (int returns = 0; returns < 16; ++returns) {
          sketch.Add(bus, {30 * bus + (0.5 + 0.2 * bus) * t + sketch.Within(0, 12),
                           40 * bus + sketch.Within(0, 2.5)});
        }
      }
    }
  }
  EXPECT_EQ(Smoothed(sketch.window).tracks.size(), 4);
}

TEST(ManyReturnsTest, ASecondBoxOnAnObjectMakesNoSecondTrack) {
  Sketch sketch(Frame::kImage);
  for (int t = 0; t < 80; ++t) {
    sketch.AddScan(t);
    for (int car = 0; car < 4; ++car) {
      for (int box = sketch.random.Chance(0.5) ? 2 : 1; box > 0; --box) {
        sketch.Add(car, {sketch.Noisy(50 + (3 + car) * t, 2), sketch.Noisy(150 * car, 2),
                         sketch.Noisy(90, 2), sketch.Noisy(60, 2)});
      }
    }
  }
  EXPECT_EQ(Smoothed(sketch.window).tracks.size(), 4);
}

TEST(ManyReturnsTest, ObjectsThatTravelSideBySideStayApart) {
  Sketch sketch;
  for (int t = 0; t < 80; ++t) {
    sketch.AddScan(t);
    for (int pair = 0; pair < 4; ++pair) {
      for (int side = 0; side < 2; ++side) {
        sketch.Add(2 * pair + side, {sketch.Noisy((0.5 + 0.1 * pair) * t, 0.05),
                                     sketch.Noisy(15 * pair + 0.7 * side, 0.05)});
      }
    }
  }
  EXPECT_EQ(IdsOf(Smoothed(sketch.window).tracks), IdsOf(sketch.Truth()));
}

}  // namespace
}  // namespace hindsight::internal
