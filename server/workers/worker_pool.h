// Takes windows from the queue whenever there is room, and runs each on a thread of its own.
#pragma once

#include <atomic>
#include <list>
#include <memory>
#include <mutex>
#include <set>
#include <string>
#include <thread>

#include "server/backend/backend.h"
#include "server/telemetry/metrics.h"
#include "server/workers/run.h"
#include "server/workers/seats.h"
#include "server/workers/worker_options.h"

namespace hindsight::server {

// Destruction stops the runs, and waits until each has handed its window back with a checkpoint.
class WorkerPool {
 public:
  WorkerPool(Backend& backend, WorkerOptions options, double max_run_seconds, Metrics& metrics);
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;
  ~WorkerPool() { RequestStop(); }

  void RequestStop();

  // No window of these callers starts until a later call leaves them out.
  void HoldBack(std::set<std::string> callers);

  int running() const { return seats_.occupied(); }

 private:
  struct Job {
    std::atomic<bool> done = false;
    std::jthread thread;
  };

  void Dispatch(const std::stop_token& stop);
  std::unique_ptr<Claim> TakeIfRoom();
  void Start(std::unique_ptr<Claim> claim, const std::stop_token& stop);
  void WaitUntilIdle(Subscription& queue);
  void Conclude(Claim& claim, const Update& update, const std::stop_token& stop);
  void WakeDispatcher() { backend_.changes().Notify(Changes::QueueTopic()); }

  Backend& backend_;
  const WorkerOptions options_;
  Metrics& metrics_;
  Seats seats_;
  const RunContext context_;

  std::mutex held_back_mutex_;
  std::set<std::string> held_back_;

  // Touched by the dispatcher alone.
  std::list<Job> jobs_;
  bool queue_failing_ = false;

  std::jthread dispatcher_;  // Last, so that it ends first.
};

}  // namespace hindsight::server
