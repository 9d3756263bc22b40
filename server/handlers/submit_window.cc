#include "proto/scratch.h"
#include "proto/status_macros.h"
#include "server/handlers/handlers.h"
#include "server/handlers/intake.h"
#include "server/telemetry/log.h"

namespace hindsight::server::handlers {

namespace {

Admission AdmissionFor(const Call& call) {
  return {call.resources.limits.max_queue, call.resources.retention, call.caller.share};
}

// A window that has no room is refused before it is checked and encoded: retries would otherwise
// take the cores that could empty the queue. The back end still has the last word.
template <typename Request>
absl::Status Begin(const Call& call, const Request& first, Intake& intake) {
  HINDSIGHT_RETURN_IF_ERROR(intake.Begin(first.window_id(), first.feed(), first.options()));
  Backend& backend = call.resources.backend;
  const Key key{call.caller.owner, first.window_id()};
  absl::Status room = backend.CheckRoom(key.owner, LeastCharge(first.window()), AdmissionFor(call));
  const bool repeated = !room.ok() && !key.name.empty() && backend.Get(key).ok();
  return repeated ? absl::OkStatus() : room;
}

absl::Status Accept(const Call& call, Intake& intake, v1::WindowStatus& response) {
  HINDSIGHT_ASSIGN_OR_RETURN(const Submission submission, intake.Finish());
  const absl::StatusOr<WindowRecord> window =
      call.resources.backend.Submit(submission, AdmissionFor(call));
  if (!window.ok()) return window.status();
  response = window->status();
  Log(LogLevel::kInfo, "window accepted",
      {{"window", response.window_id()},
       {"caller", call.caller.owner},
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
  Intake intake(call.resources.limits, call.caller, call.memory);
  HINDSIGHT_RETURN_IF_ERROR(Begin(call, request, intake));
  HINDSIGHT_RETURN_IF_ERROR(intake.Add(request.window(), /*continues_scan=*/false));
  return Accept(call, intake, response);
}

absl::Status UploadWindow(const Call& call, RequestReader& requests, v1::WindowStatus& response) {
  Intake intake(call.resources.limits, call.caller, call.memory);
  std::optional<v1::Frame> frame;
  for (proto::Scratch<v1::UploadWindowRequest> part;; part.Reset()) {
    HINDSIGHT_ASSIGN_OR_RETURN(const bool received, requests.Read(*part));
    if (!received) break;
    if (frame) {
      HINDSIGHT_RETURN_IF_ERROR(CheckLaterPart(*part, *frame));
    } else {
      HINDSIGHT_RETURN_IF_ERROR(Begin(call, *part, intake));
      frame = std::max(part->window().frame(), v1::FRAME_CARTESIAN);
    }
    HINDSIGHT_RETURN_IF_ERROR(intake.Add(part->window(), part->continues_scan()));
    if (!part->last()) continue;
    part.Reset();
    HINDSIGHT_ASSIGN_OR_RETURN(const bool more, requests.Read(*part));
    if (more) {
      return absl::InvalidArgumentError("last: set on a message that is not the last");
    }
    return Accept(call, intake, response);
  }
  return absl::InvalidArgumentError("last: the upload ended without it, so nothing was stored");
}

}  // namespace hindsight::server::handlers
