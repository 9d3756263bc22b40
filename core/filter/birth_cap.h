// The cap on the number of objects that appear at one scan.
#pragma once

#include <vector>

#include "core/filter/problem.h"

namespace hindsight::internal {

// Objects beyond the cap must have appeared earlier and been missed since. This is the log
// credibility of the cheapest way to arrange that, or −∞ if there is none, given how many tracks
// have their first detection at each scan.
inline double BirthCapCost(const Problem& problem, const std::vector<int>& first_seen) {
  if (!problem.model.max_births_per_scan) return 0;
  double cost = 0;
  int waiting = 0;
  for (int scan = problem.observations.scan_count() - 1; scan >= 0; --scan) {
    if (waiting > 0) cost += waiting * problem.detection.BeforeFirst(scan);
    waiting = std::max(0, waiting + first_seen[scan] - *problem.model.max_births_per_scan);
  }
  return waiting > 0 ? -kInfinity : cost;
}

inline std::vector<int> CountFirstSeen(const Observations& observations, const Paths& paths) {
  std::vector<int> first_seen(observations.scan_count());
  for (const Path& path : paths) ++first_seen[observations.scan_of[path.front()]];
  return first_seen;
}

}  // namespace hindsight::internal
