// The pool and a back end without gRPC, whose own synchronisation ThreadSanitizer cannot see.
#include <future>

#include "server/backend/encoding.h"
#include "server/workers/worker_pool.h"
#include "tests/server/support/backend_fixture.h"

namespace hindsight::testing {
namespace {

using PoolStress = BackendBehaviour;
HINDSIGHT_FOR_ALL_BACKENDS(PoolStress);

constexpr int kLastGain = 10;

absl::StatusOr<Result> ImproveBriefly(const Window& /*window*/, const Options& /*options*/,
                                      Observer* observer) {
  int gain = 1;
  for (; gain < kLastGain && !observer->ShouldStop(); ++gain) {
    observer->OnProgress({.iterations = observer->AvailableThreads()});
    observer->OnSnapshot(OneTrack(gain));
    std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
  return OneTrack(gain);
}

TEST_P(PoolStress, EveryWindowEndsThroughCancelsDeletionsAndNewPools) {
  constexpr int kCallers = 4;
  constexpr int kWindowsEach = 15;
  const auto call = [&](int caller) {
    for (int turn = 0; turn < kWindowsEach; ++turn) {
      const std::string id = absl::StrCat(caller, "-", turn);
      server::Submission submission = Submission(id, caller % 2 == 0 ? "feed" : "");
      submission.parts = server::EncodeInput(StraightLine(), {});
      submission.record.set_input_parts(1);
      server::Subscription changes(backend->changes(), server::Changes::WindowTopic("ann", id));
      Submit(submission);
      while (Get(id).status().revision() == 0) changes.Wait(std::chrono::seconds(1));
      if (turn % 3 == 1) Must(backend->RequestCancel(KeyOf(id)));
      if (turn % 3 == 2) {
        Must(backend->Delete(KeyOf(id)));
        continue;
      }
      while (!server::HasEnded(Get(id))) changes.Wait(std::chrono::seconds(1));
      const double gain = Must(server::LoadResult(*backend, Get(id))).log_gain;
      EXPECT_TRUE(gain == kLastGain || Get(id).status().state() == v1::WINDOW_STATE_CANCELLED)
          << id;
    }
  };
  std::vector<std::future<void>> callers(kCallers);
  for (int caller = 0; caller < kCallers; ++caller)
    callers[caller] = std::async(std::launch::async, call, caller);

  server::Metrics metrics;
  for (auto& caller : callers) {
    for (bool done = false; !done;) {
      const server::WorkerPool pool(
          *backend, {.workers = 3, .threads = 4, .smooth = ImproveBriefly}, 60, metrics);
      done = caller.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
    }
    caller.get();
  }
  EXPECT_EQ(List().size(), kCallers * kWindowsEach * 2 / 3);
}

}  // namespace
}  // namespace hindsight::testing
