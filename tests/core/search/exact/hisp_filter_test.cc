#include <gtest/gtest.h>

#include "tests/core/search/exact/rig.h"

namespace hindsight::internal::exact {
namespace {

// The variance of an innovation this long after a first detection, under MildModel().
constexpr double kVarianceAfterOne = 0.25 + 0.49 + 0.25 / 4 + 0.25;
constexpr double kVarianceAfterTwo = 0.25 + 4 * 0.49 + 0.25 * 2.5 + 0.25;

TEST(Consistency, IsTheCredibilityOfBeingTheNextDetection) {
  const Rig rig(
      {.scans = {ScanAt(0, {{0, 0}}), ScanAt(1, {{1, 0}, {0, 3.9}}), ScanAt(2, {{2, 0}})}},
      MildModel());
  EXPECT_NEAR(rig.consistency.Of(0, 1), std::exp(-0.5 / kVarianceAfterOne), 1e-6);
  EXPECT_NEAR(rig.consistency.Of(0, 3), 0.35 * std::exp(-2 / kVarianceAfterTwo), 1e-6);
  EXPECT_EQ(rig.consistency.Of(0, 2), 0) << "0.0007 is below the threshold";
  EXPECT_EQ(rig.consistency.Before(3).size(), 2);
}

TEST(Consistency, KeepsOnlyTheClosestInACrowd) {
  std::vector<Coordinates> row(40);
  for (int i = 0; i < 40; ++i) row[i] = {0, 0.01 * i};
  const Rig rig({.scans = {ScanAt(0, row), ScanAt(1, {{0, 0}}), ScanAt(2, row)}}, MildModel());
  for (const auto side : {rig.consistency.Before(40), rig.consistency.After(40)}) {
    EXPECT_EQ(side.size(), Consistency::kMostNeighbours);
    for (const Neighbour& neighbour : side) {
      EXPECT_LT(rig.observations.position[neighbour.detection][1], 0.155);
    }
  }
}

TEST(HispFilter, WeighsADetectionByWhatAnotherPathWouldLose) {
  Rig rig({.scans = {ScanAt(0, {{0, 0}, {0, 2}}), ScanAt(1, {{0, 0.5}})}}, MildModel());
  HispFilter filter(rig.finder, rig.consistency, 1e-3);
  const double miss = 0.35;
  const double near = std::exp(-0.25 / 2 / kVarianceAfterOne) / 0.4;
  const double far = std::exp(-2.25 / 2 / kVarianceAfterOne) / 0.4;
  // For each path, γ(z) / γ(φ) is its own weight times `miss` over the other's, over `miss`.
  const double lesser = std::min(far / near, 0.5);
  ASSERT_LT(lesser, 0.5);
  const Path seen = {0, 2};
  const Path unseen = {1};
  EXPECT_GT(far, miss);
  EXPECT_NEAR(std::exp(filter.Replay({seen, unseen}, [](Index) { return true; })),
              Square(1 - lesser), 1e-12);
  EXPECT_EQ(filter.Replay({seen, unseen}, [](Index d) { return d != 2; }), -kInfinity);
}

}  // namespace
}  // namespace hindsight::internal::exact
