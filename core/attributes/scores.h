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

inline constexpr double kLeastRealShareOfStrongScores = 0.9;

// Sums over those of a path's detections whose sensor has false detections that persist.
struct TrackScores {
  // Whether the path seldom scores well.
  bool weak() const { return 4 * strong < count; }

  double count = 0;
  double strong = 0;
  double real_share = 0;
  double weak_track_share = 0;
};

// `sensors` follows Observations::sensors.
TrackScores SumUpScores(const Observations& observations, const std::vector<SensorModel>& sensors,
                        const Path& path);

// The log odds that a path is of a real object and not of a false one that persists, by the mean of
// its scores. Infinite where no false detections persist. The search tells the two apart no better,
// so the rates that it goes by are counted with these odds.
double LogOddsByMeanScore(const Observations& observations, const std::vector<SensorModel>& sensors,
                          const Path& path);

// The same, and by whether it ever scores well. A middling score is mostly a real object's bad
// spell, and says less for a track that has no good one.
double LogOddsOfReal(const Observations& observations, const std::vector<SensorModel>& sensors,
                     const Path& path);

}  // namespace hindsight::internal
