#include "absl/strings/str_cat.h"
#include "proto/status_macros.h"
#include "server/backend/lifecycle.h"
#include "server/sqlite/sqlite_backend.h"
#include "server/sqlite/sqlite_claim.h"
#include "server/sqlite/tables.h"

namespace hindsight::server {
namespace {

std::optional<WindowRecord> NextToRun(Transaction& transaction, const HoldMap& holds,
                                      bool allow_large) {
  for (bool found = transaction.Run(
           "SELECT record, serial FROM windows AS this INDEXED BY windows_by_end "
           "WHERE end_micros IS NULL AND (? OR NOT large) AND (feed = '' OR NOT EXISTS ("
           "  SELECT 1 FROM windows INDEXED BY open_windows_by_feed"
           "  WHERE end_micros IS NULL AND feed != ''"
           "  AND owner = this.owner AND feed = this.feed AND serial < this.serial)) "
           "ORDER BY serial",
           allow_large);
       found; found = transaction.Next()) {
    if (!holds.contains(transaction.Integer(1))) return RowRecord(transaction);
  }
  return std::nullopt;
}

}  // namespace

absl::Status SqliteBackend::CheckRoom(Transaction& transaction, const Submission& submission,
                                      std::int64_t max_queued) const {
  if (CountQueued(transaction, holds_.Copy()) >= max_queued) return QueueFull(max_queued);
  std::int64_t bytes = 0;
  for (const std::string& part : submission.parts) bytes += std::ssize(part);
  // The input is written twice: to the log, and from there to the database.
  if (2 * bytes <= storage_->SpareDiskBytes() + ReusableBytes(transaction)) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrCat("the server's disk is too full for a window of ", bytes, " bytes (--data-dir)"));
}

absl::StatusOr<WindowRecord> SqliteBackend::Submit(const Submission& submission,
                                                   std::int64_t max_queued) {
  const Key key{submission.record.owner(), submission.record.status().window_id()};
  WindowRecord window;
  HINDSIGHT_RETURN_IF_ERROR(storage_->Write([&](Transaction& transaction) {
    const HoldMap holds = holds_.Copy();
    if (std::optional<WindowRecord> stored = FindWindow(transaction, key)) {
      window = *std::move(stored);
      AddLiveState(holds, window);
    } else {
      transaction.Fail(CheckRoom(transaction, submission, max_queued));
      window = submission.record;
      InsertWindow(transaction, window);
      std::int64_t number = 0;
      for (const std::string& part : submission.parts) {
        transaction.Run("INSERT INTO input_parts VALUES (?, ?, ?)", window.serial(), number++,
                        Blob{part});
      }
    }
    AddQueuePosition(transaction, holds, window);
  }));
  changes().Announce(window);
  return Resubmitted(submission.record, std::move(window));
}

absl::StatusOr<bool> SqliteBackend::RequestCancel(const Key& window) {
  bool ended_now = false;
  WindowRecord record;
  HINDSIGHT_RETURN_IF_ERROR(storage_->Write([&](Transaction& transaction) {
    record = RequireWindow(transaction, window);
    if (HasEnded(record)) return;
    // Told before the commit, so that the search stops without waiting for the disk.
    ApplyCancel(holds_.Instruct(record.serial(), Claim::Instruction::kCancel), record);
    SaveWindow(transaction, record);
    ended_now = HasEnded(record);
  }));
  changes().Announce(record);
  return ended_now;
}

absl::Status SqliteBackend::Delete(const Key& window) {
  WindowRecord record;
  HINDSIGHT_RETURN_IF_ERROR(storage_->Write([&](Transaction& transaction) {
    record = RequireWindow(transaction, window);
    transaction.Run("DELETE FROM windows WHERE serial = ?", record.serial());
  }));
  holds_.Instruct(record.serial(), Claim::Instruction::kAbandon);
  changes().Announce(record, /*deleted=*/true);
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<Claim>> SqliteBackend::Take(bool allow_large) {
  std::unique_ptr<Claim> claim;
  HINDSIGHT_RETURN_IF_ERROR(storage_->Write(
      [&](Transaction& transaction) {
        claim.reset();
        std::optional<WindowRecord> window = NextToRun(transaction, holds_.Copy(), allow_large);
        if (!window) return;
        ApplyStart(*window);
        SaveWindow(transaction, *window);
        claim = std::make_unique<SqliteClaim>(*storage_, holds_, changes(), *std::move(window));
      },
      Storage::Survives::kProcessCrash));
  if (claim) changes().Announce(claim->record());
  return claim;
}

}  // namespace hindsight::server
