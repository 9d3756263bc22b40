// Collects the first fault in a request, with the path of its field.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "core/base/types.h"
#include "hindsight/options.h"
#include "hindsight/window.h"

namespace hindsight::internal {

// Beyond these, squares and products of values would overflow or lose all precision.
inline constexpr double kLargestValue = 1e15;
inline constexpr double kLargestTime = 1e19;
inline constexpr double kShortestStep = 1e-12;

inline constexpr int kMostThreads = 1024;

struct Range {
  double low, high;
  const char* description;

  bool Holds(double value) const { return value >= low && value <= high; }
};

inline constexpr Range kAnyValue = {-kLargestValue, kLargestValue, "a finite number within ±1e15"};

class Checker {
 public:
  bool ok() const { return status_.ok(); }
  const absl::Status& status() const { return status_; }

  template <class... Words>
  void Fail(const std::string& field, const Words&... words) {
    if (ok()) status_ = absl::InvalidArgumentError(absl::StrCat(field, ": ", words...));
  }

  void Within(const std::string& field, std::optional<double> value, const Range& range) {
    if (value && !range.Holds(*value))
      Fail(field, "must be ", range.description, ", but is ", *value);
  }

 private:
  absl::Status status_;
};

enum class Definiteness { kPositive, kNonNegative };

// Why `entries` is not a covariance with this side, or null if it is.
const char* FindCovarianceFault(const std::vector<double>& entries, int side,
                                Definiteness definiteness);

class RunControl;

// It shares the work out if given a `run`, and finds the same fault either way.
void CheckRequest(const Window& window, const Options& options, RunControl* run, Checker& check);

// Both need a window whose scans have passed.
void CheckModel(const std::string& field, const Model& model, const Window& window, Checker& check);
void CheckOptions(const Options& options, const Window& window, Checker& check);

}  // namespace hindsight::internal
