// Steps the streams that are due, each on a thread of its own. Steps are short and someone waits
// for each, so they run beside the windows and not in their queue.
#pragma once

#include <atomic>
#include <chrono>
#include <map>
#include <string>
#include <thread>

#include "server/backend/backend.h"
#include "server/telemetry/metrics.h"
#include "server/workers/worker_options.h"

namespace hindsight::server {

// A stream stays with one server until that leaves it waiting; another then takes it over. Only one
// step from any state can be stored, so a takeover is safe even if the first server lives.
class StreamPool {
 public:
  StreamPool(Backend& backend, WorkerOptions options, double max_run_seconds, Metrics& metrics);
  StreamPool(const StreamPool&) = delete;
  StreamPool& operator=(const StreamPool&) = delete;
  ~StreamPool() { RequestStop(); }

  void RequestStop();

 private:
  using Clock = std::chrono::steady_clock;
  using Seconds = std::chrono::duration<double>;
  using Time = std::chrono::time_point<Clock, Seconds>;

  // What this server knows of a stream that has lately been due.
  struct Turn {
    std::int64_t step = -1;
    Time due_since;
    Time started;
    Seconds rest{0};  // From `started`. The job sets both of these.
    bool failed = false;
    std::atomic<bool> running = false;
    std::jthread job;
  };

  void Dispatch(const std::stop_token& stop);

  // Returns when to look again, unless something changes first.
  Time StartDueSteps(const std::stop_token& stop);
  Time EarliestStart(const StreamRecord& stream, const Turn& turn) const;
  void Start(StreamRecord stream, Turn& turn, const std::stop_token& stop);
  absl::Status TakeOverAndStep(StreamRecord stream, const std::stop_token& stop);
  void ReportFailure(const Key& feed, const absl::Status& failure);

  Backend& backend_;
  const WorkerOptions options_;
  const double max_run_seconds_;
  Metrics& metrics_;
  const std::string name_;

  // Touched by the dispatcher alone.
  std::map<Key, Turn> turns_;
  std::map<std::string, Time> callers_served_;

  std::jthread dispatcher_;  // Last, so that it ends first.
};

}  // namespace hindsight::server
