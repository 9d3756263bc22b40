#pragma once

#include <atomic>
#include <memory>
#include <mutex>

#include "server/backend/backend.h"
#include "server/jetstream/jetstream_streams.h"
#include "server/jetstream/shared_store.h"

namespace hindsight::server::jetstream {

class JetStreamBackend final : public Backend {
 public:
  explicit JetStreamBackend(const JetStreamOptions& options) : store_(options, changes()) {}

  // In jetstream_reads.cc.
  absl::StatusOr<WindowRecord> Get(const Key& window) override;
  absl::StatusOr<std::vector<WindowRecord>> List(const ListQuery& query) override;
  absl::StatusOr<std::optional<WindowRecord>> NextInFeed(const Key& feed,
                                                         std::int64_t sequence) override;
  absl::StatusOr<std::string> ReadInputPart(const WindowRecord& window, int index) override;
  absl::StatusOr<std::string> ReadResultPage(const WindowRecord& window, int index) override;
  absl::StatusOr<Usage> Measure() override;

  // In jetstream_writes.cc.
  absl::StatusOr<WindowRecord> Submit(const Submission& submission,
                                      const Admission& admission) override;
  absl::Status CheckRoom(const std::string& owner, std::int64_t bytes,
                         const Admission& admission) override;
  absl::StatusOr<bool> RequestCancel(const Key& window) override;

  // In jetstream_feeds.cc.
  absl::StatusOr<std::vector<FeedOfWindows>> ListFeeds(const Key& from, int limit) override;
  absl::StatusOr<std::string> ReadFeedState(const Key& feed) override;
  absl::Status ReplaceFeedState(const Key& feed, const std::string& state) override;

  StreamStore& streams() override { return streams_; }

  // In jetstream_take.cc.
  absl::StatusOr<std::unique_ptr<Claim>> Take(const Vacancy& vacancy) override;

  // In jetstream_retention.cc. Expire() also finishes what dead servers have left undone.
  absl::Status Delete(const Key& window) override { return Remove(window, std::nullopt); }
  absl::Status Expire(const Retention& retention) override;

 private:
  absl::StatusOr<std::string> ReadPiece(const WindowRecord& window, bool of_result, int index);
  absl::StatusOr<WindowPtr> Create(const Submission& submission);

  // Each gives null if it finds nothing to run.
  absl::StatusOr<std::unique_ptr<Claim>> TakeQueued(const Vacancy& vacancy);
  absl::StatusOr<std::unique_ptr<Claim>> TakeOrphaned(const Vacancy& vacancy);
  absl::StatusOr<std::unique_ptr<Claim>> Pull(Lane lane, std::chrono::milliseconds patience);
  absl::StatusOr<std::unique_ptr<Claim>> Start(const DeliveredTicket& delivered);

  absl::Status Remove(const Key& window, std::optional<std::int64_t> serial);
  absl::Status ForgetIdleFeeds(const Catalogue& catalogue, std::int64_t cutoff_micros);
  absl::Status SweepLeftovers(Catalogue& catalogue);

  SharedStore store_;
  JetStreamStreams streams_{store_};
  Turns turns_;
  std::atomic<std::int64_t> takes_ = 0;
  std::mutex upkeep_mutex_;  // Held by Measure() and Expire().
  Clock::time_point last_sweep_;
  Clock::time_point last_seen_with_room_;
};

}  // namespace hindsight::server::jetstream
