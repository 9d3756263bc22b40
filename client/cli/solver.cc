#include "client/cli/solver.h"

#include <algorithm>
#include <utility>

#include "client/cli/console.h"
#include "client/cli/interrupt.h"
#include "client/cli/remote.h"
#include "hindsight/smooth.h"

namespace hindsight::cli {
namespace {

constexpr double kSecondsAfterInterrupt = 1;

class ConsoleObserver : public Observer {
 public:
  explicit ConsoleObserver(bool interruptible) : interruptible_(interruptible) {}
  void OnProgress(const Progress& progress) override { ShowProgress(progress); }
  bool ShouldStop() override { return interruptible_ && IsInterrupted(); }

 private:
  bool interruptible_;
};

Result SolveHere(const Job& job, const JobFlags& flags, bool interruptible) {
  ConsoleObserver observer(interruptible);
  absl::StatusOr<Result> result = Smooth(job.source.window, job.options, &observer);
  flags.CheckAccepted(result.status(), job);
  return *std::move(result);
}

Result SolveOnServer(const Job& job, const JobFlags& flags, const Client& server,
                     bool interruptible) {
  const absl::StatusOr<WindowStatus> accepted =
      server.Submit(job.source.window, job.options, job.submit);
  flags.CheckAccepted(accepted.status(), job);
  const std::string& id = accepted->window_id;
  Note("window " + id);
  absl::StatusOr<Tracks> tracks = server.Wait(id, interruptible ? ProgressWatcher() : Watcher());
  if (!tracks.ok() && IsInterrupted()) {
    Check(server.Cancel(id).status());
    tracks = server.Wait(id);
  }
  return Unwrap(std::move(tracks)).result;
}

}  // namespace

Result Solve(Job& job, const JobFlags& flags, const std::optional<Client>& server) {
  const bool interruptible = !IsInterrupted();
  if (!interruptible) {
    std::optional<double>& limit = job.options.time_limit_seconds;
    limit = std::min(limit.value_or(kSecondsAfterInterrupt), kSecondsAfterInterrupt);
  }
  return server ? SolveOnServer(job, flags, *server, interruptible)
                : SolveHere(job, flags, interruptible);
}

}  // namespace hindsight::cli
