// How often the samples break each link of the best association.
#pragma once

#include <vector>

#include "core/posterior/samples.h"

namespace hindsight::internal {

// That a detection and its next are of different objects. All are 0 if no sample has that.
struct LinkDoubt {
  double sampled = 0;    // The share of samples.
  double estimated = 0;  // Allowing for their noise.
  double swapped = 0;    // Of those samples, the share in which the track goes on as another.
};

// By Samples::row_of.
//
// A chain's samples are few and alike, so among many sound links some look weak by chance alone.
// Each share is therefore drawn towards the mean of them all, as far as their spread is noise:
// empirical Bayes, with a beta prior.
std::vector<LinkDoubt> EstimateLinkDoubts(const Samples& samples);

}  // namespace hindsight::internal
