// One attempt at one window: from its claim to what is to be stored.
#pragma once

#include <optional>
#include <stop_token>

#include "hindsight/feed.h"
#include "server/backend/backend.h"
#include "server/backend/encoding.h"
#include "server/workers/checkpointer.h"
#include "server/workers/seats.h"
#include "server/workers/worker_options.h"

namespace hindsight::server {

struct RunContext {
  Backend& backend;
  const WorkerOptions& options;
  double max_run_seconds;
  Seats& seats;
};

class Run {
 public:
  Run(const RunContext& context, Claim& claim, Seats::Seat& seat, std::stop_token shutdown)
      : context_(context), claim_(claim), seat_(seat), shutdown_(std::move(shutdown)) {}

  // Stores checkpoints on the way, and returns the update that spends the claim.
  Update Execute();

 private:
  absl::StatusOr<Update> Search();
  absl::Status Prepare(Input& input);
  void StoreSnapshot(Snapshot&& snapshot);

  // Describes a result that leaves the window in `state`. Fails if it is too large.
  absl::StatusOr<Update> Describe(Result result, v1::WindowState state,
                                  const v1::Progress& progress) const;

  const RunContext& context_;
  Claim& claim_;
  Seats::Seat& seat_;
  const std::stop_token shutdown_;
  std::optional<FeedState> feed_;
  TimeSpan span_;

  // What the run resumes from, until it has done better.
  std::optional<Result> checkpoint_;
};

}  // namespace hindsight::server
