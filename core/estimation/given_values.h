// From the caller's model to the one that is fitted, and back.
#pragma once

#include "core/filter/problem.h"

namespace hindsight::internal {

// A false-alarm credibility says nothing of how likely the data is, so densities stand in for it.
Model WithDensities(Model model);

// Undoes that in a fitted model. If α₊ is then needed, it is chosen so that a first detection
// typically gains what it did in `fitted`.
Model WithCallersCredibilities(const Problem& fitted, const Model& given, Model model);

// `given`, with the warm start's values wherever it has none. Unset if the two cannot be combined,
// as when their motions are of different kinds.
std::optional<Model> WarmModel(const Model& warm_start, const Model& given,
                               const Observations& observations);

// `model`, with the cluster radii of `grouped`.
Model WithGroupingOf(const Model& grouped, Model model);

// With births so rare that what chance has lined up among this many detections does not pay.
Model WithoutBirths(Model model, Index detections);

// The death map and the border share the ends out between them, so both are estimated or neither.
bool ExitsAreFree(const Model& given);

}  // namespace hindsight::internal
