#include "proto/status_macros.h"
#include "server/sqlite/sqlite_backend.h"
#include "server/sqlite/tables.h"

namespace hindsight::server {

absl::StatusOr<std::vector<FeedOfWindows>> SqliteBackend::ListFeeds(const Key& from, int limit) {
  std::vector<FeedOfWindows> feeds;
  HINDSIGHT_RETURN_IF_ERROR(storage_->Read([&](Transaction& transaction) {
    for (bool found = transaction.Run("SELECT name, last_sequence FROM feeds "
                                      "WHERE owner = ? AND name >= ? ORDER BY name LIMIT ?",
                                      from.owner, from.name, limit);
         found; found = transaction.Next()) {
      feeds.push_back({std::string(transaction.Bytes(0)), transaction.Integer(1)});
    }
  }));
  return feeds;
}

absl::StatusOr<std::string> SqliteBackend::ReadFeedState(const Key& feed) {
  std::string state;
  HINDSIGHT_RETURN_IF_ERROR(
      storage_->Read([&](Transaction& transaction) { state = FindFeedState(transaction, feed); }));
  return state;
}

absl::Status SqliteBackend::ReplaceFeedState(const Key& feed, const std::string& state) {
  return storage_->Free([&](Transaction& transaction) { SaveFeedState(transaction, feed, state); });
}

}  // namespace hindsight::server
