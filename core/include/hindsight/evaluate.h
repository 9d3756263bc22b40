// Scores tracks against the truth.
#pragma once

#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "hindsight/result.h"
#include "hindsight/window.h"

namespace hindsight {

struct EvaluationOptions {
  // Of the positions of both the truth and the tracks. Geodetic distances are in metres.
  Frame frame = Frame::kCartesian;

  // c: positions further apart than this, horizontally, do not match. GOSPA needs it. Boxes match
  // instead where their intersection is at least half of their union.
  std::optional<double> cutoff;

  // For a truth that covers only some objects: points further than this from all of them are not
  // judged.
  std::optional<double> scope;

  // When to compare positions, which are interpolated within each track's span. Usually the times
  // of the window's scans. Empty means every time at which the truth or a track has a point.
  std::vector<double> times;
};

struct Evaluation {
  // Identity F1, in [0, 1]: by detection where the truth names them, and otherwise by position.
  double idf1 = 0;

  // The mean over the times, with p = 1 and α = 2. Lower is better. Set if there is a cutoff.
  std::optional<double> gospa;
};

// Returns INVALID_ARGUMENT if a detection is on two points, or there is nothing to compare by.
absl::StatusOr<Evaluation> Evaluate(const std::vector<Track>& truth,
                                    const std::vector<Track>& tracks,
                                    const EvaluationOptions& options = {});

}  // namespace hindsight
