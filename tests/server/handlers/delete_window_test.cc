#include "tests/server/support/service_fixture.h"

namespace hindsight::testing {
namespace {

using DeleteWindow = ServiceBehaviour;
HINDSIGHT_FOR_ALL_BACKENDS(DeleteWindow);

TEST_P(DeleteWindow, StopsTheRunAndFreesTheId) {
  Start();
  Submit("a");
  Publish(puppet.Run(0), "a", OneTrack(1));
  Must(client().Delete("a"));
  Await("the run stop", [&] { return puppet.Run(0).returned.load(); });
  EXPECT_TRUE(Fails(client().Fetch("a").status(), absl::StatusCode::kNotFound));
  EXPECT_TRUE(Fails(client().Delete("a"), absl::StatusCode::kNotFound));
  EXPECT_EQ(Submit("a", "", StraightLine(5)).revision, 0);
}

TEST_P(DeleteWindow, HappensByItselfOnceRetentionIsOver) {
  options.retention.max_age_seconds = 0.001;
  Start();
  Submit("ended");
  puppet.Run(0).Finish(OneTrack(1));
  Submit("running");
  Await("the deletion", [&] { return absl::IsNotFound(client().QueryProgress("ended").status()); });
  EXPECT_FALSE(HasEnded(Status("running").state));
}

}  // namespace
}  // namespace hindsight::testing
