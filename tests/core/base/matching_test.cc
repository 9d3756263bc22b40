#include "core/base/matching.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <random>

namespace hindsight::internal {
namespace {

double HeaviestByEnumeration(const std::vector<WeightedPair>& pairs, int left, unsigned used) {
  if (left < 0) return 0;
  double best = HeaviestByEnumeration(pairs, left - 1, used);
  for (const WeightedPair& pair : pairs) {
    if (pair.left != left || (used >> pair.right & 1) != 0) continue;
    best = std::max(best,
                    pair.weight + HeaviestByEnumeration(pairs, left - 1, used | 1U << pair.right));
  }
  return best;
}

TEST(HeaviestMatching, AgreesWithEnumeration) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 500; ++trial) {
    std::vector<WeightedPair> pairs(random() % 25);
    for (WeightedPair& pair : pairs) {
      pair = {static_cast<int>(random() % 7), static_cast<int>(random() % 6), random() % 9 - 1.0};
    }
    double total = 0;
    unsigned lefts = 0;
    unsigned rights = 0;
    const std::vector<WeightedPair> matching = HeaviestMatching(pairs);
    for (const WeightedPair& pair : matching) {
      total += pair.weight;
      lefts |= 1U << pair.left;
      rights |= 1U << pair.right;
    }
    ASSERT_EQ(std::popcount(lefts), matching.size());
    ASSERT_EQ(std::popcount(rights), matching.size());
    ASSERT_EQ(total, HeaviestByEnumeration(pairs, 6, 0)) << "trial " << trial;
  }
}

}  // namespace
}  // namespace hindsight::internal
