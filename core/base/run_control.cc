#include "core/base/run_control.h"

#include <algorithm>
#include <cmath>

#include "core/base/cores.h"

namespace hindsight::internal {
namespace {

constexpr double kPollSeconds = 0.001;
constexpr double kReportSeconds = 0.05;
constexpr double kLeastSnapshotSpacing = 0.05;
constexpr double kSnapshotSpacingOverCost = 20;
constexpr std::size_t kMostHistorySamples = 400;

}  // namespace

RunControl::RunControl(const Options& options, Observer* observer)
    : observer_(observer),
      time_limit_(options.time_limit_seconds.value_or(kDefaultTimeLimitSeconds)),
      phase_time_limit_(time_limit_),
      max_iterations_(options.max_iterations.value_or(std::numeric_limits<std::int64_t>::max())),
      max_threads_(options.threads > 0 ? options.threads : CountCores()),
      threads_(observer == nullptr ? max_threads_
                                   : std::clamp(observer->AvailableThreads(), 1, max_threads_)) {}

double RunControl::Seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void RunControl::Poll(double now) {
  if (observer_ != nullptr && std::this_thread::get_id() == owner_ && now >= next_poll_ &&
      !cancelled_) {
    next_poll_ = now + kPollSeconds;
    cancelled_ = observer_->ShouldStop();
    threads_ = std::clamp(observer_->AvailableThreads(), 1, max_threads_);
    if (now >= next_report_) {
      next_report_ = now + kReportSeconds;
      progress_.seconds = now;
      progress_.fraction_done = std::clamp(now / time_limit_, progress_.fraction_done, 1.0);
      observer_->OnProgress(progress_);
    }
  }
}

bool RunControl::IsOver() {
  const double now = Seconds();
  Poll(now);
  return cancelled_ || now >= time_limit_;
}

bool RunControl::Interrupted() {
  if (interrupted_ || ThreadTeam::Abandoned()) return true;
  const double now = Seconds();
  Poll(now);
  const double writing = writing_seconds_ + seconds_per_tracked_ * tracked_;
  if (cancelled_ || now >= std::min(phase_time_limit_, time_limit_ - writing)) interrupted_ = true;
  return interrupted_;
}

void RunControl::SetWritingCost(double fixed_seconds, double seconds_per_tracked_detection) {
  writing_seconds_ = fixed_seconds;
  seconds_per_tracked_ = seconds_per_tracked_detection;
}

void RunControl::BeginPhase(Phase phase, double fraction_at_end, double share_of_time) {
  const double now = Seconds();
  progress_.phase = phase;
  phase_start_fraction_ = progress_.fraction_done;
  phase_end_fraction_ = fraction_at_end;
  phase_time_limit_ = now + share_of_time * (time_limit_ - now);
  interrupted_ = cancelled_.load();
}

void RunControl::CountIterations(std::int64_t count) {
  if (progress_.phase == Phase::kSearching) progress_.iterations += count;
}

std::int64_t RunControl::iterations_left() const {
  return progress_.phase == Phase::kSearching ? max_iterations_ - progress_.iterations
                                              : std::numeric_limits<std::int64_t>::max();
}

void RunControl::ReportFraction(double fraction_of_phase) {
  const double fraction = std::lerp(phase_start_fraction_, phase_end_fraction_, fraction_of_phase);
  progress_.fraction_done = std::clamp(fraction, progress_.fraction_done, 1.0);
}

void RunControl::ReportChain(double temperature, double acceptance_rate) {
  // Estimation may run several chains at once.
  if (progress_.phase != Phase::kSearching) return;
  progress_.temperature = temperature;
  progress_.acceptance_rate = acceptance_rate;
}

void RunControl::SnapshotWith(std::function<Result(const Paths&)> describe, double least_gain) {
  describe_ = std::move(describe);
  published_gain_ = least_gain;
  next_snapshot_ = 0;
}

void RunControl::Record(double log_gain) {
  offered_gain_ = progress_.best_log_gain = log_gain;
  if (history_.size() == kMostHistorySamples) {
    for (std::size_t i = 0; i < kMostHistorySamples / 2; ++i) history_[i] = history_[2 * i + 1];
    history_.resize(kMostHistorySamples / 2);
  }
  history_.push_back({Seconds(), log_gain});
}

bool RunControl::SnapshotIsDue() const {
  if (observer_ == nullptr || !observer_->WantsSnapshots() || interrupted_) return false;
  const double now = Seconds();
  const double cost = writing_seconds_ + seconds_per_tracked_ * tracked_;
  return now >= next_snapshot_ && now + 2 * cost < time_limit_;
}

void RunControl::Publish(Result snapshot, double began) {
  snapshot.summary = Summarise(StopReason::kRunning);
  observer_->OnSnapshot(std::move(snapshot));
  const double now = Seconds();
  next_snapshot_ = now + std::max(kLeastSnapshotSpacing, kSnapshotSpacingOverCost * (now - began));
}

void RunControl::OfferBest(double log_gain, absl::FunctionRef<Paths()> paths) {
  constexpr double kLeastImprovement = 1e-3;
  if (log_gain > offered_gain_ + kLeastImprovement) Record(log_gain);
  if (offered_gain_ <= published_gain_ + kLeastImprovement / 2 || !describe_ || !SnapshotIsDue())
    return;
  const double began = Seconds();
  Result snapshot = describe_(paths());
  published_gain_ = offered_gain_;
  if (!(snapshot.log_gain > last_snapshot_gain_)) return;
  last_snapshot_gain_ = snapshot.log_gain;
  Publish(std::move(snapshot), began);
}

void RunControl::OfferProvisional(absl::FunctionRef<Result()> describe) {
  if (!SnapshotIsDue()) return;
  const double began = Seconds();
  Result snapshot = describe();
  snapshot.provisional = true;
  Publish(std::move(snapshot), began);
}

void RunControl::ForEach(int count, int grain, ThreadTeam::Body body) {
  team_.ForEach(count, grain, threads_, body);
}

Summary RunControl::Summarise(StopReason unless_interrupted) const {
  StopReason reason = unless_interrupted;
  if (interrupted_ && reason != StopReason::kRunning) {
    reason = cancelled_ ? StopReason::kCancelled : StopReason::kTimeLimit;
  }
  return {reason, progress_.iterations, Seconds(), history_};
}

void ForEachPart(RunControl* run, int count, Index detections, ThreadTeam::Body body) {
  constexpr double kDetectionsEach = 150;
  const double each = kDetectionsEach * count / (detections + 1);
  if (run != nullptr) return run->ForEach(count, 1 + static_cast<int>(std::min(each, 1e6)), body);
  for (int item = 0; item < count; ++item) body(item, 0);
}

}  // namespace hindsight::internal
