// Evidence from a detector's score.
#pragma once

#include <algorithm>
#include <vector>

#include "core/base/statistics.h"
#include "core/sensors/observations.h"
#include "hindsight/model.h"

namespace hindsight::internal {

// Sets Details::score_log_odds. Scores are read as probabilities if all of a sensor's lie in
// [0, 1], and by rank otherwise.
void ReadScoresAtFaceValue(Observations& observations);

// `bins` must not be empty.
inline int FindScoreBin(const std::vector<ScoreBin>& bins, double score) {
  return static_cast<int>(&FindBin(bins, score) - bins.data());
}

// One thing keeps much the same score, so many detections of it say no more than a few.
inline double IndependentScores(double detections) {
  constexpr double kMostIndependent = 4;
  return detections / (1 + (detections - 1) / kMostIndependent);
}

// The log odds that a path is of a real object and not of a false one that persists, by its scores
// alone. Infinite where no false detections persist. `sensors` follows Observations::sensors.
double LogOddsOfReal(const Observations& observations, const std::vector<SensorModel>& sensors,
                     const Path& path);

}  // namespace hindsight::internal
