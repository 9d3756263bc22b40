#include "client/library/retry.h"

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <random>
#include <thread>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "proto/status.h"

namespace hindsight {
namespace {

// The least pause that the server asks for, in seconds. Unset if waiting cannot help.
std::optional<double> LeastPause(const grpc::Status& status, const grpc::ClientContext& context) {
  // A server that shuts down cancels the calls that remain.
  if (status.error_code() == grpc::UNAVAILABLE || status.error_code() == grpc::CANCELLED) return 0;
  if (status.error_code() != grpc::RESOURCE_EXHAUSTED) return std::nullopt;
  const auto& trailers = context.GetServerTrailingMetadata();
  const auto hint = trailers.find(proto::kRetryAfterTrailer);
  int milliseconds = 0;
  if (hint == trailers.end() ||
      !absl::SimpleAtoi({hint->second.data(), hint->second.size()}, &milliseconds)) {
    return std::nullopt;
  }
  return milliseconds / 1e3;
}

}  // namespace

Retry::Retry(Connection& connection, std::function<bool()> should_stop)
    : connection_(connection), should_stop_(std::move(should_stop)) {}

void Retry::Reset() {
  connection_.MarkReached();
  outage_start_.reset();
  pause_ = kFirstPause;
}

std::optional<absl::Status> Retry::Settle(const grpc::Status& status,
                                          const grpc::ClientContext& context) {
  if (!status.ok() && Stopped()) return absl::CancelledError("stopped by the caller");
  const bool unavailable = status.error_code() == grpc::UNAVAILABLE;
  // A server whose storage is out of reach sends the hint, and deserves the longer patience.
  const bool hinted = context.GetServerTrailingMetadata().count(proto::kRetryAfterTrailer) > 0;
  if (!unavailable || hinted) connection_.MarkReached();
  const std::optional<double> least_pause = LeastPause(status, context);
  if (!least_pause) return proto::FromGrpc(status);

  const ClientOptions& options = connection_.options();
  const Clock::time_point now = Clock::now();
  if (!outage_start_) outage_start_ = now;
  const Seconds patience(connection_.reached() ? options.retry_seconds : options.connect_seconds);
  const Seconds left = patience - (now - *outage_start_);
  if (left <= Seconds::zero()) {
    if (!unavailable) return proto::FromGrpc(status);
    return absl::UnavailableError(absl::StrCat("the server at ", options.address,
                                               " is unavailable: ", status.error_message()));
  }

  // Jitter keeps the clients of a restarted server from all coming back at once.
  std::random_device entropy;
  const double jitter = std::uniform_real_distribution(1.0, 1.5)(entropy);
  const Seconds pause = std::min(left, std::max(pause_, Seconds(*least_pause)) * jitter);
  pause_ = std::min(2 * pause_, kLongestPause);
  while (Clock::now() - now < pause) {
    if (Stopped()) return absl::CancelledError("stopped by the caller");
    const auto until =
        std::chrono::system_clock::now() +
        std::chrono::duration_cast<std::chrono::microseconds>(std::min(pause, kFirstPause));
    // Unless a thread waits on it, gRPC looks at a new connection only every five seconds.
    connection_.channel()->WaitForConnected(until);
    std::this_thread::sleep_until(until);
  }
  return std::nullopt;
}

std::jthread CancelOnceTrue(const std::function<bool()>& should_stop,
                            grpc::ClientContext& context) {
  if (!should_stop) return {};
  return std::jthread([&](const std::stop_token& done) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any sleeper;
    while (!done.stop_requested()) {
      if (should_stop()) return context.TryCancel();
      sleeper.wait_for(lock, done, std::chrono::milliseconds(20), [] { return false; });
    }
  });
}

absl::Status Call(Connection& connection,
                  absl::FunctionRef<grpc::Status(grpc::ClientContext&)> attempt) {
  constexpr double kYearSeconds = 3e7;
  const std::chrono::milliseconds timeout(static_cast<std::int64_t>(
      1e3 * std::min(kYearSeconds, connection.options().timeout_seconds)));
  for (Retry retry(connection);;) {
    grpc::ClientContext context;
    connection.Authorize(context);
    context.set_deadline(std::chrono::system_clock::now() + timeout);
    if (auto outcome = retry.Settle(attempt(context), context)) return *std::move(outcome);
  }
}

}  // namespace hindsight
