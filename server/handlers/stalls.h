// Ends the calls whose callers have stopped sending. A read that blocks has no deadline of its own.
#pragma once

#include <chrono>
#include <map>
#include <mutex>

#include "absl/functional/function_ref.h"
#include "grpcpp/server_context.h"

namespace hindsight::server {

class Stalls {
 public:
  // Runs `read`, and returns false if CancelOlderThan() has cut it off.
  bool Guard(grpc::ServerContext& call, absl::FunctionRef<void()> read);

  void CancelOlderThan(std::chrono::duration<double> age);

 private:
  std::mutex mutex_;
  std::map<grpc::ServerContext*, std::chrono::steady_clock::time_point> reading_since_;
};

}  // namespace hindsight::server
