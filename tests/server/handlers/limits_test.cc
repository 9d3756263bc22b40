#include <array>
#include <future>

#include "proto/status.h"
#include "tests/server/support/service_fixture.h"

namespace hindsight::testing {
namespace {

using Limits = ServiceBehaviour;
HINDSIGHT_FOR_ALL_BACKENDS(Limits);

constexpr auto kExhausted = absl::StatusCode::kResourceExhausted;

TEST_P(Limits, OfOneWindowAreNamedAndNotRetried) {
  options.limits = {.max_detections = 10, .max_scans = 12, .max_bytes = 2000, .max_run_seconds = 5};
  Start();
  const auto refusal = [&](const Window& window, const Options& given = {}) {
    return client().Submit(window, given).status();
  };
  EXPECT_TRUE(Fails(refusal(StraightLine(11)), kExhausted, "10 detections (--max-detections)"));
  EXPECT_TRUE(Fails(refusal({.scans = std::vector<Scan>(13)}), kExhausted, "--max-scans"));
  const Scan wordy{.time_label = std::string(250, 't')};
  EXPECT_TRUE(Fails(refusal({.scans = std::vector(9, wordy)}), kExhausted, "--max-bytes"));
  for (const Detection& heavy :
       {Detection{.identity = std::string(250, 'i')}, {.embedding = std::vector<float>(64)}}) {
    const Scan scan{.detections = std::vector(9, heavy)};
    EXPECT_TRUE(Fails(refusal({.scans = {scan}}), kExhausted, "--max-bytes"));
  }
  EXPECT_TRUE(Fails(refusal({}, {.time_limit_seconds = 6}), kExhausted, "--max-run-time"));
  Options vast;
  vast.model.all_sensors.clutter_map.resize(100'000);
  EXPECT_TRUE(Fails(refusal({}, vast), kExhausted, "options.model"));

  Submit("at-the-limit", "", StraightLine(10));
  EXPECT_EQ(puppet.Run(0).options.time_limit_seconds, 5);
}

TEST_P(Limits, OversizedResultFailsItsWindowAndIsNotStored) {
  options.workers.max_result_bytes = 10'000;
  Start();
  Submit("a");
  puppet.Run(0).Snapshot(OneTrack(1, 100));
  puppet.Run(0).Finish(OneTrack(2, 100));
  EXPECT_TRUE(
      Fails(client().Wait("a").status(), absl::StatusCode::kInternal, "--max-result-bytes"));
  EXPECT_EQ(Status("a").revision, 0);
}

TEST_P(Limits, FullQueueRefusesUntilThereIsRoom) {
  options.workers.workers = 1;
  options.limits.max_queue = 1;
  Start();
  Submit("running");
  puppet.Run(0);
  Submit("waiting");
  EXPECT_TRUE(Fails(Impatient().Submit(StraightLine()).status(), kExhausted, "--max-queue"));
  EXPECT_EQ(Must(Impatient().Submit(StraightLine(), GivenModel(), {"waiting"})).queue_position, 1);
  auto patient = std::async(std::launch::async, [&] { return Submit("patient"); });
  EXPECT_EQ(patient.wait_for(std::chrono::milliseconds(200)), std::future_status::timeout);
  puppet.Run(0).Finish(OneTrack(1));
  EXPECT_EQ(patient.get().window_id, "patient");
}

TEST_P(Limits, WatcherThatHangsUpFreesItsPlace) {
  options.limits.max_watchers = 1;
  Start();
  v1::WatchFeedRequest request;
  request.set_feed("feed");
  grpc::ClientContext context;
  const auto first = stub().WatchFeed(&context, request);
  first->WaitForInitialMetadata();
  Submit("a");
  puppet.Run(0).Finish(OneTrack(1));
  EXPECT_TRUE(Fails(Impatient().Wait("a").status(), kExhausted, "--max-watchers"));
  context.TryCancel();
  EXPECT_EQ(Must(client().Wait("a")).result.log_gain, 1);
}

TEST_P(Limits, UploadsShareTheirMemory) {
  options.limits.max_upload_bytes = 1;
  Start();
  v1::UploadWindowRequest part;
  part.mutable_window()->add_scans();
  // Both stay open, so whichever the server reads second is refused.
  std::array<grpc::ClientContext, 2> contexts;
  std::array<std::future<grpc::Status>, 2> uploads;
  for (const int index : {0, 1}) {
    uploads[index] = std::async(std::launch::async, [&, index] {
      v1::WindowStatus response;
      const auto stream = stub().UploadWindow(&contexts[index], &response);
      stream->Write(part);
      return stream->Finish();
    });
  }
  const auto ended = [&](int index) {
    return uploads[index].wait_for(std::chrono::seconds(0)) == std::future_status::ready;
  };
  Await("the refusal", [&] { return ended(0) || ended(1); });
  EXPECT_TRUE(
      Fails(proto::FromGrpc(uploads[ended(0) ? 0 : 1].get()), kExhausted, "--max-upload-bytes"));
  for (grpc::ClientContext& context : contexts) context.TryCancel();
  EXPECT_EQ(Submit("a").window_id, "a");
}

}  // namespace
}  // namespace hindsight::testing
