#include "server/sqlite/tables.h"

#include "google/protobuf/util/time_util.h"
#include "server/backend/lifecycle.h"

namespace hindsight::server {

WindowRecord RowRecord(Transaction& transaction) {
  WindowRecord window;
  const std::string_view bytes = transaction.Bytes(0);
  if (!window.ParseFromArray(bytes.data(), bytes.size())) {
    transaction.Fail(absl::DataLossError("storage: a window's record is damaged"));
  }
  return window;
}

std::optional<WindowRecord> FindWindow(Transaction& transaction, const Key& key) {
  if (!transaction.Run("SELECT record FROM windows WHERE owner = ? AND id = ?", key.owner,
                       key.name)) {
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
  SaveWindow(transaction, window);
}

void SaveWindow(Transaction& transaction, const WindowRecord& window) {
  transaction.Run("UPDATE windows SET record = ? WHERE serial = ?",
                  Blob{window.SerializeAsString()}, window.serial());
  if (!HasEnded(window)) return;
  transaction.Run("UPDATE windows SET end_micros = ? WHERE serial = ?",
                  Micros(window.status().end_time()), window.serial());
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

std::int64_t Micros(const google::protobuf::Timestamp& time) {
  return google::protobuf::util::TimeUtil::TimestampToMicroseconds(time);
}

}  // namespace hindsight::server
