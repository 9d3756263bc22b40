// How often the samples break each link of the best association.
#pragma once

#include <vector>

#include "core/posterior/samples.h"

namespace hindsight::internal {

// By Samples::row_of, the chance that a detection and its next are of different objects; 0 if no
// sample has that.
//
// A chain's samples are few and alike, so among many sound links some look weak by chance alone.
// Each share is therefore drawn towards the mean of them all, as far as their spread is noise:
// empirical Bayes, with a beta prior.
std::vector<double> EstimateLinkDoubts(const Samples& samples);

}  // namespace hindsight::internal
