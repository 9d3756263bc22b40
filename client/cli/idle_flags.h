// Which flags can do nothing, given the input and the other flags.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "hindsight/options.h"
#include "hindsight/window.h"

namespace hindsight::cli {

// What kinds of thing some windows hold.
struct WindowContents {
  void Add(const Window& window);

  std::set<std::string> sensors;
  bool detections = false;
  bool boxes = false;
  bool ranges = false;
  bool azimuths = false;
  bool elevations = false;
  bool heights = false;
  bool range_rates = false;
  bool scores = false;
};

// A sentence for each of the `given` flags that has no effect, with the reason.
std::vector<std::string> ExplainIdleFlags(const std::set<std::string>& given,
                                          const Options& options, const WindowContents& contents);

}  // namespace hindsight::cli
