// Weighs radii within which returns might be of one object, with no search.
#pragma once

#include "absl/container/flat_hash_map.h"
#include "core/estimation/estimate.h"

namespace hindsight::internal {

// The log likelihood of the groups' sizes, and of their returns around their centres, in the terms
// of the evidence.
double LogLikelihoodOfReturns(const Setting& setting, const Observations& grouped, int sensor);

// What one radius makes of one sensor's returns.
struct Grouping {
  double radius;
  double gain;  // Of the further returns as members, over what the estimate does with them apart.
  double size;  // Of the group that a return is in.
  bool clouds;  // Whether it leaves so few that the present tracks say nothing of them.
};

class GroupingScreen {
 public:
  // The estimate has no grouping.
  GroupingScreen(const Setting& setting, const Estimate& estimate);

  // The first scans of its slice, over which gains are summed.
  const Observations& part() const { return part_; }

  // Copies, near copies, and clouds, by rising radius. Strays can keep a cloud growing far beyond
  // its object, so the widest may be too wide.
  std::vector<Grouping> List(int sensor) const;

 private:
  Grouping Weigh(int sensor, double radius) const;
  std::vector<Grouping> WeighEach(int sensor, const std::vector<double>& radii) const;
  std::vector<Grouping> WidenClouds(int sensor, double start) const;

  const Setting& setting_;
  std::vector<double> apart_;
  Observations part_;
  absl::flat_hash_map<std::int64_t, Index> index_of_;
};

}  // namespace hindsight::internal
