// Two objects that pass each other, as each kind of model would see them.
#pragma once

#include <vector>

#include "hindsight/model.h"
#include "hindsight/window.h"

namespace hindsight::internal::exact {

struct ModelCase {
  const char* name;
  Window window;
  Model model;  // Leaves nothing to estimate.
};

// Each sees both objects.
inline constexpr int kCaseScans = 12;

// An object's detections have ids from 0 or from this, in time order. There are no false alarms.
inline constexpr int kSecondObjectsFirstId = 1000;

std::vector<ModelCase> ModelCases();

}  // namespace hindsight::internal::exact
