// Estimates how often things happen, by counting them in an association.
#pragma once

#include "core/calibration/scales.h"
#include "core/model/observations.h"
#include "hindsight/model.h"

namespace hindsight::internal {

// Each of these changes only what `given` leaves unset.

// Rates for a window of which nothing is known yet: every detection counts as a false alarm.
void GuessRates(const Observations& observations, const Model& given, const Scales& scales,
                Model& model);

// The density of false alarms, and its map.
void CountFalseAlarms(const Observations& observations, const Paths& paths, const Model& given,
                      Model& model);

// Births, deaths and stale reports.
void CountLives(const Observations& observations, const Paths& paths, const Model& given,
                Model& model);

// The intervals between reports.
void CountIntervals(const Observations& observations, const Paths& paths, const Model& given,
                    Model& model);

}  // namespace hindsight::internal
