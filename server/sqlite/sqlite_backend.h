// The embedded back end: one SQLite file, for one server.
#pragma once

#include <filesystem>
#include <memory>

#include "absl/functional/function_ref.h"
#include "server/backend/backend.h"
#include "server/sqlite/holds.h"
#include "server/sqlite/sqlite_streams.h"
#include "server/sqlite/storage.h"

namespace hindsight::server {

class SqliteBackend final : public Backend {
 public:
  // Creates the directory if need be.
  static absl::StatusOr<std::unique_ptr<Backend>> Open(const std::filesystem::path& directory);

  explicit SqliteBackend(std::unique_ptr<Storage> storage) : storage_(std::move(storage)) {}

  // In sqlite_reads.cc.
  absl::StatusOr<WindowRecord> Get(const Key& window) override;
  absl::StatusOr<std::vector<WindowRecord>> List(const ListQuery& query) override;
  absl::StatusOr<std::optional<WindowRecord>> NextInFeed(const Key& feed,
                                                         std::int64_t sequence) override;
  absl::StatusOr<std::string> ReadInputPart(const WindowRecord& window, int index) override;
  absl::StatusOr<std::string> ReadResultPage(const WindowRecord& window, int index) override;
  absl::StatusOr<Usage> Measure() override;

  // In sqlite_writes.cc.
  absl::StatusOr<WindowRecord> Submit(const Submission& submission,
                                      const Admission& admission) override;
  absl::Status CheckRoom(const std::string& owner, std::int64_t bytes,
                         const Admission& admission) override;
  absl::StatusOr<bool> RequestCancel(const Key& window) override;
  absl::Status Delete(const Key& window) override;
  absl::StatusOr<std::unique_ptr<Claim>> Take(const Vacancy& vacancy) override;

  // In sqlite_feeds.cc.
  absl::StatusOr<std::vector<FeedOfWindows>> ListFeeds(const Key& from, int limit) override;
  absl::StatusOr<std::string> ReadFeedState(const Key& feed) override;
  absl::Status ReplaceFeedState(const Key& feed, const std::string& state) override;

  StreamStore& streams() override { return streams_; }

  // In sqlite_retention.cc.
  absl::Status Expire(const Retention& retention) override;

 private:
  absl::Status CheckRoom(Transaction& transaction, const std::string& owner, std::int64_t bytes,
                         const Admission& admission) const;

  std::unique_ptr<Storage> storage_;
  SqliteStreams streams_{*storage_, changes()};
  Holds holds_;
  Turns turns_;
};

}  // namespace hindsight::server
