#include "absl/strings/str_cat.h"
#include "proto/status_macros.h"
#include "server/access/sha256.h"
#include "server/backend/lifecycle.h"
#include "server/sqlite/sqlite_backend.h"
#include "server/sqlite/sqlite_claim.h"
#include "server/sqlite/tables.h"

namespace hindsight::server {
namespace {

std::optional<WindowRecord> NextToRun(Transaction& transaction, const HoldMap& holds,
                                      const std::string& owner, bool allow_large) {
  for (bool found = transaction.Run(
           SelectWindows("INDEXED BY open_windows_by_owner WHERE end_micros IS NULL AND owner = ? "
                         "AND (? OR NOT large) AND (feed = '' OR NOT EXISTS ("
                         "  SELECT 1 FROM windows INDEXED BY open_windows_by_feed"
                         "  WHERE end_micros IS NULL AND feed != ''"
                         "  AND owner = this.owner AND feed = this.feed AND serial < this.serial)) "
                         "ORDER BY serial"),
           owner, allow_large);
       found; found = transaction.Next()) {
    WindowRecord window = RowRecord(transaction);
    if (!holds.contains(window.serial())) return window;
  }
  return std::nullopt;
}

}  // namespace

// A disk that is smaller than the retention is shared by the same rule.
absl::Status SqliteBackend::CheckRoom(Transaction& transaction, const std::string& owner,
                                      std::int64_t bytes, const Admission& admission) const {
  Holdings holdings = CountHoldings(transaction, holds_.Copy());
  HINDSIGHT_RETURN_IF_ERROR(Admit(admission, holdings, owner, bytes));
  const std::int64_t room = storage_->SpareDiskBytes() + ReusableBytes(transaction);
  const Holding total = Total(holdings);
  const std::int64_t own = holdings[owner].pinned_bytes();
  // Everything is written twice: to the log, and from there to the database.
  if (own + 2 * bytes <=
      FairLimit(room + total.recent_bytes, total.pinned_bytes() - own, admission.share)) {
    return absl::OkStatus();
  }
  const std::string message =
      absl::StrCat("the server's disk is too full for a window that needs ", bytes,
                   " bytes with its result", NameLimit("--data-dir", admission.share));
  const bool waiting_helps = total.open_bytes > 0 && 2 * bytes <= room;
  return waiting_helps ? Busy(message) : absl::ResourceExhaustedError(message);
}

absl::Status SqliteBackend::CheckRoom(const std::string& owner, std::int64_t bytes,
                                      const Admission& admission) {
  return storage_->Read([&](Transaction& transaction) {
    transaction.Fail(CheckRoom(transaction, owner, bytes, admission));
  });
}

absl::StatusOr<WindowRecord> SqliteBackend::Submit(const Submission& submission,
                                                   const Admission& admission) {
  const Key key{submission.record.owner(), submission.record.status().window_id()};
  WindowRecord window;
  HINDSIGHT_RETURN_IF_ERROR(storage_->Write([&](Transaction& transaction) {
    const HoldMap holds = holds_.Copy();
    if (std::optional<WindowRecord> stored = FindWindow(transaction, key)) {
      window = *std::move(stored);
      AddLiveState(holds, window);
    } else {
      transaction.Fail(CheckRoom(transaction, key.owner, submission.charged_bytes(), admission));
      window = submission.record;
      InsertWindow(transaction, window);
      std::int64_t number = 0;
      for (const std::string& part : submission.parts) {
        transaction.Run("INSERT INTO input_parts VALUES (?, ?, ?, ?)", window.serial(), number++,
                        Blob{part}, Blob{Checksum(part)});
      }
      SaveWindow(transaction, window);
    }
    AddQueuePosition(transaction, holds, window);
  }));
  changes().Announce(window);
  return Resubmitted(submission.record, std::move(window));
}

absl::StatusOr<bool> SqliteBackend::RequestCancel(const Key& window) {
  bool ended_now = false;
  WindowRecord record;
  HINDSIGHT_RETURN_IF_ERROR(storage_->Free([&](Transaction& transaction) {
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
  HINDSIGHT_RETURN_IF_ERROR(storage_->Free([&](Transaction& transaction) {
    record = RequireWindow(transaction, window);
    transaction.Run("DELETE FROM windows WHERE serial = ?", record.serial());
  }));
  holds_.Instruct(record.serial(), Claim::Instruction::kAbandon);
  changes().Announce(record, /*deleted=*/true);
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<Claim>> SqliteBackend::Take(const Vacancy& vacancy) {
  std::unique_ptr<Claim> claim;
  std::optional<WindowRecord> window;
  HINDSIGHT_RETURN_IF_ERROR(storage_->Write(
      [&](Transaction& transaction) {
        claim.reset();
        const HoldMap holds = holds_.Copy();
        for (const std::string& owner : turns_.Order(CountHoldings(transaction, holds), vacancy)) {
          window = NextToRun(transaction, holds, owner, vacancy.allow_large);
          if (window) break;
        }
        if (!window) return;
        // A damaged record has failed, and storing that takes it out of the queue.
        if (window->damaged()) return SaveWindow(transaction, *window);
        ApplyStart(*window);
        SaveWindow(transaction, *window);
        claim = std::make_unique<SqliteClaim>(*storage_, holds_, changes(), *window);
      },
      Storage::Survives::kProcessCrash));
  if (!window) return nullptr;
  if (window->damaged()) NoteIfDamaged(absl::DataLossError(window->status().error()));
  turns_.Serve(window->owner());
  changes().Announce(*window);
  return claim;
}

}  // namespace hindsight::server
