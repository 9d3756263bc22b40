// Takes a request along the server's path to its result.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include "hindsight/feed.h"
#include "hindsight/smooth.h"
#include "proto/status_macros.h"
#include "server/backend/encoding.h"
#include "server/handlers/intake.h"
#include "server/handlers/parsed_size.h"
#include "server/workers/resume.h"

namespace hindsight::testing {

inline absl::Status CheckResult(const Result& result, std::int64_t detections) {
  const auto finite = [](const auto& values) {
    return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
  };
  if (!std::isfinite(result.log_gain)) return absl::InternalError("the log gain is not finite");
  std::vector<std::int64_t> used = result.false_alarms;
  for (const Track& track : result.tracks) {
    for (const TrackPoint& point : track.points) {
      if (point.detection) used.push_back(*point.detection);
      used.insert(used.end(), point.other_detections.begin(), point.other_detections.end());
      if (!finite(point.position) || !finite(point.velocity) || !finite(point.covariance)) {
        return absl::InternalError("a track point is not finite");
      }
    }
  }
  std::ranges::sort(used);
  if (std::ssize(used) == detections && std::ranges::adjacent_find(used) == used.end())
    return absl::OkStatus();
  return absl::InternalError("the detections are not each used once");
}

inline absl::Status RunStored(const server::Submission& submission) {
  server::Input input;
  for (const std::string& bytes : submission.parts) {
    HINDSIGHT_RETURN_IF_ERROR(server::DecodeInputPart(bytes, input));
  }
  input.options.threads = 1;
  input.options.time_limit_seconds = std::min(0.2, input.options.time_limit_seconds.value_or(1));
  HINDSIGHT_ASSIGN_OR_RETURN(Result result, Smooth(input.window, input.options));
  server::EncodeFeedState(ContinueFeed(ContinueFeed({}, result), result));
  Result sent;
  for (const std::string& bytes : server::EncodeResult(result).pages) {
    HINDSIGHT_RETURN_IF_ERROR(server::DecodeResultPage(bytes, sent));
  }
  HINDSIGHT_RETURN_IF_ERROR(CheckResult(sent, submission.record.status().detection_count()));
  // A restart must be able to go on from whatever a run has stored.
  return Validate(input.window, server::ResumedOptions(input.window, input.options, sent, {}));
}

// True if the request gave a sound result, and false if it was refused. An error is a fault.
inline absl::StatusOr<bool> TryRequest(const v1::SubmitWindowRequest& request) {
  if (!server::ParsedSize(request.SerializeAsString(), *request.GetDescriptor(),
                          server::kMaxParsedBytes)) {
    return absl::InternalError("a well-formed request is taken for a malformed one");
  }
  const server::Limits limits;
  server::Quota memory(limits.max_upload_bytes);
  server::Quota::Lease lease(memory, {});
  server::Intake intake(limits, {}, lease);
  if (!intake.Begin("id", "", request.options()).ok() || !intake.Add(request.window(), false).ok())
    return false;
  const absl::StatusOr<server::Submission> submission = intake.Finish();
  if (!submission.ok()) return false;
  HINDSIGHT_RETURN_IF_ERROR(RunStored(*submission));
  return true;
}

}  // namespace hindsight::testing
