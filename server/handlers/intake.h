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

// The server's own checks, beyond Validate().
absl::Status CheckOptionLimits(const v1::Options& options, const Limits& limits);
absl::Status CheckScanLabels(const Window& window);

// The least that a window which starts with this part will be charged.
std::int64_t LeastCharge(const v1::Window& first_part);

// Call Begin(), Add() for each part, and Finish(). Limits are checked as the parts arrive.
class Intake {
 public:
  // `memory` grows with the window.
  Intake(const Limits& limits, Caller caller, Quota::Lease& memory)
      : limits_(limits), caller_(std::move(caller)), memory_(memory) {}

  absl::Status Begin(const std::string& window_id, const std::string& feed,
                     const v1::Options& options);
  absl::Status Add(const v1::Window& part, bool continues_scan);
  absl::StatusOr<Submission> Finish();

 private:
  const Limits& limits_;
  const Caller caller_;
  Quota::Lease& memory_;
  v1::WindowStatus status_;
  std::int64_t bytes_ = 0;
  Options options_;
  Window window_;
};

}  // namespace hindsight::server
