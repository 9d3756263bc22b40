#include "server/handlers/intake.h"

#include <algorithm>

#include "hindsight/smooth.h"
#include "proto/convert.h"
#include "proto/fields.h"
#include "proto/transport.h"
#include "server/access/sha256.h"
#include "server/backend/encoding.h"
#include "server/backend/lifecycle.h"
#include "server/handlers/call.h"

namespace hindsight::server {
namespace {

template <typename Number>
absl::Status CheckLimit(Number value, Number limit, const char* field, const char* unit_and_flag) {
  if (!(value > limit)) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrCat(field, ": above the server's limit of ", limit, " ", unit_and_flag));
}

// Numbers the detections as the smoother would, and returns the size of a track point's position.
int NumberAndMeasure(Window& window) {
  std::int64_t next_id = 0;
  std::size_t dimensions = window.frame == Frame::kImage ? 4 : 2;
  for (Scan& scan : window.scans) {
    for (Detection& detection : scan.detections) {
      if (!detection.id) detection.id = next_id++;
      dimensions = std::max(dimensions, detection.values.size());
    }
  }
  return static_cast<int>(dimensions);
}

std::int64_t CountDetectionsIn(const v1::Window& part) {
  std::int64_t detections = 0;
  for (const v1::Scan& scan : part.scans()) detections += scan.detections_size();
  return detections;
}

// A track point's position, velocity and covariance, and its time, id and link.
constexpr std::int64_t PointBytes(std::int64_t dimensions) {
  const std::int64_t state = 2 * dimensions;
  return 8 * (state + state * state) + 48;
}

// As if every detection became a track point. Points without one can make a result larger still.
std::int64_t ExpectedResultBytes(const Window& window, int dimensions) {
  std::int64_t bytes = 0;
  for (const Scan& scan : window.scans) {
    bytes += std::ssize(scan.detections) * (PointBytes(dimensions) + std::ssize(scan.time_label));
  }
  return bytes;
}

}  // namespace

absl::Status CheckOptionLimits(const v1::Options& options, const Limits& limits) {
  HINDSIGHT_RETURN_IF_ERROR(
      CheckLimit(options.model().ByteSizeLong(), kMaxModelBytes, "options.model", "bytes"));
  return CheckLimit(options.time_limit_seconds(), limits.max_run_seconds,
                    "options.time_limit_seconds", "s (--max-run-time)");
}

absl::Status CheckScanLabels(const Window& window) {
  for (std::size_t index = 0; index < window.scans.size(); ++index) {
    const Scan& scan = window.scans[index];
    if (std::max(scan.sensor.size(), scan.time_label.size()) <= kMaxLabelBytes) continue;
    return absl::InvalidArgumentError(absl::StrCat(
        "window.scans[", index, "].", scan.sensor.size() > kMaxLabelBytes ? "sensor" : "time_label",
        ": must be at most ", kMaxLabelBytes, " bytes long"));
  }
  return absl::OkStatus();
}

std::int64_t LeastCharge(const v1::Window& first_part) {
  return kWindowOverheadBytes + CountDetectionsIn(first_part) * PointBytes(2);
}

absl::Status Intake::Begin(const std::string& window_id, const std::string& feed,
                           const v1::Options& options) {
  status_.set_window_id(window_id.empty() ? proto::NewWindowId() : window_id);
  status_.set_feed(feed);
  HINDSIGHT_RETURN_IF_ERROR(CheckName(status_.window_id(), "window_id"));
  if (!feed.empty()) HINDSIGHT_RETURN_IF_ERROR(CheckName(feed, "feed"));
  HINDSIGHT_RETURN_IF_ERROR(CheckOptionLimits(options, limits_));
  bytes_ = static_cast<std::int64_t>(options.ByteSizeLong());
  if (!memory_.Grow(2 * bytes_)) return UploadsBusy(limits_, caller_);
  return proto::Read(options, options_);
}

absl::Status Intake::Add(const v1::Window& part, bool continues_scan) {
  const auto bytes = static_cast<std::int64_t>(part.ByteSizeLong());
  const std::int64_t scans = std::max(0, part.scans_size() - static_cast<int>(continues_scan));
  const std::int64_t detections = CountDetectionsIn(part);
  bytes_ += bytes;
  status_.set_scan_count(status_.scan_count() + scans);
  status_.set_detection_count(status_.detection_count() + detections);
  HINDSIGHT_RETURN_IF_ERROR(CheckLimit(status_.detection_count(), limits_.max_detections, "window",
                                       "detections (--max-detections)"));
  HINDSIGHT_RETURN_IF_ERROR(
      CheckLimit(status_.scan_count(), limits_.max_scans, "window", "scans (--max-scans)"));
  HINDSIGHT_RETURN_IF_ERROR(CheckLimit(bytes_, limits_.max_bytes, "window", "bytes (--max-bytes)"));
  // Labels and embeddings are among the bytes: once in the window, and once encoded.
  if (!memory_.Grow(2 * bytes + scans * sizeof(Scan) + detections * sizeof(Detection))) {
    return UploadsBusy(limits_, caller_);
  }
  return proto::Append(part, continues_scan, window_);
}

absl::StatusOr<Submission> Intake::Finish() {
  HINDSIGHT_RETURN_IF_ERROR(CheckScanLabels(window_));
  HINDSIGHT_RETURN_IF_ERROR(Validate(window_, options_));
  Submission submission;
  WindowRecord& record = submission.record;
  record.set_dimensions(NumberAndMeasure(window_));
  submission.parts = EncodeInput(window_, options_);
  record.set_owner(caller_.owner);
  record.set_expected_result_bytes(ExpectedResultBytes(window_, record.dimensions()));
  record.set_fingerprint(Sha256(submission.parts));
  record.set_input_parts(std::ssize(submission.parts));
  record.set_frame(proto::WriteEnum<v1::Frame>(window_.frame));
  record.set_large(std::max(status_.detection_count(), status_.scan_count()) >
                   limits_.large_window);
  status_.set_state(v1::WINDOW_STATE_QUEUED);
  *status_.mutable_create_time() = Now();
  *record.mutable_status() = status_;
  window_ = {};
  return submission;
}

}  // namespace hindsight::server
