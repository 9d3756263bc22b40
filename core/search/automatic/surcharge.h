// The terms of the objective that do not fall to single detections.
#pragma once

#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/base/run_control.h"
#include "core/filter/problem.h"
#include "core/search/automatic/edit.h"

namespace hindsight::internal {

// These are the cap on births, and what the particle likelihood makes of a path beyond the Kalman
// filter's. They are worked out only for moves that have passed on the other terms.
class Surcharge {
 public:
  explicit Surcharge(const Problem& problem);

  bool applies() const { return capped_ || particles_; }

  // Starts to count the particle likelihood, and returns what it adds to these paths.
  double CountParticles(const Paths& paths, RunControl& run);

  // What the edit would add. Commit() then makes it so.
  double Stage(const Links& links, const Edit& edit);
  void Commit();

 private:
  double ParticleExcess(const Path& path);

  const Problem& problem_;
  bool capped_;
  bool particles_ = false;
  RunControl* run_ = nullptr;  // Set with `particles_`.
  std::vector<int> first_seen_, staged_first_seen_;
  absl::flat_hash_map<Path, double> excess_of_;
};

// Under a cap on births the chain leaves out tracks of one detection. This adds those that pay,
// the best first, and sorts the paths.
void AddLoneTracksWithinCap(const Problem& problem, Paths& paths);

}  // namespace hindsight::internal
