// What a user puts behind the tracks: GeoJSON, images and a video.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "hindsight/window.h"

namespace hindsight::viewer {

// Of all the files together. A browser cannot hold a page much more than twice as large.
inline constexpr std::size_t kMaxBackgroundBytes = 200'000'000;

struct BackgroundOptions {
  // Drawn in this order.
  std::vector<std::string> paths;

  // The left, bottom, right and top edges of each picture that has no world file, in the window's
  // frame. Empty means that the window's positions are the picture's pixels.
  std::vector<double> extent;

  // The window's time at the video's first frame, and how much of it passes in a second of video.
  // The page works out whichever is unset.
  std::optional<double> video_start;
  std::optional<double> video_rate;
};

class Backgrounds {
 public:
  Backgrounds() = default;

  // Reads the files, or throws formats::Error.
  explicit Backgrounds(const BackgroundOptions& options);

  // Why a picture cannot be shown in this frame, or "" if all can.
  std::string Problem(Frame frame) const;

  // What page/background.js reads. It holds no '<'.
  const std::string& json() const { return json_; }

 private:
  std::string json_ = "[]";
  std::string unplaced_picture_;
};

}  // namespace hindsight::viewer
