// The objective on a few growing paths, with the type of its filter hidden.
#pragma once

#include <memory>

#include "core/filter/filter.h"
#include "core/filter/problem.h"

namespace hindsight::internal::exact {

// The most paths that one move removes, or adds.
inline constexpr int kMostPaths = 4;

// Holds a filter's state in each of kMostPaths slots. A virtual call is small beside the gating and
// sampling around it, and lets the chains be compiled once instead of once for each filter.
class FilterBank {
 public:
  static std::unique_ptr<FilterBank> For(const Problem& problem);
  virtual ~FilterBank() = default;

  // As in Objective. `last` is the detection that the slot took in last.
  virtual double Begin(int slot, Index first) = 0;
  virtual double Extend(int slot, Index last, Index next) = 0;

  // What Extend() would return.
  virtual double StepGain(int slot, Index last, Index next) const = 0;

  // Predicts, then gates.
  virtual bool Gate(int slot, int from_step, int to_step, const GateRequest& request,
                    Box& box) const = 0;

  virtual Kinematics MotionOf(int slot) const = 0;
};

}  // namespace hindsight::internal::exact
