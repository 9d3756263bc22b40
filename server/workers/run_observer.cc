#include "server/workers/run_observer.h"

#include <algorithm>
#include <cmath>

#include "proto/convert.h"

namespace hindsight::server {

RunObserver::RunObserver(Claim& claim, const Seats::Seat& seat, std::stop_token shutdown,
                         double checkpoint_seconds, std::function<void(Snapshot&&)> store_snapshot)
    : claim_(claim),
      seat_(seat),
      shutdown_(std::move(shutdown)),
      checkpoint_interval_(checkpoint_seconds),
      progress_(claim.record().status().progress()),
      checkpointer_(std::move(store_snapshot)) {
  // Most windows end sooner than this, and their snapshots would only delay the final tracks.
  constexpr std::chrono::duration<double> kLeastDelay(0.05);
  next_snapshot_ =
      std::chrono::steady_clock::now() + std::max(kLeastDelay, checkpoint_interval_ / 8);
}

// A resumed run counts on from its checkpoint.
void RunObserver::OnProgress(const Progress& progress) {
  const v1::Progress& before = claim_.record().status().progress();
  proto::Write(progress, progress_);
  progress_.set_seconds(before.seconds() + progress.seconds);
  progress_.set_iterations(before.iterations() + progress.iterations);
  progress_.set_fraction_done(std::lerp(before.fraction_done(), 1.0, progress.fraction_done));
  claim_.ReportProgress(progress_);
}

bool RunObserver::WantsSnapshots() const {
  return std::chrono::steady_clock::now() >= next_snapshot_;
}

void RunObserver::OnSnapshot(Result&& snapshot) {
  next_snapshot_ = std::chrono::steady_clock::now() + checkpoint_interval_;
  checkpointer_.Offer({std::move(snapshot), progress_});
}

bool RunObserver::ShouldStop() {
  stopped_ =
      stopped_ || shutdown_.stop_requested() || claim_.instruction() != Claim::Instruction::kGoOn;
  return stopped_;
}

}  // namespace hindsight::server
