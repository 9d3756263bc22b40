// What a server says of a window.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>

#include "hindsight/observer.h"
#include "hindsight/result.h"

namespace hindsight {

enum class WindowState { kQueued, kRunning, kSucceeded, kCancelled, kFailed };

// A window that has ended never changes again.
inline bool HasEnded(WindowState state) { return state >= WindowState::kSucceeded; }

struct WindowStatus {
  std::string window_id;
  WindowState state = WindowState::kQueued;

  // While queued: 1 for the window that is next in line. Otherwise 0.
  std::int64_t queue_position = 0;

  Progress progress;

  // Rises with each better association and with the final one. 0 means no tracks yet.
  std::int64_t revision = 0;
  std::int64_t track_count = 0;

  std::int64_t scan_count = 0;
  std::int64_t detection_count = 0;

  // The feed, if any, and the window's place in it, from 1.
  std::string feed;
  std::int64_t feed_sequence = 0;

  // When the window was accepted, first started, and ended.
  std::chrono::system_clock::time_point create_time;
  std::optional<std::chrono::system_clock::time_point> start_time;
  std::optional<std::chrono::system_clock::time_point> end_time;

  bool cancel_requested = false;

  // Why the window failed.
  std::string error;
};

// One revision of a window's tracks. They are final if the window has ended.
struct Tracks {
  WindowStatus status;
  Result result;
};

}  // namespace hindsight
