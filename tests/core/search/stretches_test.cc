#include "core/search/stretches.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

namespace hindsight::internal {
namespace {

using testing::ElementsAre;

// Each spell is a number of slabs, and the detections in each of those.
std::vector<int> CutsOf(const std::vector<std::pair<int, Index>>& spells) {
  std::vector<Slab> slabs;
  Index begin = 0;
  for (const auto& [count, each] : spells) {
    for (int i = 0; i < count; ++i, begin += each)
      slabs.push_back({.begin = begin, .end = begin + each});
  }
  return CutIntoStretches(slabs);
}

TEST(StretchesTest, AShortOrSmallWindowIsLeftWhole) {
  EXPECT_THAT(CutsOf({}), ElementsAre(0, 0));
  EXPECT_THAT(CutsOf({{100, 1000}}), ElementsAre(0, 100));
  EXPECT_THAT(CutsOf({{1000, 2}}), ElementsAre(0, 1000));
}

TEST(StretchesTest, EachHoldsAsManyDetections) {
  EXPECT_THAT(CutsOf({{200, 10}, {1000, 2}}), ElementsAre(0, 200, 1200));
  EXPECT_THAT(CutsOf({{800, 5}, {300, 40}}), ElementsAre(0, 800, 900, 1000, 1100));
}

TEST(StretchesTest, ABurstIsNotCutIntoMereOverlaps) {
  EXPECT_THAT(CutsOf({{10, 2000}, {990, 0}}), ElementsAre(0, 96, 192, 288, 1000));
  EXPECT_THAT(CutsOf({{999, 0}, {1, 20'000}}), ElementsAre(0, 712, 808, 904, 1000));
}

}  // namespace
}  // namespace hindsight::internal
