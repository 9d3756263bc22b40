#include "server/workers/run.h"

#include <algorithm>

#include "proto/status_macros.h"
#include "server/telemetry/log.h"
#include "server/workers/resume.h"
#include "server/workers/run_observer.h"

namespace hindsight::server {
namespace {

// Gains under a model that is still being estimated do not compare, and any settled one wins.
bool Improves(const Result& result, const Result& checkpoint) {
  return checkpoint.provisional || (!result.provisional && result.log_gain > checkpoint.log_gain);
}

// The last window's model may not suit this one, which may have other sensors or dimensions.
void StartWarm(const FeedState& feed, Input& input) {
  if (input.options.warm_start || !feed.model || feed.frame != input.window.frame) return;
  input.options.warm_start = feed.model;
  if (!Validate(input.window, input.options).ok()) input.options.warm_start.reset();
}

}  // namespace

Update Run::Execute() {
  absl::StatusOr<Update> update;
  try {
    update = Search();
  } catch (const std::bad_alloc&) {
    update = absl::ResourceExhaustedError("the server ran out of memory");
  } catch (const std::exception& error) {
    update = absl::InternalError(error.what());
  }
  if (update.ok()) return *std::move(update);
  context_.backend.NoteIfDamaged(update.status());
  Update failure{.progress = claim_.record().status().progress()};
  // Storage that is out of reach is no fault of the window's.
  const bool try_again = absl::IsUnavailable(update.status());
  failure.state = try_again ? v1::WINDOW_STATE_QUEUED : v1::WINDOW_STATE_FAILED;
  if (!try_again) failure.error = absl::StrCat(update.status().message());
  return failure;
}

absl::StatusOr<Update> Run::Search() {
  const WindowRecord& window = claim_.record();
  if (window.interruptions() >= context_.options.max_attempts) {
    return absl::InternalError(absl::StrCat("its worker died ", window.interruptions(),
                                            " times while running it (--max-attempts)"));
  }
  HINDSIGHT_ASSIGN_OR_RETURN(Input input, LoadInput(context_.backend, window));
  HINDSIGHT_RETURN_IF_ERROR(Prepare(input));

  std::optional<RunObserver> observer;
  observer.emplace(claim_, seat_, shutdown_, context_.options.checkpoint_seconds,
                   [this](Snapshot&& snapshot) { StoreSnapshot(std::move(snapshot)); });
  HINDSIGHT_ASSIGN_OR_RETURN(Result result,
                             context_.options.smooth(input.window, input.options, &*observer));
  const bool stopped = observer->stopped();
  const v1::Progress progress = observer->progress();
  observer.reset();

  // Nothing more of it can be stored, so its tracks are not worth encoding.
  if (claim_.instruction() == Claim::Instruction::kAbandon) return absl::AbortedError("abandoned");
  if (!stopped) return Describe(std::move(result), v1::WINDOW_STATE_SUCCEEDED, progress);
  if (checkpoint_ && !Improves(result, *checkpoint_)) {
    checkpoint_->summary = std::move(result.summary);
    result = *std::move(checkpoint_);
  }
  const bool cancelled = claim_.instruction() == Claim::Instruction::kCancel;
  result.summary.stop_reason = cancelled ? StopReason::kCancelled : StopReason::kRunning;
  return Describe(std::move(result),
                  cancelled ? v1::WINDOW_STATE_CANCELLED : v1::WINDOW_STATE_QUEUED, progress);
}

absl::Status Run::Prepare(Input& input) {
  const WindowRecord& window = claim_.record();
  Options& options = input.options;
  FitToServer(context_.options, context_.max_run_seconds, options);
  context_.seats.LimitThreads(seat_, options.threads);
  if (!window.status().feed().empty()) {
    HINDSIGHT_ASSIGN_OR_RETURN(const std::string state, claim_.ReadFeedState());
    HINDSIGHT_ASSIGN_OR_RETURN(feed_, DecodeFeedState(state));
    span_ = SpanOf(input.window).value_or(TimeSpan());
    StartWarm(*feed_, input);
  }
  if (window.status().revision() == 0) return absl::OkStatus();
  HINDSIGHT_ASSIGN_OR_RETURN(checkpoint_, LoadResult(context_.backend, window));
  options = ResumedOptions(input.window, options, *checkpoint_, window.status().progress());
  return absl::OkStatus();
}

void Run::StoreSnapshot(Snapshot&& snapshot) {
  if (checkpoint_ && !Improves(snapshot.result, *checkpoint_)) return;
  checkpoint_.reset();
  absl::Status status;
  try {
    const auto update =
        Describe(std::move(snapshot.result), v1::WINDOW_STATE_RUNNING, snapshot.progress);
    status = update.ok() ? claim_.Commit(*update) : update.status();
  } catch (const std::bad_alloc&) {
    status = absl::ResourceExhaustedError("the server is out of memory");
  }
  if (status.ok() || absl::IsAborted(status)) return;
  Log(LogLevel::kWarning, "checkpoint not stored",
      {{"window", claim_.record().status().window_id()}, {"error", status}});
}

absl::StatusOr<Update> Run::Describe(Result result, v1::WindowState state,
                                     const v1::Progress& progress) const {
  const v1::Progress& before = claim_.record().status().progress();
  result.summary.seconds += before.seconds();
  result.summary.iterations += before.iterations();
  for (GainSample& sample : result.summary.history) sample.seconds += before.seconds();

  Update update{.state = state, .progress = progress};
  update.progress.set_seconds(result.summary.seconds);
  update.progress.set_iterations(result.summary.iterations);
  update.progress.set_best_log_gain(result.log_gain);
  if (state == v1::WINDOW_STATE_SUCCEEDED) update.progress.set_fraction_done(1);
  if (feed_) {
    const FeedState next = ContinueFeed(*feed_, span_, result);
    if (state >= v1::WINDOW_STATE_SUCCEEDED) update.feed_state = EncodeFeedState(next);
  }
  update.revision = EncodeResult(result);
  const std::int64_t bytes = TotalBytes(update.revision->pages);
  if (bytes <= context_.options.max_result_bytes) return update;
  return absl::ResourceExhaustedError(
      absl::StrCat("its result of ", bytes, " bytes is above the server's limit of ",
                   context_.options.max_result_bytes, " (--max-result-bytes)"));
}

}  // namespace hindsight::server
