#include "server/streams/stream_pool.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "proto/status_macros.h"
#include "proto/transport.h"
#include "server/streams/step.h"
#include "server/telemetry/log.h"

namespace hindsight::server {
namespace {

// Steps start this many of their own lengths apart, or this many seconds if that is less. The scans
// in between share one step, which costs hardly more than a step for each.
constexpr double kStepSpacingInSteps = 20;
constexpr double kLongestStepSpacing = 0.3;

constexpr double kSecondsAfterFailedStep = 1;

// Another server's stream is taken over once it has waited this long, and this many steps' lengths.
constexpr double kTakeoverSeconds = 1;
constexpr double kTakeoverInSteps = 4;
constexpr double kLongestTakeoverSeconds = 600;

}  // namespace

StreamPool::StreamPool(Backend& backend, WorkerOptions options, double max_run_seconds,
                       Metrics& metrics)
    : backend_(backend),
      options_(std::move(options)),
      max_run_seconds_(max_run_seconds),
      metrics_(metrics),
      name_(proto::NewWindowId()),
      dispatcher_([this](const std::stop_token& stop) { Dispatch(stop); }) {}

void StreamPool::RequestStop() {
  dispatcher_.request_stop();
  backend_.changes().Notify(Changes::AllStreamsTopic());
}

void StreamPool::Dispatch(const std::stop_token& stop) {
  Subscription changes(backend_.changes(), Changes::AllStreamsTopic());
  while (!stop.stop_requested() && options_.workers > 0) {
    const Time next = StartDueSteps(stop);
    changes.Wait(std::chrono::ceil<std::chrono::milliseconds>(next - Clock::now()));
  }
  turns_.clear();
}

StreamPool::Time StreamPool::StartDueSteps(const std::stop_token& stop) {
  const Time now = Clock::now();
  Time next = now + Seconds(1);
  // Counted before the records are read, so that none is older than its stream's last step here.
  std::set<Key> busy;
  for (const auto& [feed, turn] : turns_) {
    if (turn.running) busy.insert(feed);
  }
  int vacancies = options_.workers - static_cast<int>(busy.size());
  if (vacancies <= 0) return next;
  auto due = backend_.streams().ListStreams({.only_due = true, .may_lag = true});
  if (!due.ok()) return next;

  std::vector<std::pair<StreamRecord*, Turn*>> ready;
  for (StreamRecord& stream : *due) {
    if (!busy.insert(KeyOfStream(stream)).second) continue;
    Turn& turn = turns_[KeyOfStream(stream)];
    if (std::exchange(turn.step, stream.step()) != stream.step()) turn.due_since = now;
    const Time earliest = EarliestStart(stream, turn);
    if (earliest <= now) ready.emplace_back(&stream, &turn);
    if (earliest > now) next = std::min(next, earliest);
  }
  std::erase_if(turns_, [&](const auto& entry) {
    return !busy.contains(entry.first) && now > entry.second.started + entry.second.rest;
  });
  // Callers take turns, and so do each caller's streams.
  for (; vacancies > 0 && !ready.empty(); --vacancies) {
    const auto first = std::ranges::min_element(ready, {}, [&](const auto& entry) {
      return std::pair(callers_served_[entry.first->owner()], entry.second->due_since);
    });
    callers_served_[first->first->owner()] = Clock::now();
    Start(std::move(*first->first), *first->second, stop);
    ready.erase(first);
  }
  return next;
}

// A stream whose steps keep killing servers is tried ever more seldom, and loses nothing.
StreamPool::Time StreamPool::EarliestStart(const StreamRecord& stream, const Turn& turn) const {
  if (stream.stepper() == name_ || stream.stepper().empty()) {
    const bool hurry = stream.status().closed() && !turn.failed;
    return hurry ? turn.due_since : turn.started + turn.rest;
  }
  double wait = 0;
  if (backend_.streams().IsShared()) {
    wait = std::ldexp(kTakeoverSeconds + kTakeoverInSteps * stream.step_seconds(),
                      std::max(0, stream.attempts() - 1));
  } else if (stream.attempts() >= options_.max_attempts) {
    wait = std::ldexp(1, stream.attempts() - options_.max_attempts);
  }
  return turn.due_since + Seconds(std::min(wait, kLongestTakeoverSeconds));
}

void StreamPool::Start(StreamRecord stream, Turn& turn, const std::stop_token& stop) {
  turn.started = Clock::now();
  turn.running = true;
  turn.job = std::jthread([this, &turn, stop, stream = std::move(stream)]() mutable {
    const Key feed = KeyOfStream(stream);
    const absl::Status status = TakeOverAndStep(std::move(stream), stop);
    const Seconds took = Clock::now() - turn.started;
    turn.failed = !status.ok() && !absl::IsAborted(status);
    if (status.ok()) metrics_.step_seconds.Observe(took.count());
    if (turn.failed) ReportFailure(feed, status);
    turn.rest = turn.failed ? 2 * took + Seconds(kSecondsAfterFailedStep)
                            : std::min(kStepSpacingInSteps * took, Seconds(kLongestStepSpacing));
    turn.running = false;
    backend_.changes().Notify(Changes::AllStreamsTopic());
  });
}

absl::Status StreamPool::TakeOverAndStep(StreamRecord stream, const std::stop_token& stop) {
  StreamStore& store = backend_.streams();
  if (stream.stepper() != name_) {
    const std::int64_t seen = stream.step();
    const auto take_over = [&](StreamRecord& stored, PieceEditor&) -> absl::StatusOr<bool> {
      if (stored.step() != seen) return absl::AbortedError("the stream has moved on");
      stored.set_step(seen + 1);
      stored.set_stepper(name_);
      stored.set_attempts(stored.attempts() + 1);
      return true;
    };
    HINDSIGHT_ASSIGN_OR_RETURN(
        stream, store.EditStream(KeyOfStream(stream), StreamStore::Room::kTakes, take_over));
  }
  return StepStream({store, options_, max_run_seconds_, stop}, stream);
}

void StreamPool::ReportFailure(const Key& feed, const absl::Status& failure) {
  backend_.NoteIfDamaged(failure);
  metrics_.failed_steps.Increment();
  // Storage that is out of reach is no fault of the feed's.
  if (absl::IsUnavailable(failure)) return;
  const std::string error(failure.message());
  bool is_news = true;
  const auto note = [&](StreamRecord& stream, PieceEditor&) {
    is_news = IsDueForStep(stream) && stream.status().error() != error;
    stream.mutable_status()->set_error(error);
    return is_news;
  };
  backend_.streams().EditStream(feed, StreamStore::Room::kFrees, note).IgnoreError();
  if (!is_news) return;
  Log(LogLevel::kError, "step failed; trying again",
      {{"feed", feed.name}, {"caller", feed.owner}, {"error", failure}});
}

}  // namespace hindsight::server
