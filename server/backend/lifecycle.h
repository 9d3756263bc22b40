// The life of a window and the errors met on the way, written once for all back ends.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "google/protobuf/timestamp.pb.h"
#include "server/backend/claim.h"
#include "server/backend/records.pb.h"

namespace hindsight::server {

google::protobuf::Timestamp Now();

// Both count from 1970.
std::int64_t Micros(const google::protobuf::Timestamp& time);
std::int64_t MicrosAgo(double seconds);

bool HasEnded(const WindowRecord& window);

// A worker takes the window. If it was stored as running, its last worker has vanished.
void ApplyStart(WindowRecord& window);

void ApplyUpdate(const Update& update, WindowRecord& window);

// Ends a window at once unless it is `claimed`; its worker is then told to. Does nothing to one
// that has ended.
void ApplyCancel(bool claimed, WindowRecord& window);

// The answer to a submission whose id is taken: the window if it is the same, or ALREADY_EXISTS.
absl::StatusOr<WindowRecord> Resubmitted(const WindowRecord& submitted, WindowRecord stored);

// Tells the operator that retention has deleted a window before its age.
void LogEviction(const std::string& owner, const std::string& window_id);

absl::Status NoSuchWindow(const std::string& window_id);
absl::Status NoSuchFeed(const std::string& feed);

// RESOURCE_EXHAUSTED that waiting can lift, and the test for it.
absl::Status Busy(const std::string& message);
bool IsBusy(const absl::Status& status);

}  // namespace hindsight::server
