#include "server/backend/sharing.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "server/backend/lifecycle.h"

namespace hindsight::server {

Holding Total(const Holdings& holdings) {
  Holding total;
  for (const auto& [owner, holding] : holdings) {
    total.queued_windows += holding.queued_windows;
    total.running_windows += holding.running_windows;
    total.open_bytes += holding.open_bytes;
    total.recent_bytes += holding.recent_bytes;
    total.old_bytes += holding.old_bytes;
  }
  return total;
}

std::int64_t ChargedBytes(const WindowRecord& window, std::int64_t input_bytes,
                          std::int64_t result_bytes) {
  const std::int64_t expected = HasEnded(window) ? 0 : window.expected_result_bytes();
  return kWindowOverheadBytes + input_bytes + std::max(result_bytes, expected);
}

std::int64_t FairLimit(std::int64_t limit, std::int64_t held_by_others, double share) {
  const std::int64_t left = std::max<std::int64_t>(0, limit - held_by_others);
  if (share >= 1) return left;
  return static_cast<std::int64_t>(std::ceil(share * static_cast<double>(left)));
}

std::string NameLimit(const char* flag, double share) {
  if (share >= 1) return absl::StrCat(" (", flag, ")");
  return absl::StrCat(" (", flag, "), and one caller may have ", share,
                      " of what the others leave (--caller-share)");
}

absl::Status Admit(const Admission& admission, const Holdings& holdings, const std::string& owner,
                   std::int64_t bytes) {
  const double share = admission.share;
  const std::int64_t max_bytes = admission.retention.max_bytes;
  const std::int64_t most_bytes = FairLimit(max_bytes, 0, share);
  if (bytes > most_bytes) {
    return absl::ResourceExhaustedError(absl::StrCat(
        "window: with its result it needs ", bytes, " bytes of storage or more, and the limit is ",
        max_bytes, NameLimit("--retention-size", share)));
  }
  Holding own;
  std::int64_t queued_by_others = 0;
  std::int64_t pinned_by_others = 0;
  for (const auto& [caller, holding] : holdings) {
    if (caller == owner) {
      own = holding;
      continue;
    }
    queued_by_others += holding.queued_windows;
    // Results that outgrow their charge shut out nobody but their owner.
    pinned_by_others += std::min(holding.pinned_bytes(), most_bytes);
  }
  if (own.queued_windows >= FairLimit(admission.max_queued, queued_by_others, share)) {
    return Busy(absl::StrCat("the queue is full: the limit is ", admission.max_queued,
                             NameLimit("--max-queue", share)));
  }
  if (own.pinned_bytes() + bytes > FairLimit(max_bytes, pinned_by_others, share)) {
    return Busy(absl::StrCat("storage is taken by unfinished windows and by results of the last ",
                             admission.retention.min_age_seconds,
                             " s (--retention-min-age): the limit is ", max_bytes, " bytes",
                             NameLimit("--retention-size", share)));
  }
  return absl::OkStatus();
}

std::vector<std::string> EvictionOrder(const Holdings& holdings) {
  std::vector<std::string> owners;
  for (const auto& [owner, holding] : holdings) {
    if (holding.old_bytes > 0) owners.push_back(owner);
  }
  std::ranges::stable_sort(owners, std::greater(), [&](const std::string& owner) {
    return holdings.at(owner).pinned_bytes() + holdings.at(owner).old_bytes;
  });
  return owners;
}

std::set<std::string> OverdrawnCallers(const Holdings& holdings, std::int64_t max_bytes,
                                       double share) {
  std::set<std::string> owners;
  if (Total(holdings).pinned_bytes() <= max_bytes) return owners;
  for (const auto& [owner, holding] : holdings) {
    if (holding.recent_bytes > FairLimit(max_bytes, 0, share)) owners.insert(owner);
  }
  return owners;
}

std::vector<std::string> Turns::Order(const Holdings& holdings, const Vacancy& vacancy) {
  std::vector<std::string> owners;
  for (const auto& [owner, holding] : holdings) {
    if (holding.queued_windows > 0 && !vacancy.excluded_callers.contains(owner)) {
      owners.push_back(owner);
    }
  }
  const std::lock_guard lock(mutex_);
  std::ranges::stable_sort(owners, {}, [&](const std::string& owner) {
    return std::pair(holdings.at(owner).running_windows, last_turns_[owner]);
  });
  return owners;
}

void Turns::Serve(const std::string& owner) {
  const std::lock_guard lock(mutex_);
  last_turns_[owner] = ++turn_;
}

}  // namespace hindsight::server
