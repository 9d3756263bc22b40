#include <cmath>
#include <future>

#include "proto/convert.h"
#include "proto/pages.h"
#include "proto/status.h"
#include "tests/server/support/service_fixture.h"

namespace hindsight::testing {
namespace {

using SubmitWindow = ServiceBehaviour;
HINDSIGHT_FOR_ALL_BACKENDS(SubmitWindow);

v1::SubmitWindowRequest UnaryRequest(const std::string& id, const Window& window = StraightLine()) {
  v1::SubmitWindowRequest request;
  request.set_window_id(id);
  proto::Write(GivenModel(), *request.mutable_options());
  proto::SplitWindow(window, [&](v1::UploadWindowRequest& part) {
    *request.mutable_window() = part.window();
    return true;
  });
  return request;
}

absl::StatusOr<v1::WindowStatus> SubmitUnary(v1::TrackingService::Stub& stub,
                                             const v1::SubmitWindowRequest& request) {
  grpc::ClientContext context;
  v1::WindowStatus response;
  const grpc::Status status = stub.SubmitWindow(&context, request, &response);
  if (!status.ok()) return proto::FromGrpc(status);
  return response;
}

absl::Status UploadParts(v1::TrackingService::Stub& stub,
                         const std::vector<v1::UploadWindowRequest>& parts) {
  grpc::ClientContext context;
  v1::WindowStatus response;
  const auto stream = stub.UploadWindow(&context, &response);
  for (const auto& part : parts) stream->Write(part);
  stream->WritesDone();
  return proto::FromGrpc(stream->Finish());
}

TEST_P(SubmitWindow, SeveralAtOnceGiveTheSameTracksAsInProcess) {
  options.workers.smooth = Smooth;
  Start();
  std::vector<std::future<void>> callers;
  for (const std::uint64_t seed : {1, 2, 3, 4}) {
    callers.push_back(std::async(std::launch::async, [this, seed] {
      const Simulation scene = Must(Simulate({.scene = Scene::kSimple, .seed = seed}));
      const Options given{.model = scene.model};
      const Tracks tracks =
          Must(client().Wait(Must(client().Submit(scene.window, given)).window_id));
      EXPECT_EQ(tracks.status.state, WindowState::kSucceeded);
      EXPECT_EQ(tracks.status.detection_count, CountDetections(scene.window));
      EXPECT_GT(tracks.status.track_count, 0);
      EXPECT_TRUE(Timeless(tracks.result) == Timeless(Must(Smooth(scene.window, given))));
    }));
  }
  for (auto& caller : callers) caller.get();
}

TEST_P(SubmitWindow, EmptyWindowGivesNoTracks) {
  options.workers.smooth = Smooth;
  Start();
  const Tracks tracks = Must(client().Wait(Must(SubmitUnary(stub(), {})).window_id()));
  EXPECT_EQ(tracks.status.state, WindowState::kSucceeded);
  EXPECT_TRUE(tracks.result.tracks.empty());
}

TEST_P(SubmitWindow, RepeatIsTheSameWindowHoweverItIsSent) {
  Start();
  const WindowStatus first = Submit("a");
  EXPECT_EQ(Submit("a").create_time, first.create_time);
  EXPECT_EQ(Must(SubmitUnary(stub(), UnaryRequest("a"))).window_id(), "a");
  EXPECT_EQ(Must(client().List()).size(), 1);

  constexpr auto kTaken = absl::StatusCode::kAlreadyExists;
  EXPECT_TRUE(Fails(client().Submit(StraightLine(9), GivenModel(), {"a"}).status(), kTaken));
  EXPECT_TRUE(Fails(client().Submit(StraightLine(), {}, {"a"}).status(), kTaken));
  EXPECT_TRUE(Fails(client().Submit(StraightLine(), GivenModel(), {"a", "feed"}).status(), kTaken));
}

TEST_P(SubmitWindow, BadInputNamesItsFieldAndStoresNothing) {
  Start();
  const auto refused = [&](const std::string& path, const auto& spoil) {
    v1::SubmitWindowRequest request = UnaryRequest("a");
    spoil(request, *request.mutable_window()->mutable_scans(3));
    EXPECT_TRUE(
        Fails(SubmitUnary(stub(), request).status(), absl::StatusCode::kInvalidArgument, path));
  };
  refused("window.scans[3].detections[0].values[1]",
          [](auto&, v1::Scan& scan) { scan.mutable_detections(0)->set_values(1, NAN); });
  refused("window.scans[3].measurement",
          [](auto&, v1::Scan& scan) { scan.set_measurement(static_cast<v1::Measurement>(9)); });
  refused("window.scans[3].sensor",
          [](auto&, v1::Scan& scan) { scan.set_sensor(std::string(257, 's')); });
  refused("options.model.motion.speed", [](auto& request, auto&) {
    request.mutable_options()->mutable_model()->mutable_motion()->set_speed(-1);
  });
  refused("window_id", [](auto& request, auto&) { request.set_window_id("../a"); });
  refused("feed", [](auto& request, auto&) { request.set_feed("two words"); });
  EXPECT_TRUE(Must(client().List()).empty());
}

TEST_P(SubmitWindow, UploadThatIsBrokenOffOrMuddledStoresNothing) {
  Start();
  v1::UploadWindowRequest part;
  *part.mutable_window() = UnaryRequest("").window();
  v1::UploadWindowRequest last = part;
  last.set_last(true);
  constexpr auto kInvalid = absl::StatusCode::kInvalidArgument;
  EXPECT_TRUE(Fails(UploadParts(stub(), {part}), kInvalid, "last"));
  EXPECT_TRUE(Fails(UploadParts(stub(), {last, part}), kInvalid, "last"));
  last.set_continues_scan(true);
  EXPECT_TRUE(Fails(UploadParts(stub(), {last}), kInvalid, "continues_scan"));
  last.mutable_window()->set_frame(v1::FRAME_GEODETIC);
  EXPECT_TRUE(Fails(UploadParts(stub(), {part, last}), kInvalid, "window.frame"));
  last.set_feed("late");
  EXPECT_TRUE(Fails(UploadParts(stub(), {part, last}), kInvalid, "first message"));
  EXPECT_TRUE(Must(client().List()).empty());
}

TEST_P(SubmitWindow, MillionDetectionsInOneScanGoUpAndComeBack) {
  Start();
  Window window{.scans = {{.time = 1, .time_label = "noon", .sensor = "radar"}}};
  std::vector<Detection>& detections = window.scans[0].detections;
  for (int index = 0; index < 1'000'000; ++index)
    detections.push_back({.values = {1.0 * index, 2}});
  EXPECT_EQ(Submit("a", "", window).scan_count, 1);
  const Window back = Must(client().FetchDetections("a"));
  ASSERT_EQ(back.scans.size(), 1);
  EXPECT_EQ(back.scans[0].time_label, "noon");
  ASSERT_EQ(back.scans[0].detections.size(), detections.size());
  EXPECT_EQ(back.scans[0].detections.back().id, 999'999);
  EXPECT_EQ(back.scans[0].detections.back().values, detections.back().values);
}

}  // namespace
}  // namespace hindsight::testing
