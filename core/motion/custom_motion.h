// The caller's own linear model, in the core's layout of a state.
#pragma once

#include <vector>

#include "hindsight/model.h"

namespace hindsight::internal {

// The state becomes H x, then x in an orthonormal basis of what H does not see. That is where the
// birth prior is flat, and where it is not.
struct CustomMotion {
  CustomMotion() = default;
  explicit CustomMotion(const CustomModel& model);

  int states = 0;

  // Row-major, states × states.
  std::vector<double> transition, inverse_transition, process_noise, to_callers_state;
};

}  // namespace hindsight::internal
