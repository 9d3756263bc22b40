// Estimates a model by searching and fitting in turn.
#pragma once

#include <functional>

#include "core/estimation/size_fit.h"
#include "core/filter/problem.h"
#include "core/search/automatic/plan.h"

namespace hindsight::internal {

// All that is known so far. The model is always complete.
struct Estimate {
  Scales scales;
  Model model;
  std::vector<std::string> unsettled;
};

// Works with densities, whose log gains are log likelihood ratios and so compare between models.
// Every step may be cut short by the run's clock, and leaves the estimate usable.
class Estimator {
 public:
  // Larger windows are first estimated from a part of this size.
  static constexpr Index kMostToStartFrom = 8000;

  // `given` has its implied values, and no false-alarm credibility.
  Estimator(const Observations& observations, const Model& given, std::uint64_t seed,
            RunControl& run)
      : observations_(observations), given_(given), seed_(seed), run_(run) {}

  // Tries a sweep at each scale that the data allows, and starts from the best.
  void Start(bool expect_clutter = true);

  // Starts from what another part of the window showed.
  void StartFrom(const Estimate& estimate);

  // Searches and fits until the association settles.
  void Refine(int most_rounds);

  // The first start takes every detection for clutter, which hides objects that are all there is
  // to see, such as one that lies still. If little was found, this tries the opposite.
  void TryWithoutClutter();

  // Sensors that disagree by more than their noise each get a track of their own, and the fit then
  // confirms that. So this starts again with far more noise, and keeps the likelier outcome.
  void TryFusing();

  // Looks for objects that behave differently, among the tracks and among what was left over.
  void LookForBehaviours();

  // The log likelihood of the tracks, over that of all detections being false alarms.
  double Evidence() const;

  // Allows for what the sensors still disagree on. Comes last, since a fit would undo it.
  void ReconcileSensors();

  const Estimate& estimate() const { return estimate_; }
  const Paths& paths() const { return paths_; }

  // Called with each association found, and the problem that it solves.
  std::function<void(const Problem&, const Paths&)> on_association = [](const Problem&,
                                                                        const Paths&) {};

 private:
  struct Found {
    Paths paths;
    std::vector<double> gains;
    double gain = 0;

    Paths Convincing(double least_gain_each = -kInfinity) const;
  };

  Found Search(const Problem& problem, const Paths& start, const SearchPlan& plan) const;
  void Fit(const Problem& problem, const Found& found);
  Paths TrackLeftovers() const;
  void Adopt(Estimator& other);

  const Observations& observations_;
  const Model& given_;
  std::uint64_t seed_;
  RunControl& run_;
  Estimate estimate_;
  Paths paths_;
  Paths convincing_;
};

}  // namespace hindsight::internal
