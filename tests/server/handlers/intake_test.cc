#include <random>

#include "gtest/gtest.h"
#include "tests/fuzz/request_edits.h"
#include "tests/fuzz/request_trial.h"

namespace hindsight::testing {
namespace {

// The fuzz target, on seeded bytes.
TEST(Intake, ExtremeRequestsAreRefusedOrGiveSoundResults) {
  constexpr int kRequests = 1000;
  std::mt19937 random(1);
  int accepted = 0;
  for (int trial = 0; trial < kRequests; ++trial) {
    std::vector<std::uint8_t> bytes(10 + random() % 20);
    for (std::uint8_t& byte : bytes) byte = random();
    const v1::SubmitWindowRequest request = MakeRequest(bytes);
    const absl::StatusOr<bool> outcome = TryRequest(request);
    ASSERT_TRUE(outcome.ok()) << outcome.status() << "\n" << request.ShortDebugString();
    accepted += *outcome ? 1 : 0;
  }
  EXPECT_GT(accepted, kRequests / 10);
  EXPECT_LT(accepted, kRequests);
}

}  // namespace
}  // namespace hindsight::testing
