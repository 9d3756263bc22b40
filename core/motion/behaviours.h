// The modes between which an object's motion switches.
#pragma once

#include "core/base/lanes.h"
#include "core/base/types.h"
#include "hindsight/model.h"

namespace hindsight::internal {

// What a mode multiplies the model's variances by. T is a number, or Lanes for all modes at once.
template <class T>
struct ModeFactors {
  T acceleration = 1;
  T speed = 1;
  T noise = 1;
  T diffusion = 1;
  T abrupt_change = 0;
};

// One lane for each behaviour, and the last for a step that holds an abrupt change.
//
// Over a time t an object keeps its behaviour with the chance exp(−t / behaviour_time), and
// otherwise draws one afresh by the shares. It does so after an abrupt change too.
class Behaviours {
 public:
  static constexpr int kAbruptLane = kMaxBehaviours;
  static_assert(kAbruptLane + 1 == kLanes);

  // Mode j follows mode i with the chance stay[i] δᵢⱼ + redraw[i] shares[j] + abrupt[j].
  struct Transition {
    Lanes stay, redraw, abrupt;
  };

  explicit Behaviours(const MotionModel& motion);

  // An abrupt change may come during `exposed` of that time. Neither is negative.
  Transition Over(double elapsed, double exposed) const {
    static_assert(kAbruptLane == 3);
    const Lanes lasts = Exp(rates_ * Lanes(Lanes::Vector{-elapsed, -elapsed, -elapsed, -exposed}));
    const Lanes smooth = lasts[kAbruptLane];
    const Lanes keep = lasts * (1 - factors.abrupt_change);
    return {keep * smooth, (1 - keep) * smooth, (1 - smooth) * factors.abrupt_change};
  }

  // The factors of an object that is in each mode with these chances.
  ModeFactors<double> Blend(const Lanes& chances) const;

  bool switches = false;  // Whether there is more than one mode.
  bool plain = true;      // Whether the one mode leaves the model as it is.
  Lanes shares = 0;
  ModeFactors<Lanes> factors;

 private:
  Lanes rates_;
};

}  // namespace hindsight::internal
