#include "client/formats/skipped.h"

#include <utility>

#include "client/formats/error.h"

namespace hindsight::formats {

Skipped::Skipped(std::string noun, const ReadOptions& options, std::string reason)
    : noun_(std::move(noun)), reason_(std::move(reason)), options_(options) {}

void Skipped::Add(const std::string& what) {
  if (count_++ > 0) return;
  first_ = what;
  if (options_.clock)
    options_.warn(absl::StrCat(noun_, "s", reason_, " are skipped (first: ", what, ")"));
}

void Skipped::AddFault(const std::string& what) {
  if (options_.strict) Fail(what);
  Add(what);
}

void Skipped::RefuseIfMostOf(std::int64_t total) const {
  if (count_ == 0 || 2 * count_ < total) return;
  Fail(first_, " (", noun_, "s: ", count_, " of ", total, ", too many to skip)");
}

void Skipped::Warn() const {
  if (count_ == 0) return;
  options_.warn(absl::StrCat("skipped ", count_, " ", noun_, count_ == 1 ? "" : "s", reason_,
                             " (first: ", first_, ")"));
}

}  // namespace hindsight::formats
