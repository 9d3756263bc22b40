// The components of a model. Each is one file in this folder.
#pragma once

#include "core/estimation/component.h"

namespace hindsight::internal {

const Component& AbruptChangesComponent();
const Component& AttributesComponent();
const Component& BehavioursComponent();
const Component& BoxShapeComponent();
const Component& ClutterComponent();
const Component& CommonMotionComponent();
const Component& CoverageComponent();
const Component& DivisionsComponent();
const Component& EchoesComponent();
const Component& ExitsComponent();
const Component& GroupingComponent();
const Component& HeavyTailsComponent();
const Component& LastingErrorsComponent();
const Component& MissesComponent();
const Component& MotionComponent();
const Component& NoiseComponent();
const Component& OverlapsComponent();
const Component& PopulationComponent();
const Component& RegistrationComponent();
const Component& ReportIntervalsComponent();
const Component& ScoresComponent();
const Component& StaleReportsComponent();
const Component& VelocityDecayComponent();

// Whether the noise of every sensor is left to the data.
bool NoiseIsFree(const Observations& observations, const Model& given);

}  // namespace hindsight::internal
