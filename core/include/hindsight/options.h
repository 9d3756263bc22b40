// How to run the smoother. The defaults suit any window.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "hindsight/model.h"

namespace hindsight {

enum class Search {
  kAuto,    // A forward sweep, then annealing until nothing improves.
  kHisp,    // The paper's exact chain, with the HISP filter as its proposal.
  kMcmcDa,  // The paper's baseline, by Oh, Russell and Sastry.
};

// Settings of the exact chains, with the paper's values. Search::kAuto ignores them.
struct ChainOptions {
  // λ_r: the mean number of paths that a HISP move reassigns.
  double reassignment_rate = 1;

  // p̃_c: the odds that a HISP move ends with one path fewer, as many, or one more.
  double fewer_paths_weight = 0.5;
  double same_paths_weight = 0.25;
  double more_paths_weight = 0.25;

  // c, in [0, 1): each step divides the inverse temperature by 1 − c. Unset means 0.001 for
  // Search::kHisp and 0 for Search::kMcmcDa.
  std::optional<double> cooling;

  // τ′, in (0, 1): two detections less consistent than this are not neighbours.
  double consistency_threshold = 1e-3;

  bool operator==(const ChainOptions&) const = default;
};

inline constexpr double kDefaultTimeLimitSeconds = 60;

struct Options {
  Model model;
  Search search = Search::kAuto;
  ChainOptions chain;

  // A run that the clock does not cut short depends on this seed alone, not on `threads`.
  std::uint64_t seed = 1;

  // The most threads to use. 0 means one for each core.
  int threads = 0;

  // Wall time for the whole run. Unset means kDefaultTimeLimitSeconds.
  std::optional<double> time_limit_seconds;

  // The most moves to propose. Unset means no limit, except that an exact chain with no time limit
  // either gets a number that suits the window.
  std::optional<std::int64_t> max_iterations;

  // In [0, 1]: tracks with less confidence are left out, and their detections become false alarms.
  double min_confidence = 0;

  // An association to start from, such as a checkpoint: the detection ids of each track.
  std::vector<std::vector<std::int64_t>> initial_tracks;

  // A model to begin estimation from, such as the last window's Result::model. Unlike the values in
  // `model`, these give way to the data.
  std::optional<Model> warm_start;

  // Detections with a lower score are false alarms. Those with no score are kept.
  std::optional<double> min_score;

  // In [0, 1]: tracks are cut at links with less confidence, for short pure tracks. A detection
  // that is left by itself is usually a false alarm.
  double min_link_confidence = 0;

  // Only links that end in [assess_from, assess_until) get a confidence, and then no identity does.
  // That saves time for a caller in the process who keeps only that part of the result.
  double assess_from = -std::numeric_limits<double>::infinity();
  double assess_until = std::numeric_limits<double>::infinity();

  bool operator==(const Options&) const = default;
};

}  // namespace hindsight
