#include "server/sqlite/tables.h"

#include "server/access/sha256.h"
#include "server/backend/lifecycle.h"

namespace hindsight::server {
namespace {

enum WindowColumn { kRecord, kChecksum, kSerial, kOwner, kId, kFeed, kFeedSequence };

bool IsIntact(const std::string& bytes, std::string_view checksum) {
  return checksum.empty() || Checksum(bytes) == checksum;
}

}  // namespace

std::string SelectWindows(std::string_view clauses) {
  return "SELECT record, checksum, serial, owner, id, feed, feed_sequence FROM windows AS this " +
         std::string(clauses);
}

WindowRecord RowRecord(Transaction& transaction) {
  WindowRecord window;
  const std::string bytes(transaction.Bytes(kRecord));
  if (IsIntact(bytes, transaction.Bytes(kChecksum)) && window.ParseFromString(bytes) &&
      window.serial() == transaction.Integer(kSerial) &&
      window.owner() == transaction.Bytes(kOwner) &&
      window.status().window_id() == transaction.Bytes(kId)) {
    return window;
  }
  window.Clear();
  window.set_damaged(true);
  window.set_serial(transaction.Integer(kSerial));
  window.set_owner(std::string(transaction.Bytes(kOwner)));
  v1::WindowStatus& status = *window.mutable_status();
  status.set_window_id(std::string(transaction.Bytes(kId)));
  status.set_feed(std::string(transaction.Bytes(kFeed)));
  status.set_feed_sequence(transaction.Integer(kFeedSequence));
  ApplyUpdate({.state = v1::WINDOW_STATE_FAILED, .error = "storage: its record is damaged"},
              window);
  return window;
}

std::string RowData(Transaction& transaction) {
  std::string bytes(transaction.Bytes(0));
  if (!IsIntact(bytes, transaction.Bytes(1))) {
    transaction.Fail(absl::DataLossError("storage: a piece in the database is damaged"));
  }
  return bytes;
}

std::optional<WindowRecord> FindWindow(Transaction& transaction, const Key& key) {
  if (!transaction.Run(SelectWindows("WHERE owner = ? AND id = ?"), key.owner, key.name)) {
    return std::nullopt;
  }
  return RowRecord(transaction);
}

WindowRecord RequireWindow(Transaction& transaction, const Key& key) {
  std::optional<WindowRecord> window = FindWindow(transaction, key);
  if (window) return *std::move(window);
  transaction.Fail(NoSuchWindow(key.name));
  return {};
}

void InsertWindow(Transaction& transaction, WindowRecord& window) {
  v1::WindowStatus& status = *window.mutable_status();
  if (!status.feed().empty()) {
    status.set_feed_sequence(transaction.Number(
        "INSERT INTO feeds VALUES (?, ?, 1) "
        "ON CONFLICT DO UPDATE SET last_sequence = last_sequence + 1 RETURNING last_sequence",
        window.owner(), status.feed()));
  }
  window.set_serial(transaction.Number(
      "INSERT INTO windows (owner, id, feed, feed_sequence, large, record) "
      "VALUES (?, ?, ?, ?, ?, x'') RETURNING serial",
      window.owner(), status.window_id(), status.feed(), status.feed_sequence(), window.large()));
}

void SaveWindow(Transaction& transaction, const WindowRecord& window) {
  const std::int64_t serial = window.serial();
  const std::int64_t input_bytes =
      transaction.Number("SELECT sum(length(data)) FROM input_parts WHERE serial = ?", serial);
  const std::int64_t result_bytes =
      transaction.Number("SELECT sum(length(data)) FROM result_pages WHERE serial = ?", serial);
  const std::string bytes = window.SerializeAsString();
  transaction.Run("UPDATE windows SET record = ?, checksum = ?, charge = ? WHERE serial = ?",
                  Blob{bytes}, Blob{Checksum(bytes)},
                  ChargedBytes(window, input_bytes, result_bytes), serial);
  if (!HasEnded(window)) return;
  transaction.Run("UPDATE windows SET end_micros = ? WHERE serial = ?",
                  Micros(window.status().end_time()), serial);
}

std::string FindFeedState(Transaction& transaction, const Key& feed) {
  const bool found = transaction.Run(
      "SELECT data, checksum FROM feed_states WHERE owner = ? AND name = ?", feed.owner, feed.name);
  return found ? RowData(transaction) : "";
}

void SaveFeedState(Transaction& transaction, const Key& feed, const std::string& state) {
  transaction.Run("INSERT OR REPLACE INTO feed_states VALUES (?, ?, ?, ?, ?)", feed.owner,
                  feed.name, Micros(Now()), Blob{state}, Blob{Checksum(state)});
}

std::int64_t CountOpenWindows(Transaction& transaction, std::int64_t last_serial) {
  return transaction.Number(
      "SELECT count(*) FROM windows INDEXED BY windows_by_end "
      "WHERE end_micros IS NULL AND serial <= ?",
      last_serial);
}

std::int64_t UsedBytes(Transaction& transaction) {
  return transaction.Number(
      "SELECT (page_count - freelist_count) * page_size "
      "FROM pragma_page_count, pragma_freelist_count, pragma_page_size");
}

std::int64_t ReusableBytes(Transaction& transaction) {
  return transaction.Number(
      "SELECT freelist_count * page_size FROM pragma_freelist_count, pragma_page_size");
}

Holdings StoredHoldings(Transaction& transaction) {
  Holdings holdings;
  for (bool found = transaction.Run("SELECT owner, open_windows, open_bytes, "
                                    "all_bytes - open_bytes - old_bytes, old_bytes FROM callers");
       found; found = transaction.Next()) {
    holdings[std::string(transaction.Bytes(0))] = {.queued_windows = transaction.Integer(1),
                                                   .open_bytes = transaction.Integer(2),
                                                   .recent_bytes = transaction.Integer(3),
                                                   .old_bytes = transaction.Integer(4)};
  }
  for (bool found = transaction.Run(
           "SELECT owner, sum(charge) FROM streams WHERE charge > 0 GROUP BY owner");
       found; found = transaction.Next()) {
    holdings[std::string(transaction.Bytes(0))].open_bytes += transaction.Integer(1);
  }
  return holdings;
}

}  // namespace hindsight::server
