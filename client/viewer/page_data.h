// What the page draws, as the JSON that page/scene.js reads. None of it holds a '<'.
#pragma once

#include <string>

#include "hindsight/result.h"
#include "hindsight/window.h"

namespace hindsight::viewer {

// Each detection but a bearing has its place in the window's frame, a polar one too.
std::string WindowData(const Window& window);

std::string TracksData(const Result& result);

}  // namespace hindsight::viewer
