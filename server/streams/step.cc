#include "server/streams/step.h"

#include <chrono>
#include <cmath>
#include <limits>

#include "core/feed/fixed_lag.h"
#include "proto/convert.h"
#include "proto/fields.h"
#include "proto/pages.h"
#include "proto/scratch.h"
#include "server/streams/segments.h"
#include "server/streams/stream.h"

namespace hindsight::server {
namespace {

using internal::FixedLagState;
using internal::FixedLagStep;

constexpr double kBeforeAll = -std::numeric_limits<double>::infinity();

// A step over fewer detections than this is too short to gain from threads.
constexpr std::int64_t kLeastDetectionsForThreads = 20'000;

class StopAtShutdown final : public Observer {
 public:
  explicit StopAtShutdown(std::stop_token shutdown) : shutdown_(std::move(shutdown)) {}
  bool ShouldStop() override { return shutdown_.stop_requested(); }

 private:
  std::stop_token shutdown_;
};

absl::StatusOr<FixedLagState> LoadSmoother(PieceReader& pieces, const StreamRecord& stream) {
  const proto::Scratch<SmootherRecord> record;
  HINDSIGHT_RETURN_IF_ERROR(ParsePiece(pieces, stream.smoother(), *record));
  const v1::FeedStatus& status = stream.status();
  FixedLagState state{
      .settled_until = status.has_settled_until() ? status.settled_until() : kBeforeAll,
      .next_track_id = status.next_track_id(),
      .natural_lag = stream.natural_lag()};
  state.reviewed_at = record->reviewed_at();
  HINDSIGHT_RETURN_IF_ERROR(proto::ReadEnum(stream.frame(), "frame", state.frame));
  if (record->has_model() && record->options_checksum() == stream.options_checksum()) {
    HINDSIGHT_RETURN_IF_ERROR(proto::Read(record->model(), "model", state.model.emplace()));
    state.mature = record->mature();
    state.size_until_estimate = record->size_until_estimate();
  }
  Window window;
  HINDSIGHT_RETURN_IF_ERROR(proto::Append(record->scans(), /*continues_scan=*/false, window));
  if (CountDetections(window) != record->latest_tracks_size() ||
      record->settled_tracks_size() != record->latest_tracks_size()) {
    return absl::DataLossError("storage: the feed's smoother is damaged");
  }
  const std::int64_t* latest = record->latest_tracks().data();
  const std::int64_t* settled = record->settled_tracks().data();
  for (Scan& scan : window.scans) {
    const std::size_t count = scan.detections.size();
    state.scans.push_back({std::move(scan), {latest, latest + count}, {settled, settled + count}});
    latest += count;
    settled += count;
  }
  return state;
}

std::string EncodeSmoother(const FixedLagState& state, const StreamRecord& stream) {
  const proto::Scratch<SmootherRecord> record;
  record->mutable_scans()->set_frame(stream.frame());
  for (const internal::HeldScan& held : state.scans) {
    v1::Scan& scan = *record->mutable_scans()->add_scans();
    proto::WriteHeading(held.scan, scan);
    for (const Detection& detection : held.scan.detections) {
      proto::Write(detection, *scan.add_detections());
    }
    record->mutable_latest_tracks()->Add(held.latest_tracks.begin(), held.latest_tracks.end());
    record->mutable_settled_tracks()->Add(held.settled_tracks.begin(), held.settled_tracks.end());
  }
  if (state.model) proto::Write(*state.model, *record->mutable_model());
  record->set_reviewed_at(state.reviewed_at);
  record->set_mature(state.mature);
  record->set_size_until_estimate(state.size_until_estimate);
  record->set_options_checksum(stream.options_checksum());
  return record->SerializeAsString();
}

class StreamStep {
 public:
  StreamStep(const StepContext& context, const StreamRecord& stream)
      : context_(context), before_(stream) {}

  absl::Status Execute() {
    const auto start = std::chrono::steady_clock::now();
    HINDSIGHT_RETURN_IF_ERROR(LoadOptions());
    absl::Status status = Advance(/*check_batches=*/false);
    // Each batch was valid by itself, but one may be at odds with the others.
    if (absl::IsInvalidArgument(status)) status = Advance(/*check_batches=*/true);
    if (context_.shutdown.stop_requested()) return absl::AbortedError("shutting down");
    HINDSIGHT_RETURN_IF_ERROR(status);
    Encode();
    seconds_ = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    const auto commit = [this](StreamRecord& stream, PieceEditor& pieces) {
      return Commit(stream, pieces);
    };
    return context_.store.EditStream(KeyOfStream(before_), StreamStore::Room::kTakes, commit)
        .status();
  }

 private:
  absl::Status LoadOptions() {
    v1::Options options;
    HINDSIGHT_RETURN_IF_ERROR(ParsePiece(context_.store, before_.options(), options));
    HINDSIGHT_RETURN_IF_ERROR(proto::Read(options, options_));
    FitToServer(context_.options, context_.max_run_seconds, options_);
    return absl::OkStatus();
  }

  absl::Status Advance(bool check_batches) {
    HINDSIGHT_ASSIGN_OR_RETURN(state_, LoadSmoother(context_.store, before_));
    if (check_batches) HINDSIGHT_RETURN_IF_ERROR(internal::CheckFit({}, state_, options_));
    for (const ScanBatch& batch : before_.backlog()) {
      const proto::Scratch<v1::Window> message;
      HINDSIGHT_RETURN_IF_ERROR(ParsePiece(context_.store, batch.piece(), *message));
      Window window;
      HINDSIGHT_RETURN_IF_ERROR(proto::Append(*message, /*continues_scan=*/false, window));
      const absl::Status fit =
          check_batches ? internal::CheckFit(window.scans, state_, options_) : absl::OkStatus();
      if (fit.ok()) {
        internal::AddScans(std::move(window.scans), state_);
        continue;
      }
      refused_scans_ += batch.scans();
      refusal_ = absl::StrCat("Scans from time ", batch.first_time(),
                              " were left out, being at odds with the feed's: ", fit.message());
    }
    const auto smooth = [this](const Window& window, Options options) {
      if (CountDetections(window) < kLeastDetectionsForThreads) options.threads = 1;
      StopAtShutdown observer(context_.shutdown);
      return context_.options.smooth(window, options, &observer);
    };
    const double horizon = before_.has_horizon() ? before_.horizon() : kBeforeAll;
    HINDSIGHT_ASSIGN_OR_RETURN(step_, internal::AdvanceFixedLag(horizon, options_, smooth, state_));
    return absl::OkStatus();
  }

  // Other steps' warnings would speak of the carried model as if the caller had given it.
  void Encode() {
    std::vector<std::string> warnings = std::exchange(step_.provisional.warnings, {});
    if (step_.estimated) warnings_ = std::move(warnings);
    smoother_ = EncodeSmoother(state_, before_);
    Picture picture;
    proto::SplitResult(step_.provisional, [&](v1::Result& page) { *picture.add_pages() = page; });
    picture_ = picture.SerializeAsString();
    Result& settled = step_.settled;
    settled.model = {};
    settled.warnings.clear();
    if (!settled.tracks.empty() || !settled.false_alarms.empty()) {
      segments_ = EncodeResult(settled).pages;
    }
  }

  absl::StatusOr<bool> Commit(StreamRecord& stream, PieceEditor& pieces) const {
    if (stream.step() != before_.step()) return absl::AbortedError("the stream has moved on");
    for (const ScanBatch& batch : before_.backlog()) pieces.Drop(batch.piece());
    stream.mutable_backlog()->DeleteSubrange(0, before_.backlog_size());
    HINDSIGHT_RETURN_IF_ERROR(ReplacePiece(smoother_, *stream.mutable_smoother(), pieces));
    HINDSIGHT_RETURN_IF_ERROR(ReplacePiece(picture_, *stream.mutable_picture(), pieces));
    const double from =
        before_.status().has_settled_until() ? before_.status().settled_until() : kBeforeAll;
    for (const std::string& page : segments_) {
      HINDSIGHT_RETURN_IF_ERROR(AppendSegment(page, from, state_.settled_until, stream, pieces));
    }
    stream.set_step(stream.step() + 1);
    stream.set_step_seconds(seconds_);
    stream.set_attempts(0);
    stream.set_natural_lag(state_.natural_lag);
    FollowNewestScan(stream);
    if (std::isfinite(step_.least_horizon)) RaiseHorizon(step_.least_horizon, stream);
    Report(*stream.mutable_status());
    return true;
  }

  void Report(v1::FeedStatus& status) const {
    constexpr int kMaxWarnings = 16;
    if (before_.has_horizon()) status.set_settled_until(state_.settled_until);
    status.set_tracked_until(before_.status().newest_time());
    status.set_next_track_id(state_.next_track_id);
    status.set_open_track_count(std::ssize(step_.provisional.tracks));
    status.set_refused_scans(status.refused_scans() + refused_scans_);
    status.clear_error();
    auto& warnings = *status.mutable_warnings();
    if (warnings_) warnings.Assign(warnings_->begin(), warnings_->end());
    if (!refusal_.empty()) *warnings.Add() = refusal_;
    if (warnings.size() > kMaxWarnings) warnings.DeleteSubrange(0, warnings.size() - kMaxWarnings);
  }

  const StepContext& context_;
  const StreamRecord& before_;
  Options options_;
  FixedLagState state_;
  FixedLagStep step_;
  std::int64_t refused_scans_ = 0;
  std::string refusal_;
  std::optional<std::vector<std::string>> warnings_;
  std::string smoother_;
  std::string picture_;
  std::vector<std::string> segments_;
  double seconds_ = 0;
};

}  // namespace

absl::Status StepStream(const StepContext& context, const StreamRecord& stream) {
  absl::Status status;
  try {
    status = StreamStep(context, stream).Execute();
  } catch (const std::bad_alloc&) {
    return absl::ResourceExhaustedError("the server ran out of memory");
  } catch (const std::exception& error) {
    return absl::InternalError(error.what());
  }
  if (!absl::IsNotFound(status)) return status;
  // A piece has either gone with a later change, or is lost.
  HINDSIGHT_ASSIGN_OR_RETURN(const StreamRecord now, context.store.GetStream(KeyOfStream(stream)));
  if (now.step() != stream.step() || now.options().serial() != stream.options().serial()) {
    return absl::AbortedError("the stream has moved on");
  }
  return absl::DataLossError("storage: a piece of the feed is missing; reset the feed");
}

}  // namespace hindsight::server
