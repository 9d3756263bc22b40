#include "server/workers/run_observer.h"

#include <cmath>

#include "proto/convert.h"

namespace hindsight::server {

RunObserver::RunObserver(Claim& claim, const Seats::Seat& seat, std::stop_token shutdown,
                         std::function<void(Snapshot&&)> store_snapshot)
    : claim_(claim),
      seat_(seat),
      shutdown_(std::move(shutdown)),
      progress_(claim.record().status().progress()),
      checkpointer_(std::move(store_snapshot)) {}

// A resumed run counts on from its checkpoint.
void RunObserver::OnProgress(const Progress& progress) {
  const v1::Progress& before = claim_.record().status().progress();
  proto::Write(progress, progress_);
  progress_.set_seconds(before.seconds() + progress.seconds);
  progress_.set_iterations(before.iterations() + progress.iterations);
  progress_.set_fraction_done(std::lerp(before.fraction_done(), 1.0, progress.fraction_done));
  claim_.ReportProgress(progress_);
}

// Most windows end sooner than this, and their snapshots would only delay the final tracks.
bool RunObserver::WantsSnapshots() const {
  return std::chrono::steady_clock::now() - start_ >= std::chrono::milliseconds(50);
}

void RunObserver::OnSnapshot(Result&& snapshot) {
  checkpointer_.Offer({std::move(snapshot), progress_});
}

bool RunObserver::ShouldStop() {
  stopped_ =
      stopped_ || shutdown_.stop_requested() || claim_.instruction() != Claim::Instruction::kGoOn;
  return stopped_;
}

}  // namespace hindsight::server
