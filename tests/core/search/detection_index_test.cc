#include "core/search/detection_index.h"

#include <gtest/gtest.h>

#include <set>

#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

TEST(DetectionIndexTest, FindsExactlyWhatIsInTheBox) {
  const Bound bound(Simulated(Scene::kClutter).window, PapersModel());
  const DetectionIndex index(bound.problem);
  Random random(1);
  DetectionIndex::Buffer buffer;
  for (int trial = 0; trial < 2000; ++trial) {
    const Slab& slab = index.slabs()[random.Below(index.slabs().size())];
    Box box;
    box.Include(40 * random.Normal(), 40 * random.Normal(), 20 * random.Uniform(),
                20 * random.Uniform());
    std::multiset<Index> inside;
    for (Index d = slab.begin; d < slab.end; ++d) {
      const Point& p = bound.observations.position[d];
      if (p[0] >= box.min_x && p[0] <= box.max_x && p[1] >= box.min_y && p[1] <= box.max_y)
        inside.insert(d);
    }
    const std::span<const Index> found = index.Find(slab, box, 0, buffer);
    ASSERT_EQ(std::multiset(found.begin(), found.end()), inside);
  }
}

TEST(DetectionIndexTest, SharesAHeapOutAmongCallers) {
  Sketch sketch;
  sketch.AddScan(0);
  for (int i = 0; i < 500; ++i) sketch.Add(-1, {1, 1});
  const Bound bound(sketch.window, PapersModel());
  const DetectionIndex index(bound.problem);
  Box box;
  box.Include(1, 1, 1, 1);
  DetectionIndex::Buffer buffer;
  std::set<Index> offered;
  for (int salt = 0; salt < 500; ++salt) {
    for (const Index d : index.Find(index.slabs()[0], box, salt, buffer)) offered.insert(d);
  }
  EXPECT_EQ(offered.size(), 500);
}

}  // namespace
}  // namespace hindsight::internal
