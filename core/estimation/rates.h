// Estimates how often things happen, by counting them in an association.
#pragma once

#include "core/estimation/scales.h"
#include "core/sensors/observations.h"
#include "hindsight/model.h"

namespace hindsight::internal {

// Each of these changes only what `given` leaves unset.

// Rates for a window of which nothing is known yet: every detection counts as a false alarm.
void GuessRates(const Observations& observations, const Model& given, const Scales& scales,
                Model& model);

// Turns those into rates for a window with hardly any clutter or misses.
void DiscountClutter(const Observations& observations, const Model& given, Model& model);

// With no tracks yet, a fine map would take the objects themselves for clutter.
inline constexpr int kCoarseMap = 9;
inline constexpr int kFineMap = 64;

// The density of false alarms, and its map.
void CountFalseAlarms(const Observations& observations, const Paths& paths, const Model& given,
                      Model& model, int most_cells = kFineMap);

// Births, deaths and stale reports.
void CountLives(const Observations& observations, const Paths& paths, const Model& given,
                Model& model);

// The intervals between reports.
void CountIntervals(const Observations& observations, const Paths& paths, const Model& given,
                    Model& model);

}  // namespace hindsight::internal
