// Tries again after failures that time can heal. Every call is safe to repeat, because a
// submission always carries an id.
#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <thread>

#include "absl/functional/function_ref.h"
#include "client/library/connection.h"

namespace hindsight {

class Retry {
 public:
  explicit Retry(Connection& connection, std::function<bool()> should_stop = nullptr);

  // Unset, after a pause, if the call should be made again. Otherwise its outcome.
  std::optional<absl::Status> Settle(const grpc::Status& status,
                                     const grpc::ClientContext& context);

  // The server has answered, so that a later failure starts a new outage.
  void Reset();

 private:
  using Clock = std::chrono::steady_clock;
  using Seconds = std::chrono::duration<double>;
  static constexpr Seconds kFirstPause{0.02};
  static constexpr Seconds kLongestPause{2};

  bool Stopped() const { return should_stop_ && should_stop_(); }

  Connection& connection_;
  std::function<bool()> should_stop_;
  std::optional<Clock::time_point> outage_start_;
  Seconds pause_ = kFirstPause;
};

// A read blocks, so another thread has to break it off. It ends with the object returned.
std::jthread CancelOnceTrue(const std::function<bool()>& should_stop, grpc::ClientContext& context);

// Makes a call that is not a watch, with a fresh context for each attempt.
absl::Status Call(Connection& connection,
                  absl::FunctionRef<grpc::Status(grpc::ClientContext&)> attempt);

}  // namespace hindsight
