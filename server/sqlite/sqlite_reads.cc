#include "absl/strings/str_cat.h"
#include "proto/status_macros.h"
#include "server/backend/lifecycle.h"
#include "server/sqlite/sqlite_backend.h"
#include "server/sqlite/tables.h"

namespace hindsight::server {
namespace {

template <typename... Arguments>
absl::StatusOr<std::string> ReadPiece(Storage& storage, const WindowRecord& window,
                                      std::string_view sql, const Arguments&... arguments) {
  std::string piece;
  HINDSIGHT_RETURN_IF_ERROR(storage.Read([&](Transaction& transaction) {
    if (transaction.Run(sql, window.serial(), arguments...)) {
      piece = RowData(transaction);
    } else {
      transaction.Fail(NoSuchWindow(window.status().window_id()));
    }
  }));
  return piece;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Backend>> SqliteBackend::Open(
    const std::filesystem::path& directory) {
  auto storage = Storage::Open(directory);
  if (storage.ok()) return std::make_unique<SqliteBackend>(*std::move(storage));
  return absl::Status(storage.status().code(),
                      absl::StrCat("cannot use the data directory ", directory.string(), ": ",
                                   storage.status().message()));
}

absl::StatusOr<WindowRecord> SqliteBackend::Get(const Key& window) {
  const HoldMap holds = holds_.Copy();
  WindowRecord record;
  HINDSIGHT_RETURN_IF_ERROR(storage_->Read([&](Transaction& transaction) {
    record = RequireWindow(transaction, window);
    AddLiveState(holds, record);
    AddQueuePosition(transaction, holds, record);
  }));
  return record;
}

absl::StatusOr<std::vector<WindowRecord>> SqliteBackend::List(const ListQuery& query) {
  const HoldMap holds = holds_.Copy();
  const bool only_open =
      query.state == v1::WINDOW_STATE_QUEUED || query.state == v1::WINDOW_STATE_RUNNING;
  std::vector<WindowRecord> windows;
  HINDSIGHT_RETURN_IF_ERROR(storage_->Read([&](Transaction& transaction) {
    for (bool found = transaction.Run(
             SelectWindows("WHERE owner = ?1 AND serial < ?2 AND ?3 IN ('', feed) "
                           "AND (NOT ?4 OR end_micros IS NULL) ORDER BY serial DESC"),
             query.owner, query.before_serial, query.feed, only_open);
         found && std::ssize(windows) < query.limit; found = transaction.Next()) {
      WindowRecord window = RowRecord(transaction);
      AddLiveState(holds, window);
      if (query.state == v1::WINDOW_STATE_UNSPECIFIED || query.state == window.status().state()) {
        windows.push_back(std::move(window));
      }
    }
    for (WindowRecord& window : windows) AddQueuePosition(transaction, holds, window);
  }));
  return windows;
}

absl::StatusOr<std::optional<WindowRecord>> SqliteBackend::NextInFeed(const Key& feed,
                                                                      std::int64_t sequence) {
  const HoldMap holds = holds_.Copy();
  std::optional<WindowRecord> window;
  HINDSIGHT_RETURN_IF_ERROR(storage_->Read([&](Transaction& transaction) {
    if (transaction.Run(SelectWindows("WHERE owner = ? AND feed = ? AND feed != '' "
                                      "AND feed_sequence > ? ORDER BY feed_sequence LIMIT 1"),
                        feed.owner, feed.name, sequence)) {
      window = RowRecord(transaction);
      AddLiveState(holds, *window);
      AddQueuePosition(transaction, holds, *window);
    }
  }));
  return window;
}

absl::StatusOr<std::string> SqliteBackend::ReadInputPart(const WindowRecord& window, int index) {
  return ReadPiece(*storage_, window,
                   "SELECT data, checksum FROM input_parts WHERE serial = ? AND number = ?", index);
}

absl::StatusOr<std::string> SqliteBackend::ReadResultPage(const WindowRecord& window, int index) {
  return ReadPiece(*storage_, window,
                   "SELECT data, checksum FROM result_pages "
                   "WHERE serial = ? AND number = ? AND revision = ?",
                   index, window.status().revision());
}

absl::StatusOr<Usage> SqliteBackend::Measure() {
  const HoldMap holds = holds_.Copy();
  Usage usage;
  HINDSIGHT_RETURN_IF_ERROR(storage_->Read([&](Transaction& transaction) {
    usage.callers = CountHoldings(transaction, holds);
    const Holding total = Total(usage.callers);
    // All but the first of each feed's open windows.
    const std::int64_t blocked = transaction.Number(
        "SELECT sum(windows - 1) FROM (SELECT count(*) AS windows FROM windows "
        "INDEXED BY open_windows_by_feed WHERE end_micros IS NULL AND feed != '' "
        "GROUP BY owner, feed)");
    usage.queued_windows = total.queued_windows;
    usage.runnable_windows = total.queued_windows - blocked;
    usage.stored_bytes = UsedBytes(transaction);
    usage.full =
        storage_->LatelyFull() || storage_->SpareDiskBytes() + ReusableBytes(transaction) <= 0;
  }));
  return usage;
}

}  // namespace hindsight::server
