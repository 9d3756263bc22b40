#include "server/backend/scrubber.h"

#include <limits>

#include "server/telemetry/log.h"

namespace hindsight::server {

void Scrubber::Step(const Holdings& callers) {
  constexpr std::int64_t kBytesPerStep = 1 << 20;
  constexpr std::int64_t kLeastBytesPerRead = kBytesPerStep / 32;
  const auto now = std::chrono::steady_clock::now();
  if (!pass_ && now < next_pass_ && !damaged()) return;
  if (!pass_) pass_ = Pass{.reports_before = backend_.damage_reports()};
  Pass& pass = *pass_;
  for (std::int64_t bytes = 0; bytes < kBytesPerStep; bytes += kLeastBytesPerRead) {
    const WindowRecord* window = pass.window ? &*pass.window : nullptr;
    if (window != nullptr && pass.next_piece < window->input_parts() + window->result_pages()) {
      const int page = pass.next_piece - window->input_parts();
      const auto piece = page < 0 ? backend_.ReadInputPart(*window, pass.next_piece)
                                  : backend_.ReadResultPage(*window, page);
      if (absl::IsUnavailable(piece.status())) return;
      if (absl::IsDataLoss(piece.status())) Report(*window, piece.status());
      if (piece.ok()) bytes += std::ssize(*piece);
      ++pass.next_piece;
      continue;
    }
    const absl::StatusOr<bool> moved = MoveToNextWindow(pass, callers);
    backend_.NoteIfDamaged(moved.status());
    if (!moved.ok()) return;
    if (*moved) continue;
    if (backend_.damage_reports() == pass.reports_before) {
      reports_cleared_ = pass.reports_before;
      logged_serials_.clear();
    }
    next_pass_ = now + std::chrono::hours(1);
    pass_.reset();
    return;
  }
}

absl::StatusOr<bool> Scrubber::MoveToNextWindow(Pass& pass, const Holdings& callers) {
  auto found =
      backend_.List({.owner = pass.owner,
                     .before_serial = pass.window ? pass.window->serial()
                                                  : std::numeric_limits<std::int64_t>::max(),
                     .limit = 1});
  if (!found.ok()) return found.status();
  pass.next_piece = 0;
  if (!found->empty()) {
    const WindowRecord& window = pass.window.emplace(std::move(found->front()));
    if (window.damaged()) Report(window, absl::DataLossError(window.status().error()));
    return true;
  }
  const auto next = callers.upper_bound(pass.owner);
  if (next == callers.end()) return false;
  pass.owner = next->first;
  pass.window.reset();
  return true;
}

void Scrubber::Report(const WindowRecord& window, const absl::Status& damage) {
  backend_.NoteIfDamaged(damage);
  if (!logged_serials_.insert(window.serial()).second) return;
  Log(LogLevel::kError, "window is damaged",
      {{"window", window.status().window_id()}, {"caller", window.owner()}, {"error", damage}});
}

}  // namespace hindsight::server
