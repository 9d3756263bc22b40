#include "server/workers/worker_pool.h"

#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "server/backend/lifecycle.h"
#include "server/telemetry/log.h"

namespace hindsight::server {
namespace {

constexpr std::chrono::milliseconds kPollInterval(250);

// A crash takes every running window with it. One that has been through this many runs alone, so
// that only the guilty window reaches its limit.
constexpr int kSuspectInterruptions = 2;

// Where there are more threads than cores, a caller's further windows give way to other callers'
// first. On Linux, niceness belongs to a thread and those it starts, and cannot be taken back.
Update GivingWay(const std::function<Update()>& execute) {
  constexpr int kNiceness = 10;
  Update update;
  std::jthread([&] {
    [[maybe_unused]] const int ignored = nice(kNiceness);
    update = execute();
  }).join();
  return update;
}

}  // namespace

WorkerPool::WorkerPool(Backend& backend, WorkerOptions options, double max_run_seconds,
                       Metrics& metrics)
    : backend_(backend),
      options_(std::move(options)),
      metrics_(metrics),
      seats_(options_.workers, options_.threads),
      context_{backend, options_, max_run_seconds, seats_},
      dispatcher_([this](const std::stop_token& stop) { Dispatch(stop); }) {}

void WorkerPool::RequestStop() {
  dispatcher_.request_stop();
  WakeDispatcher();
}

void WorkerPool::HoldBack(std::set<std::string> callers) {
  const std::lock_guard lock(held_back_mutex_);
  held_back_ = std::move(callers);
}

void WorkerPool::Dispatch(const std::stop_token& stop) {
  Subscription queue(backend_.changes(), Changes::QueueTopic());
  while (!stop.stop_requested()) {
    std::erase_if(jobs_, [](const Job& job) { return job.done.load(); });
    std::unique_ptr<Claim> claim = TakeIfRoom();
    if (!claim) {
      queue.Wait(kPollInterval);
      continue;
    }
    const bool suspect = claim->record().interruptions() >= kSuspectInterruptions;
    if (suspect) WaitUntilIdle(queue);
    Start(std::move(claim), stop);
    if (suspect) WaitUntilIdle(queue);
  }
  jobs_.clear();
}

std::unique_ptr<Claim> WorkerPool::TakeIfRoom() {
  // A job gives its seat up before it stores its result, so that no core waits for the disk.
  std::optional<Vacancy> vacancy = seats_.vacancy();
  if (!vacancy || std::ssize(jobs_) > 2 * options_.workers) return nullptr;
  {
    const std::lock_guard lock(held_back_mutex_);
    vacancy->excluded_callers.insert(held_back_.begin(), held_back_.end());
  }
  auto claim = backend_.Take(*vacancy);
  backend_.NoteIfDamaged(claim.status());
  const bool was_failing = std::exchange(queue_failing_, !claim.ok());
  if (claim.ok()) return *std::move(claim);
  if (!was_failing)
    Log(LogLevel::kError, "cannot take from the queue", {{"error", claim.status()}});
  return nullptr;
}

void WorkerPool::Start(std::unique_ptr<Claim> claim, const std::stop_token& stop) {
  metrics_.CountStart(claim->record());
  Log(LogLevel::kDebug, "window started",
      {{"window", claim->record().status().window_id()},
       {"interruptions", claim->record().interruptions()}});
  Seats::Seat& seat = seats_.Occupy(claim->record());
  Job& job = jobs_.emplace_back();
  job.thread = std::jthread([this, &job, &seat, stop, claim = std::move(claim)]() mutable {
    const auto execute = [&] { return Run(context_, *claim, seat, stop).Execute(); };
    Update update = seat.further && !seat.owner.empty() ? GivingWay(execute) : execute();
    seats_.Leave(seat);
    WakeDispatcher();
    Conclude(*claim, std::exchange(update, {}), stop);
    // The allocator would otherwise keep most of what a large window has used.
    if (claim->record().large()) malloc_trim(0);
    claim.reset();
    job.done = true;
    WakeDispatcher();
  });
}

void WorkerPool::WaitUntilIdle(Subscription& queue) {
  while (!std::ranges::all_of(jobs_, [](const Job& job) { return job.done.load(); })) {
    queue.Wait(kPollInterval);
  }
}

// A result that cannot be stored is kept and tried again: disks get cleared, and networks heal.
void WorkerPool::Conclude(Claim& claim, const Update& update, const std::stop_token& stop) {
  WindowRecord window = claim.record();
  const std::string& id = claim.record().status().window_id();
  absl::Status status = claim.Commit(update);
  if (!status.ok() && !absl::IsAborted(status)) {
    Log(LogLevel::kError, "result not stored; trying again", {{"window", id}, {"error", status}});
  }
  while (!status.ok() && !absl::IsAborted(status) && !stop.stop_requested()) {
    std::this_thread::sleep_for(2 * kPollInterval);
    status = claim.Commit(update);
  }
  if (!status.ok()) return;
  ApplyUpdate(update, window);
  const v1::WindowStatus& outcome = window.status();
  if (HasEnded(window)) metrics_.CountEnd(outcome);
  Log(outcome.state() == v1::WINDOW_STATE_FAILED ? LogLevel::kError : LogLevel::kInfo,
      HasEnded(window) ? "window ended" : "window handed back",
      {{"window", id},
       {"caller", window.owner()},
       {"state", v1::WindowState_Name(outcome.state())},
       {"tracks", outcome.track_count()},
       {"seconds", outcome.progress().seconds()},
       {"error", outcome.error()}});
}

}  // namespace hindsight::server
