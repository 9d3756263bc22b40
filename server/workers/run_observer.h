// Connects a running search to its claim, its seat and its checkpoints.
#pragma once

#include <chrono>
#include <functional>
#include <stop_token>

#include "hindsight/observer.h"
#include "server/backend/claim.h"
#include "server/workers/checkpointer.h"
#include "server/workers/seats.h"

namespace hindsight::server {

class RunObserver final : public Observer {
 public:
  RunObserver(Claim& claim, const Seats::Seat& seat, std::stop_token shutdown,
              double checkpoint_seconds, std::function<void(Snapshot&&)> store_snapshot);

  void OnProgress(const Progress& progress) override;
  bool WantsSnapshots() const override;
  void OnSnapshot(Result&& snapshot) override;
  bool ShouldStop() override;
  int AvailableThreads() override { return seat_.threads; }

  // Whether the search has been told to stop.
  bool stopped() const { return stopped_; }

  const v1::Progress& progress() const { return progress_; }

 private:
  Claim& claim_;
  const Seats::Seat& seat_;
  const std::stop_token shutdown_;
  const std::chrono::duration<double> checkpoint_interval_;
  std::chrono::time_point<std::chrono::steady_clock, std::chrono::duration<double>> next_snapshot_;
  v1::Progress progress_;
  bool stopped_ = false;
  Checkpointer checkpointer_;
};

}  // namespace hindsight::server
