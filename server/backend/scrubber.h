// Reads all that is stored, a little at a time, so that damage is found before a caller meets it.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <set>
#include <string>

#include "server/backend/backend.h"

namespace hindsight::server {

// For one thread. A pass begins at once, an hour after the last, and whenever there is damage.
class Scrubber {
 public:
  explicit Scrubber(Backend& backend) : backend_(backend) {}

  // Reads about a megabyte.
  void Step(const Holdings& callers);

  // True from any report of damage until a whole pass has gone by without one.
  bool damaged() const { return backend_.damage_reports() != reports_cleared_; }

 private:
  struct Pass {
    std::int64_t reports_before = 0;
    std::string owner;
    std::optional<WindowRecord> window;  // Unset before the owner's first.
    int next_piece = 0;                  // Input parts come first, then result pages.
  };

  // False once there is no window left.
  absl::StatusOr<bool> MoveToNextWindow(Pass& pass, const Holdings& callers);
  void Report(const WindowRecord& window, const absl::Status& damage);

  Backend& backend_;
  std::optional<Pass> pass_;
  std::chrono::steady_clock::time_point next_pass_;
  std::int64_t reports_cleared_ = 0;
  std::set<std::int64_t> logged_serials_;
};

}  // namespace hindsight::server
