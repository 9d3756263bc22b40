#include "server/sqlite/sqlite_claim.h"

#include "absl/strings/str_cat.h"
#include "proto/status_macros.h"
#include "server/access/sha256.h"
#include "server/backend/lifecycle.h"
#include "server/sqlite/tables.h"

namespace hindsight::server {

SqliteClaim::SqliteClaim(Storage& storage, Holds& holds, Changes& changes, WindowRecord record)
    : storage_(storage),
      holds_(holds),
      changes_(changes),
      record_(std::move(record)),
      hold_(holds.Add(record_.serial())) {
  if (record_.status().cancel_requested()) hold_->instruction = Instruction::kCancel;
}

SqliteClaim::~SqliteClaim() { holds_.Remove(record_.serial(), hold_.get()); }

void SqliteClaim::ReportProgress(const v1::Progress& progress) {
  {
    const std::lock_guard lock(hold_->mutex);
    hold_->progress = progress;
  }
  changes_.Announce(record_);
}

absl::StatusOr<std::string> SqliteClaim::ReadFeedState() {
  std::string state;
  HINDSIGHT_RETURN_IF_ERROR(storage_.Read([&](Transaction& transaction) {
    state = FindFeedState(transaction, {record_.owner(), record_.status().feed()});
  }));
  return state;
}

WindowRecord SqliteClaim::Store(Transaction& transaction, const Update& update) const {
  const std::int64_t serial = record_.serial();
  if (instruction() == Instruction::kAbandon ||
      !transaction.Run(SelectWindows("WHERE serial = ? AND end_micros IS NULL"), serial)) {
    transaction.Fail(absl::AbortedError("the window is no longer this worker's"));
    return {};
  }
  WindowRecord window = RowRecord(transaction);
  if (window.damaged()) {
    transaction.Fail(absl::AbortedError(window.status().error()));
    return {};
  }
  ApplyUpdate(update, window);
  if (update.revision) {
    transaction.Run("DELETE FROM result_pages WHERE serial = ?", serial);
    std::int64_t number = 0;
    for (const std::string& page : update.revision->pages) {
      transaction.Run("INSERT INTO result_pages VALUES (?, ?, ?, ?, ?)", serial, number++,
                      window.status().revision(), Blob{page}, Blob{Checksum(page)});
    }
  }
  if (update.feed_state) {
    SaveFeedState(transaction, {window.owner(), window.status().feed()}, *update.feed_state);
  }
  SaveWindow(transaction, window);
  return window;
}

absl::Status SqliteClaim::Commit(const Update& update) {
  WindowRecord window;
  absl::Status status =
      storage_.Write([&](Transaction& transaction) { window = Store(transaction, update); });
  {
    const std::lock_guard lock(hold_->mutex);
    hold_->storage_error = absl::StrCat(status.message());
  }
  if (!status.ok()) return status;
  if (update.state != v1::WINDOW_STATE_RUNNING) {
    hold_->instruction = Instruction::kAbandon;
    holds_.Remove(record_.serial(), hold_.get());
  }
  changes_.Announce(window);
  return status;
}

}  // namespace hindsight::server
