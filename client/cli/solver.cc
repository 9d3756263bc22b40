#include "client/cli/solver.h"

#include <utility>

#include "client/cli/console.h"
#include "client/cli/interrupt.h"
#include "client/cli/remote.h"
#include "hindsight/smooth.h"

namespace hindsight::cli {
namespace {

class ConsoleObserver : public Observer {
 public:
  void OnProgress(const Progress& progress) override { ShowProgress(progress); }
  bool ShouldStop() override { return IsInterrupted(); }
};

Result SolveHere(const Job& job, const JobFlags& flags) {
  ConsoleObserver observer;
  absl::StatusOr<Result> result = Smooth(job.source.window, job.options, &observer);
  flags.CheckAccepted(result.status(), job);
  return *std::move(result);
}

Result SolveOnServer(const Job& job, const JobFlags& flags, const Client& server) {
  const absl::StatusOr<WindowStatus> accepted =
      server.Submit(job.source.window, job.options, job.submit);
  flags.CheckAccepted(accepted.status(), job);
  const std::string& id = accepted->window_id;
  Note("window " + id);
  absl::StatusOr<Tracks> tracks = server.Wait(id, ProgressWatcher());
  if (!tracks.ok() && IsInterrupted()) {
    Check(server.Cancel(id).status());
    tracks = server.Wait(id);
  }
  return Unwrap(std::move(tracks)).result;
}

}  // namespace

Result Solve(const Job& job, const JobFlags& flags, const std::optional<Client>& server) {
  return server ? SolveOnServer(job, flags, *server) : SolveHere(job, flags);
}

}  // namespace hindsight::cli
