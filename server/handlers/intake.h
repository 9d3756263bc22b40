// Turns a request, whole or in parts, into what a back end stores.
#pragma once

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "hindsight/options.h"
#include "hindsight/window.h"
#include "server/backend/backend.h"
#include "server/handlers/limits.h"
#include "server/handlers/quota.h"

namespace hindsight::server {

// Call Begin(), Add() for each part, and Finish(). Limits are checked as the parts arrive.
class Intake {
 public:
  Intake(const Limits& limits, Quota& upload_bytes) : limits_(limits), memory_(upload_bytes) {}

  absl::Status Begin(const std::string& window_id, const std::string& feed,
                     const v1::Options& options);
  absl::Status Add(const v1::Window& part, bool continues_scan);
  absl::StatusOr<Submission> Finish(const std::string& owner);

 private:
  absl::Status CheckLabels() const;

  const Limits& limits_;
  Quota::Share memory_;
  v1::WindowStatus status_;
  std::int64_t bytes_ = 0;
  Options options_;
  Window window_;
};

}  // namespace hindsight::server
