#include <algorithm>
#include <cmath>
#include <limits>

#include "absl/cleanup/cleanup.h"
#include "hindsight/smooth.h"
#include "proto/convert.h"
#include "proto/scratch.h"
#include "server/backend/lifecycle.h"
#include "server/handlers/intake.h"
#include "server/handlers/watch.h"
#include "server/streams/arrival.h"
#include "server/streams/stream.h"
#include "server/telemetry/log.h"

namespace hindsight::server::handlers {
namespace {

absl::Status CheckScansRequest(const v1::SendScansRequest& request, const v1::Options& in_force,
                               const Limits& limits) {
  constexpr std::int64_t kMaxOffset = std::int64_t{1} << 62;
  if (request.offset() < 0 || request.offset() > kMaxOffset) {
    return absl::InvalidArgumentError("offset: must be from 0 to 2^62");
  }
  if (!std::isfinite(request.lag()) || request.lag() < 0) {
    return absl::InvalidArgumentError("lag: must be finite and not negative");
  }
  HINDSIGHT_RETURN_IF_ERROR(CheckOptionLimits(request.options(), limits));
  Options options;
  HINDSIGHT_RETURN_IF_ERROR(proto::Read(in_force, options));
  if (!options.initial_tracks.empty()) {
    return absl::InvalidArgumentError("options.initial_tracks: cannot be given for a stream");
  }
  Window window;
  HINDSIGHT_RETURN_IF_ERROR(proto::Append(request.window(), /*continues_scan=*/false, window));
  HINDSIGHT_RETURN_IF_ERROR(CheckScanLabels(window));
  if (CountDetections(window) > limits.max_detections) {
    return absl::ResourceExhaustedError(absl::StrCat("window: above the server's limit of ",
                                                     limits.max_detections,
                                                     " detections (--max-detections)"));
  }
  return Validate(window, options);
}

class ScanReceiver {
 public:
  ScanReceiver(const Call& call, Key feed, std::string sender)
      : call_(call),
        resources_(call.resources),
        store_(resources_.backend.streams()),
        feed_(std::move(feed)),
        sender_(std::move(sender)),
        changes_(resources_.backend.changes(), Changes::StreamTopic(feed_)) {}

  absl::StatusOr<v1::SendScansResponse> Receive(const v1::SendScansRequest& request) {
    HINDSIGHT_RETURN_IF_ERROR(call_.CheckAlive());
    HINDSIGHT_ASSIGN_OR_RETURN(StreamRecord stream, std::exchange(begun_, true)
                                                        ? store_.PeekStream(feed_)
                                                        : store_.GetStream(feed_));
    if (!request.has_options()) HINDSIGHT_RETURN_IF_ERROR(RefreshOptions(stream));
    HINDSIGHT_RETURN_IF_ERROR(CheckScansRequest(
        request, request.has_options() ? request.options() : options_, resources_.limits));
    if (!stream.status().streamed()) HINDSIGHT_RETURN_IF_ERROR(CheckNewStream());
    if (request.window().scans_size() > 0) {
      HINDSIGHT_RETURN_IF_ERROR(AwaitRoomInBacklog(stream));
      const Admission admission{std::numeric_limits<std::int32_t>::max(), resources_.retention,
                                call_.caller.share};
      HINDSIGHT_RETURN_IF_ERROR(
          resources_.backend.CheckRoom(feed_.owner, LeastCharge(request.window()), admission));
    }
    const Arrival arrival{sender_, request, Micros(Now()), resources_.limits.max_backlog};
    ArrivalCounts counts;
    const auto accept = [&](StreamRecord& stored, PieceEditor& pieces) -> absl::StatusOr<bool> {
      HINDSIGHT_ASSIGN_OR_RETURN(counts, ApplyArrival(arrival, stored, pieces));
      return true;
    };
    HINDSIGHT_ASSIGN_OR_RETURN(stream, store_.EditStream(feed_, StreamStore::Room::kTakes, accept));
    resources_.metrics.streamed_scans.Increment(static_cast<double>(counts.scans));
    resources_.metrics.late_scans.Increment(static_cast<double>(counts.late_scans));
    v1::SendScansResponse response;
    response.set_offset(stream.senders().at(sender_).offset());
    response.set_late_scans(stream.senders().at(sender_).late_scans());
    *response.mutable_status() = DescribeStream(stream);
    return response;
  }

 private:
  absl::Status RefreshOptions(const StreamRecord& stream) {
    if (stream.options().serial() == options_serial_) return absl::OkStatus();
    options_.Clear();
    absl::Status read = ParsePiece(store_, stream.options(), options_);
    if (absl::IsNotFound(read))
      return absl::UnavailableError("the feed's options have just changed");
    options_serial_ = read.ok() ? stream.options().serial() : 0;
    return read;
  }

  absl::Status CheckNewStream() {
    HINDSIGHT_ASSIGN_OR_RETURN(const std::int64_t windows, resources_.backend.CountWindows(feed_));
    if (windows > 0) {
      return absl::FailedPreconditionError(absl::StrCat(
          "feed: \"", feed_.name, "\" is a feed of windows; stream into one of another name"));
    }
    HINDSIGHT_ASSIGN_OR_RETURN(const auto streams, store_.ListStreams({.owner = feed_.owner}));
    const std::int64_t limit = resources_.limits.max_streamed_feeds;
    const auto is_streamed = [](const StreamRecord& stream) { return stream.status().streamed(); };
    if (std::ranges::count_if(streams, is_streamed) < limit) return absl::OkStatus();
    return absl::ResourceExhaustedError(absl::StrCat("too many streamed feeds: the limit is ",
                                                     limit, " (--max-streamed-feeds); reset one"));
  }

  // Withholding the answer is what pushes back on the sender.
  absl::Status AwaitRoomInBacklog(StreamRecord& stream) {
    const auto full = [&] { return AreFull(stream.backlog(), resources_.limits.max_backlog); };
    if (!full()) return absl::OkStatus();
    resources_.metrics.held_senders.Increment();
    const absl::Cleanup release = [&] { resources_.metrics.held_senders.Decrement(); };
    while (full()) {
      if (!stream.status().error().empty()) {
        return Busy("the feed's backlog is full, and its steps fail: " + stream.status().error());
      }
      changes_.Wait(std::chrono::milliseconds(200));
      HINDSIGHT_RETURN_IF_ERROR(call_.CheckAlive());
      HINDSIGHT_ASSIGN_OR_RETURN(stream, store_.GetStream(feed_));
    }
    return absl::OkStatus();
  }

  const Call& call_;
  Resources& resources_;
  StreamStore& store_;
  const Key feed_;
  const std::string sender_;
  Subscription changes_;
  v1::Options options_;  // The feed's.
  std::int64_t options_serial_ = 0;
  bool begun_ = false;
};

}  // namespace

absl::Status SendScans(const Call& call, RequestReader& requests,
                       Writer<v1::SendScansResponse>& writer) {
  std::optional<ScanReceiver> receiver;
  for (proto::Scratch<v1::SendScansRequest> request;; request.Reset()) {
    HINDSIGHT_ASSIGN_OR_RETURN(const bool received, requests.Read(*request));
    if (!received) return absl::OkStatus();
    if (receiver) {
      request->clear_options();
      request->clear_lag();
    } else {
      HINDSIGHT_ASSIGN_OR_RETURN(Key feed, call.KeyOf(request->feed(), "feed"));
      HINDSIGHT_RETURN_IF_ERROR(CheckName(request->sender(), "sender"));
      Log(LogLevel::kInfo, "sender connected",
          {{"feed", feed.name}, {"sender", request->sender()}, {"caller", feed.owner}});
      receiver.emplace(call, std::move(feed), request->sender());
    }
    HINDSIGHT_ASSIGN_OR_RETURN(const v1::SendScansResponse response, receiver->Receive(*request));
    HINDSIGHT_RETURN_IF_ERROR(Send(writer, response));
  }
}

}  // namespace hindsight::server::handlers
