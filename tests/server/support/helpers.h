// Small things that many tests of the service need.
#pragma once

#include <filesystem>
#include <functional>
#include <stdexcept>
#include <string>

#include "absl/status/statusor.h"
#include "hindsight/options.h"
#include "hindsight/result.h"
#include "hindsight/simulate.h"
#include "hindsight/window.h"

namespace hindsight::testing {

// Ends the test with the error's message.
inline void Must(const absl::Status& status) {
  if (!status.ok()) throw std::runtime_error(status.ToString());
}

template <typename Value>
Value Must(absl::StatusOr<Value> outcome) {
  Must(outcome.status());
  return *std::move(outcome);
}

// Waits for something that another thread or process does, and ends the test if it never happens.
void Await(const std::string& what, const std::function<bool()>& happened);

class TemporaryDirectory {
 public:
  TemporaryDirectory();
  TemporaryDirectory(const TemporaryDirectory&) = delete;
  TemporaryDirectory& operator=(const TemporaryDirectory&) = delete;
  ~TemporaryDirectory();

  std::string operator/(const std::string& name) const { return path_ / name; }

  // Returns the file's path.
  std::string Write(const std::string& name, const std::string& content) const;

 private:
  std::filesystem::path path_;
};

std::string ReadFile(const std::string& path);

// One object that moves along x at unit speed, seen at the times first_time, first_time + 1, ….
Window StraightLine(int scans = 10, int first_time = 0);

// A model for StraightLine() that leaves nothing to estimate.
Options GivenModel();

// A made-up result with one track.
Result OneTrack(double log_gain, int points = 3);

// A result without the parts that depend on the clock.
Result Timeless(Result result);

}  // namespace hindsight::testing
