#include "core/base/first_success.h"

#include <gtest/gtest.h>

namespace hindsight::internal {
namespace {

TEST(FirstSuccessTest, TheFirstInOrderWinsThoughALaterOneEndsSooner) {
  RunControl run({.threads = 2}, nullptr);
  std::atomic<bool> later_ended = false;
  const auto attempt = [&](int i) -> std::optional<int> {
    while (i == 3 && !later_ended) std::this_thread::yield();
    if (i == 5) later_ended = true;
    return i == 3 || i == 5 ? std::optional(10 * i) : std::nullopt;
  };
  std::optional<int> value;
  EXPECT_EQ(FindFirstSuccess(run, 8, attempt, value), 3);
  EXPECT_EQ(value, 30);
}

TEST(FirstSuccessTest, ASuccessInterruptsLaterAttemptsAndNothingElse) {
  RunControl run({.threads = 2}, nullptr);
  std::atomic<bool> later_began = false;
  const auto attempt = [&](int i) {
    if (i == 1) later_began = true;
    while (i == 0 ? !later_began : !run.Interrupted()) std::this_thread::yield();
    return std::optional(i);
  };
  std::optional<int> value;
  EXPECT_EQ(FindFirstSuccess(run, 2, attempt, value), 0);
  EXPECT_FALSE(run.Interrupted());
}

TEST(FirstSuccessTest, WithoutOneItGivesTheCount) {
  RunControl run({.threads = 2}, nullptr);
  const auto attempt = [](int) { return std::optional<int>(); };
  std::optional<int> value;
  EXPECT_EQ(FindFirstSuccess(run, 8, attempt, value), 8);
  EXPECT_FALSE(value);
}

}  // namespace
}  // namespace hindsight::internal
