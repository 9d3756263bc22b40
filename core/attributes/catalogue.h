// The labels, sizes and embeddings of a window's detections, in the form that their evidence needs.
#pragma once

#include <string>
#include <vector>

#include "core/sensors/observations.h"

namespace hindsight::internal {

struct Vocabulary {
  std::vector<std::string> names;  // Sorted.
  std::vector<double> shares;      // Of the detections that carry any.
};

// Vectors with a mean of 0 and independent components, the widest of which has a variance of 1.
struct FeatureTable {
  static constexpr int kMostComponents = 16;

  int length() const { return static_cast<int>(variances.size()); }
  const float* Row(int row) const { return &rows[static_cast<std::size_t>(row) * length()]; }

  std::vector<float> rows;
  std::vector<double> variances;
};

struct Catalogue {
  Vocabulary classes, identities;
  FeatureTable sizes, embeddings;
};

// Sets Observations::catalogue, and each detection's places in it.
void CatalogueAttributes(Observations& observations);

}  // namespace hindsight::internal
