// What each detection is worth to a track, before the track's own fit is counted.
#pragma once

#include <vector>

#include "core/base/run_control.h"
#include "core/filter/state_space.h"
#include "core/sensors/detection_probability.h"
#include "hindsight/model.h"

namespace hindsight::internal {

// Log gains, against calling the detection a false alarm.
struct Credibilities {
  static constexpr double kProhibitive = -1e6;

  Credibilities() = default;
  Credibilities(const StateSpace& space, const Model& model, const DetectionProbability& detection,
                RunControl* run);

  // Keeps these off every track.
  void Bar(const std::vector<Index>& detections);

  std::vector<double> first;  // As a track's first detection: log α₊ − log α_fa.
  std::vector<double> later;  // As a later one that fits perfectly: −log α_fa.
  double highest_later = -kInfinity;

  // Above 0 where a behaviour, or a small box, has less noise than the model's.
  double highest_fit = 0;

  // What to add to `later`, by sensor, where a report merely repeats the previous position.
  // Empty if no sensor does that.
  std::vector<double> stale;

  // With densities: the log of that of false alarms at each detection. Their sum, added to a log
  // gain, gives a log likelihood that compares between models.
  std::vector<double> log_clutter;
};

}  // namespace hindsight::internal
