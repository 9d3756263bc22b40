#include "proto/scratch.h"
#include "proto/status_macros.h"
#include "server/backend/lifecycle.h"
#include "server/handlers/handlers.h"
#include "server/handlers/intake.h"
#include "server/telemetry/log.h"

namespace hindsight::server::handlers {

namespace {

// While the queue is full, a new window is refused before its detections are read: retries would
// otherwise take the cores that could empty it. The back end still has the last word.
absl::Status RefuseIfStillFull(const Call& call, const std::string& window_id) {
  Resources& resources = call.resources;
  if (!resources.queue_was_full) return absl::OkStatus();
  HINDSIGHT_ASSIGN_OR_RETURN(const Usage usage, resources.backend.Measure());
  if (usage.queued_windows < resources.limits.max_queue / 2) resources.queue_was_full = false;
  if (usage.queued_windows < resources.limits.max_queue) return absl::OkStatus();
  const bool repeated = !window_id.empty() && resources.backend.Get({call.owner, window_id}).ok();
  return repeated ? absl::OkStatus() : QueueFull(resources.limits.max_queue);
}

absl::Status Accept(const Call& call, Intake& intake, v1::WindowStatus& response) {
  HINDSIGHT_ASSIGN_OR_RETURN(const Submission submission, intake.Finish(call.owner));
  const absl::StatusOr<WindowRecord> window =
      call.resources.backend.Submit(submission, call.resources.limits.max_queue);
  if (IsBusy(window.status())) call.resources.queue_was_full = true;
  if (!window.ok()) return window.status();
  response = window->status();
  Log(LogLevel::kInfo, "window accepted",
      {{"window", response.window_id()},
       {"caller", call.owner},
       {"feed", response.feed()},
       {"detections", response.detection_count()}});
  return absl::OkStatus();
}

absl::Status CheckLaterPart(const v1::UploadWindowRequest& part, v1::Frame frame) {
  if (part.has_options() || !part.window_id().empty() || !part.feed().empty()) {
    return absl::InvalidArgumentError(
        "options, window_id and feed are allowed in the first message only");
  }
  const v1::Frame stated = part.window().frame();
  if (stated != v1::FRAME_UNSPECIFIED && stated != frame) {
    return absl::InvalidArgumentError("window.frame: differs from the first message's");
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status SubmitWindow(const Call& call, const v1::SubmitWindowRequest& request,
                          v1::WindowStatus& response) {
  Intake intake(call.resources.limits, call.resources.upload_bytes);
  HINDSIGHT_RETURN_IF_ERROR(intake.Begin(request.window_id(), request.feed(), request.options()));
  HINDSIGHT_RETURN_IF_ERROR(RefuseIfStillFull(call, request.window_id()));
  HINDSIGHT_RETURN_IF_ERROR(intake.Add(request.window(), /*continues_scan=*/false));
  return Accept(call, intake, response);
}

absl::Status UploadWindow(const Call& call, grpc::ServerReader<v1::UploadWindowRequest>& requests,
                          v1::WindowStatus& response) {
  Intake intake(call.resources.limits, call.resources.upload_bytes);
  std::optional<v1::Frame> frame;
  for (proto::Scratch<v1::UploadWindowRequest> part; requests.Read(part.get()); part.Reset()) {
    if (frame) {
      HINDSIGHT_RETURN_IF_ERROR(CheckLaterPart(*part, *frame));
    } else {
      HINDSIGHT_RETURN_IF_ERROR(intake.Begin(part->window_id(), part->feed(), part->options()));
      HINDSIGHT_RETURN_IF_ERROR(RefuseIfStillFull(call, part->window_id()));
      frame = std::max(part->window().frame(), v1::FRAME_CARTESIAN);
    }
    HINDSIGHT_RETURN_IF_ERROR(intake.Add(part->window(), part->continues_scan()));
    if (!part->last()) continue;
    if (requests.Read(part.get())) {
      return absl::InvalidArgumentError("last: set on a message that is not the last");
    }
    return Accept(call, intake, response);
  }
  return absl::InvalidArgumentError("last: the upload ended without it, so nothing was stored");
}

}  // namespace hindsight::server::handlers
