// Fits noise, motion and behaviours to tracks, by maximum likelihood.
#pragma once

#include <string>
#include <vector>

#include "core/base/run_control.h"
#include "core/estimation/unknowns.h"
#include "core/sensors/selection.h"

namespace hindsight::internal {

struct SizeFit {
  double log_likelihood = 0;           // Of the sample's positions.
  std::vector<std::string> unsettled;  // The sizes that the sample says little about.
};

// It filters the sample with the very filter that the search uses, so it serves every model.
class SizeFitter {
 public:
  // `model` says only whether reports may be stale.
  SizeFitter(const Observations& observations, const Paths& paths, const Model& given,
             const Model& model, const Scales& scales, RunControl& run);

  // Changes only what `given` leaves unset.
  SizeFit Fit(Model& model, int most_steps = 4) const;

  // Gives the model heavy tails if that explains the sample much better, and says whether it did.
  bool AddTails(Model& model) const;

  static bool MayAddBehaviour(const Model& given, const Model& model);

  // Splits one behaviour in two if that explains the sample much better, and says whether it did.
  bool AddBehaviour(Model& model) const;

 private:
  std::vector<double> LogLikelihoods(const Model& model) const;
  std::vector<double*> ListBehaviourValues(MotionModel& motion) const;
  void MakeCommonestTheYardstick(Model& model) const;
  bool NoiseIsFree() const;
  bool NoiseMayVary() const;
  double PriceOf(int new_values) const;

  const Observations& observations_;
  const Model& given_;
  Scales scales_;
  RunControl& run_;
  PathSample sample_;
};

}  // namespace hindsight::internal
