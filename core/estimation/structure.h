// The one rule for structure: an alternative is taken if, once fitted, it has more evidence.
#pragma once

#include "core/estimation/race.h"

namespace hindsight::internal {

// Tries each component's alternatives in turn on `race.winner`, and calls `improved` with each
// estimate that it takes.
Estimate ChooseStructure(const Setting& setting, RaceResult race,
                         absl::FunctionRef<void(const Estimate&)> improved);

// Lets each component calibrate, and fits again if one did.
void Calibrate(const Setting& setting, Estimate& estimate);

// Whether a start may be a diffusion with no velocity.
bool MayStartAsDiffusion(const Observations& observations, const Model& given);

// Tries again the structures that only a rare event outside the first part would call for.
void AllowForRareEvents(const Setting& setting, absl::FunctionRef<void(const Estimate&)> improved,
                        Estimate& whole);

}  // namespace hindsight::internal
