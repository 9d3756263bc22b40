// Objects that divide. The search follows one half as if it were the whole, and starts a track for
// the other; here each such fork is weighed against a division.
#pragma once

#include <vector>

#include "core/filter/problem.h"
#include "core/search/automatic/links.h"

namespace hindsight::internal {

// A link from one scan to the next, and another detection that begins a track beside it.
struct Fork {
  Index parent, other;
  double drift, separation;  // As in Division.

  // Of the two detections, as a step of the track and an unrelated new object.
  double log_density;
};

struct Forks {
  std::vector<Fork> all;
  double steps = 0;   // Of all paths, between successive scans.
  double births = 0;  // Paths that begin after the first scan.
};

// Whether the window is of a kind in which halves can be told by their places.
bool CanShowDivisions(const Problem& problem);

// Backwards in time, they are the places where two tracks run into one.
Forks ListForks(const Problem& problem, const Paths& paths, Direction direction,
                RunControl* run = nullptr);

// The chance that each is a division. Also gives the log of the forks' likelihood ratio.
std::vector<double> WeighForks(const Forks& listed, const Division& division, int dimensions,
                               double& log_gain);

// By detection, the chance that its object divides there or, backwards, has just merged.
std::vector<double> ChancesOfForking(const Problem& problem, const Paths& paths,
                                     const Division& division, Direction direction);

// Forwards, under the problem's model. Empty if that has no division.
std::vector<double> ChancesOfDividing(const Problem& problem, const Paths& paths);

// Cuts the paths where those chances are above a half.
Paths CutAtDivisions(const std::vector<double>& chances, Paths paths);

}  // namespace hindsight::internal
