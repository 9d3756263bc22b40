// A window as a model has it seen: returns grouped, boxes anchored, offsets and common motion
// removed.
#pragma once

#include <memory>
#include <vector>

#include "core/base/run_control.h"
#include "core/sensors/observations.h"
#include "hindsight/model.h"

namespace hindsight::internal {

using SharedObservations = std::shared_ptr<const Observations>;

// Each of these returns what it was given where the model asks for no change.

SharedObservations Grouped(const SharedObservations& observations, const Model& model,
                           RunControl& run);

// Keeps each detection's index. Common motion is measured along `paths`, and `price` is its price.
SharedObservations Corrected(const SharedObservations& grouped, const Model& model,
                             const Paths& paths, double& price, RunControl& run);

// The same from the model alone, so that a saved model repeats a run.
SharedObservations ViewUnder(const SharedObservations& grouped, const Model& model,
                             RunControl& run);

// Shifts are of whole scans of one sensor, on a plane.
bool CanHaveCommonMotion(const Observations& observations, const Model& model);

// Given that it can have common motion. Only positions are turned.
bool CanHaveCommonRotation(const Observations& observations);
bool HasCommonMotion(const Observations& observations, const Model& model);
bool HasCommonRotation(const Observations& observations, const Model& model);

}  // namespace hindsight::internal
