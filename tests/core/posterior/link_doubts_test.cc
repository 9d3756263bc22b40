#include "core/posterior/link_doubts.h"

#include <gtest/gtest.h>

#include "core/base/random.h"

namespace hindsight::internal {
namespace {

// Link i joins detections 2i and 2i + 1. It is drawn afresh every `hold` samples.
Samples SampleLinks(const std::vector<double>& doubts, int count, int hold) {
  Random random(3);
  Samples samples{.count = count,
                  .best = Links(2 * doubts.size()),
                  .row_of = std::vector<int>(2 * doubts.size(), kNone)};
  for (Index first = 0; first < std::ssize(samples.best); first += 2) {
    samples.best[first].next = first + 1;
    samples.best[first + 1].previous = first;
    samples.row_of[first] = first / 2;
    for (int sample = 0; sample < count; sample += hold)
      samples.next.insert(samples.next.end(), hold,
                          random.Chance(doubts[first / 2]) ? kNone : first + 1);
  }
  return samples;
}

TEST(LinkDoubtsTest, LinksThatLookWeakByChanceAreDrawnToTheMean) {
  const Samples samples = SampleLinks(std::vector(2000, 0.2), 60, 5);
  const std::vector<LinkDoubt> doubts = EstimateLinkDoubts(samples);
  int weak_in_samples = 0;
  for (auto row = samples.next.begin(); row != samples.next.end(); row += samples.count)
    weak_in_samples += 2 * std::count(row, row + samples.count, kNone) >= samples.count ? 1 : 0;
  EXPECT_GT(weak_in_samples, 20);
  EXPECT_LT(std::ranges::count_if(
                doubts, [](double doubt) { return doubt >= 0.5; }, &LinkDoubt::estimated),
            4);
}

TEST(LinkDoubtsTest, DoubtsThatReallyDifferAreKept) {
  std::vector<double> truth(99);
  for (std::size_t i = 0; i < truth.size(); ++i) truth[i] = 0.4 * static_cast<double>(i % 3);
  const std::vector<LinkDoubt> doubts = EstimateLinkDoubts(SampleLinks(truth, 2000, 1));
  for (std::size_t i = 0; i < truth.size(); ++i)
    EXPECT_NEAR(doubts[i].estimated, truth[i], truth[i] == 0 ? 0 : 0.04) << i;
}

TEST(LinkDoubtsTest, OnlyGoingOnAsAnotherTrackIsASwap) {
  // The tracks are 0, 3, 5 and 1, 4. Detection 2 is a false alarm.
  Samples samples{.count = 10, .best = Links(6), .row_of = std::vector<int>(6, kNone)};
  for (const auto& [first, next] : {std::pair(0, 3), {3, 5}, {1, 4}}) {
    samples.best[first].next = next;
    samples.best[next].previous = first;
  }
  samples.row_of[0] = 0;
  samples.next = {3, 3, 3, 3, 3, 3, 2, 4, 5, kNone};
  const LinkDoubt doubt = EstimateLinkDoubts(samples)[0];
  EXPECT_DOUBLE_EQ(doubt.sampled, 0.4);
  EXPECT_DOUBLE_EQ(doubt.swapped, 0.25);
}

}  // namespace
}  // namespace hindsight::internal
