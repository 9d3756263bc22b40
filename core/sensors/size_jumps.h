// Tracks of boxes that were cut where the box jumped in size.
#pragma once

#include "core/sensors/observations.h"

namespace hindsight::internal {

// The size of each jump from the end of one track to the start of another, where one box lies in
// the other. There are none if chance would give as many, with starts spread over this `area`.
std::vector<double> FindSizeJumps(const Observations& observations, const Paths& paths,
                                  double area);

}  // namespace hindsight::internal
