// The possibilistic particle filter, for the marginal likelihood of a path.
#pragma once

#include <optional>
#include <span>

#include "absl/functional/function_ref.h"
#include "core/filter/problem.h"

namespace hindsight::internal {

// What to add to a path's Kalman gain to replace its −Σd²/2 with the particles' estimate: the log
// credibility of the best trajectory among them, under the true motion and measurement. Draws are
// seeded by the path, so that a search cannot select lucky noise. Unset only if interrupted.
std::optional<double> ParticleCorrection(
    const Problem& problem, std::span<const Index> path,
    absl::FunctionRef<bool()> interrupted = [] { return false; });

// About what that takes for each detection, on the slow side. 0 if the model has no particles.
double ParticleSecondsPerDetection(const Problem& problem);

}  // namespace hindsight::internal
