// One account of a window: a model, the tracks under it, and the evidence for both.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "core/estimation/density_fit.h"
#include "core/estimation/recent_views.h"
#include "core/estimation/scales.h"
#include "core/estimation/view.h"
#include "core/filter/problem.h"

namespace hindsight::internal {

// What holds for a whole estimation.
struct Setting {
  // What the caller fixed, with its implied values. It has densities in place of false-alarm
  // credibilities, since only their log gains are likelihoods and so compare between models.
  const Model& given;

  double least_noise;  // Below this, rounding or the arithmetic decides.
  std::uint64_t seed;
  RunControl& run;
};

// A part of the window to estimate from.
struct Slice {
  Slice(SharedObservations returns, const Model& model, RunControl& run);

  SharedObservations ViewAlong(const Paths& paths, const Model& model, double& price,
                               RunControl& run) const {
    return recent_views.Get(grouped, model, paths, price, run);
  }

  SharedObservations ungrouped, grouped;
  mutable RecentViews recent_views;
  Extent extent;                       // In the terms of a birth map.
  std::vector<Extent> sensor_extents;  // In those of each sensor's clutter map.
  double usual_step;                   // Between time stamps, pauses aside.
};

// Cheap to copy but for the paths, so that alternatives can be tried side by side.
struct Estimate {
  const Observations& observations() const { return *view; }

  double CountTracked() const {
    double count = 0;
    for (const Path& path : paths) count += static_cast<double>(path.size());
    return count;
  }

  Scales scales;  // The start that it came from. They centre its priors.
  Model model;    // Always complete.

  // With a warm start, that model centres them instead; its sizes are listed here by name.
  const Model* warm = nullptr;
  std::map<std::string, double> warm_sizes;

  std::shared_ptr<const Slice> slice;
  SharedObservations view;
  double price_of_view = 0;
  std::shared_ptr<const Problem> problem;  // The view under the model.

  Paths paths;  // Of two detections or more.
  std::vector<double> gains;

  // By detection, the chance that it is of an object: 1 on a path.
  std::vector<double> of_object;

  // What the gains and the densities of false alarms add up to.
  double log_likelihood = -kInfinity;
  double searched_likelihood = -kInfinity;  // What that was after the last search of everything.

  // The log likelihood of the detections and these paths, less the Ockham price of each value that
  // was fitted to them. It compares between all estimates from one slice.
  double evidence = -kInfinity;

  bool at_peak =
      false;  // Whether another fit to these paths would leave the sizes much as they are.
  std::vector<std::string> unsettled;  // Sizes that the paths say little about.
};

}  // namespace hindsight::internal
