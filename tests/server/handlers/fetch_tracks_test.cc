#include <numeric>

#include "proto/convert.h"
#include "proto/status.h"
#include "tests/server/support/service_fixture.h"

namespace hindsight::testing {
namespace {

using FetchTracks = ServiceBehaviour;
HINDSIGHT_FOR_ALL_BACKENDS(FetchTracks);

absl::StatusOr<v1::FetchTracksResponse> FetchOnePage(v1::TrackingService::Stub& stub,
                                                     const std::string& id,
                                                     const std::string& token) {
  v1::FetchTracksRequest request;
  request.set_window_id(id);
  request.set_page_token(token);
  grpc::ClientContext context;
  v1::FetchTracksResponse response;
  const grpc::Status status = stub.FetchTracks(&context, request, &response);
  if (!status.ok()) return proto::FromGrpc(status);
  return response;
}

TEST_P(FetchTracks, GivesNoTracksButTheFrameBeforeTheFirstRevision) {
  Start();
  Submit("a", "",
         {.frame = Frame::kGeodetic, .scans = {{.detections = {{.values = {50, 1, 900}}}}}});
  const Tracks tracks = Must(client().Fetch("a"));
  EXPECT_EQ(tracks.status.revision, 0);
  EXPECT_TRUE((tracks.result == Result{.frame = Frame::kGeodetic, .dimensions = 3}));
}

TEST_P(FetchTracks, GiantTrackAndAMillionFalseAlarmsFitDefaultSettings) {
  Start();
  Submit("a");
  Result result = OneTrack(5, 40'000);
  result.false_alarms.resize(1'000'000);
  std::iota(result.false_alarms.begin(), result.false_alarms.end(), std::int64_t{1} << 40);
  puppet.Run(0).Finish(result);
  EXPECT_TRUE(Must(client().Wait("a")).result == result);
  EXPECT_TRUE(Must(client().Fetch("a")).result == result);
}

TEST_P(FetchTracks, AllPagesComeFromOneRevision) {
  Start();
  Submit("a");
  const Result old = OneTrack(1, 12'000);
  Publish(puppet.Run(0), "a", old);
  v1::FetchTracksResponse page = Must(FetchOnePage(stub(), "a", ""));
  const std::string second_page = page.next_page_token();
  Publish(puppet.Run(0), "a", OneTrack(2, 12'000));
  Result read;
  Must(proto::Append(page.result(), read));
  while (!page.next_page_token().empty()) {
    page = Must(FetchOnePage(stub(), "a", page.next_page_token()));
    EXPECT_EQ(page.status().revision(), 1);
    Must(proto::Append(page.result(), read));
  }
  EXPECT_TRUE(read == old);

  Stop();
  Start();
  Status("a");
  EXPECT_TRUE(Fails(FetchOnePage(stub(), "a", second_page).status(), absl::StatusCode::kAborted));
}

TEST_P(FetchTracks, RefusesUnknownIdsAndForeignTokens) {
  Start();
  Submit("a");
  Submit("b");
  for (const int run : {0, 1}) puppet.Run(run).Finish(OneTrack(1, 12'000));
  Must(client().Wait("a"));
  const std::string token = Must(FetchOnePage(stub(), "a", "")).next_page_token();
  constexpr auto kInvalid = absl::StatusCode::kInvalidArgument;
  EXPECT_TRUE(Fails(FetchOnePage(stub(), "b", token).status(), kInvalid, "page_token"));
  EXPECT_TRUE(Fails(FetchOnePage(stub(), "a", "nonsense").status(), kInvalid, "page_token"));
  EXPECT_TRUE(Fails(client().Fetch("c").status(), absl::StatusCode::kNotFound, "\"c\""));
}

}  // namespace
}  // namespace hindsight::testing
