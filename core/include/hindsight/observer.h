// Watches a run, and can stop it.
#pragma once

#include <cstdint>
#include <limits>

#include "hindsight/result.h"

namespace hindsight {

enum class Phase {
  kPreparing,
  kCalibrating,  // Estimating what the model leaves out.
  kSearching,
  kAssessing,  // Looking for rivals, to say which tracks to trust.
};

struct Progress {
  Phase phase = Phase::kPreparing;
  double fraction_done = 0;  // An estimate in [0, 1] that never falls.
  std::int64_t iterations = 0;
  double temperature = 0;
  double acceptance_rate = 0;
  double best_log_gain = 0;
  double seconds = 0;
};

// Every call comes from the thread that called Smooth(), and holds the run up while it lasts.
class Observer {
 public:
  virtual ~Observer() = default;

  // Called about twenty times a second.
  virtual void OnProgress(const Progress& /*progress*/) {}

  // Snapshots cost a smoothing pass each, so they are made only if this is true.
  virtual bool WantsSnapshots() const { return false; }

  // A better association than the last. The first comes at once; later ones are spaced so that
  // they take a small part of the run. The final result is returned, not sent here.
  virtual void OnSnapshot(Result&& /*snapshot*/) {}

  // Polled every few milliseconds. Once true, Smooth() returns the best tracks so far.
  virtual bool ShouldStop() { return false; }

  // Polled as often: how many of Options::threads the run may use for now.
  virtual int AvailableThreads() { return std::numeric_limits<int>::max(); }
};

}  // namespace hindsight
