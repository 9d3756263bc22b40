// A run's budget, threads and line to its observer.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>

#include "core/base/thread_team.h"
#include "core/base/types.h"
#include "hindsight/observer.h"
#include "hindsight/options.h"

namespace hindsight::internal {

// For the thread that called Smooth(), except where a method says otherwise.
class RunControl {
 public:
  RunControl(const Options& options, Observer* observer);

  // Whether time is up, the observer has said stop, or the caller's own work is a speculation that
  // has been abandoned. Call it at least every millisecond or so. Safe on any thread.
  bool Interrupted();

  // Likewise for the items of a loop, where they are so quick that only some should read the clock.
  bool InterruptedAt(int item) { return interrupted_ || (item % 16 == 15 && Interrupted()); }

  // Whether the run was cancelled or its whole time is gone, so that even writing must hurry. Safe
  // on any thread.
  bool IsOver();

  // Ends the work early enough to write out a result with this many detections on tracks. Safe on
  // any thread.
  void ReserveTime(std::int64_t tracked_detections) { tracked_ = tracked_detections; }
  void SetWritingCost(double fixed_seconds, double seconds_per_tracked_detection);

  // Until the next phase, time is up once this share of what is left has gone.
  void BeginPhase(Phase phase, double fraction_at_end, double share_of_time = 1);

  // Only moves of the searching phase count against Options::max_iterations.
  void CountIterations(std::int64_t count);
  std::int64_t iterations_left() const;

  void ReportFraction(double fraction_of_phase);
  void ReportChain(double temperature, double acceptance_rate);

  // Tells of the best association so far. Call it regularly, whether or not that has changed:
  // `paths` is called only when a snapshot is both due and better than the last.
  void OfferBest(double log_gain, absl::FunctionRef<Paths()> paths);

  // Makes a snapshot under a model that is still being estimated, if one is due.
  void OfferProvisional(absl::FunctionRef<Result()> describe);

  // Sets how OfferBest() makes snapshots, and the log gain that they must beat.
  void SnapshotWith(std::function<Result(const Paths&)> describe, double least_gain);

  int max_threads() const { return max_threads_; }

  // Also from within another such loop.
  void ForEach(int count, int grain, ThreadTeam::Body body);

  // Side by side, if there is a thread to spare.
  void Both(absl::FunctionRef<void()> first, absl::FunctionRef<void()> second) {
    ForEach(2, 1, [&](int which, int) { (which == 0 ? first : second)(); });
  }

  // `unless_interrupted` is why the search says it stopped.
  Summary Summarise(StopReason unless_interrupted) const;

  double Seconds() const;

 private:
  void Poll(double now);
  void Record(double log_gain);
  bool SnapshotIsDue() const;
  void Publish(Result snapshot, double began);

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  Observer* observer_;
  double time_limit_;
  double phase_time_limit_;
  std::int64_t max_iterations_;
  int max_threads_;
  std::atomic<int> threads_;
  ThreadTeam team_;
  std::thread::id owner_ = std::this_thread::get_id();

  std::atomic<bool> interrupted_ = false;
  std::atomic<bool> cancelled_ = false;
  std::atomic<std::int64_t> tracked_ = 0;
  double writing_seconds_ = 0;
  double seconds_per_tracked_ = 0;

  Progress progress_;
  double phase_start_fraction_ = 0;
  double phase_end_fraction_ = 0;
  double next_poll_ = 0;
  double next_report_ = 0;

  std::function<Result(const Paths&)> describe_;
  double offered_gain_ = 0;
  double published_gain_ = 0;
  double last_snapshot_gain_ = 0;  // It leaves out the tracks that are not reported.
  double next_snapshot_ = 0;
  std::vector<GainSample> history_;
};

// For `count` items that hold this many detections in all. Without a `run` it takes one thread.
void ForEachPart(RunControl* run, int count, Index detections, ThreadTeam::Body body);

// Likewise for two tasks, each of which goes through this many detections.
inline void BothParts(RunControl* run, Index detections, absl::FunctionRef<void()> first,
                      absl::FunctionRef<void()> second) {
  ForEachPart(run, 2, detections, [&](int which, int) { (which == 0 ? first : second)(); });
}

}  // namespace hindsight::internal
