#pragma once

#include <mutex>

#include "server/backend/claim.h"
#include "server/jetstream/shared_store.h"

namespace hindsight::server::jetstream {

// The ticket only decides who tries. What fences off a worker that was presumed dead is the number
// of its attempt, which every commit compares with the record's.
class JetStreamClaim final : public Claim {
 public:
  JetStreamClaim(SharedStore& store, const WindowPtr& start, const DeliveredTicket& ticket);
  JetStreamClaim(const JetStreamClaim&) = delete;
  JetStreamClaim& operator=(const JetStreamClaim&) = delete;
  ~JetStreamClaim() override;

  const WindowRecord& record() const override { return held_.start->stored.record(); }
  Instruction instruction() const override { return held_.instruction; }
  void ReportProgress(const v1::Progress& progress) override;
  absl::StatusOr<std::string> ReadFeedState() override;
  absl::Status Commit(const Update& update) override;

 private:
  absl::StatusOr<WindowPtr> Store(const Update& update);

  // After a last commit whose fate is unknown: the window, if that commit did get through.
  absl::StatusOr<WindowPtr> FindOwnEnd();

  SharedStore& store_;
  HeldWindows::Held& held_;
  std::mutex commit_mutex_;
  bool end_in_doubt_ = false;
};

}  // namespace hindsight::server::jetstream
