#include "server/streams/stream.h"

#include <utility>

namespace hindsight::server {

std::optional<double> LagOf(const StreamRecord& stream) {
  if (stream.has_given_lag()) return stream.given_lag();
  if (stream.natural_lag() > 0) return stream.natural_lag();
  return std::nullopt;
}

v1::FeedStatus DescribeStream(const StreamRecord& stream) {
  v1::FeedStatus status = stream.status();
  if (const std::optional<double> lag = LagOf(stream)) status.set_lag(*lag);
  for (const ScanBatch& batch : stream.backlog()) {
    status.set_backlog_scans(status.backlog_scans() + batch.scans());
  }
  status.set_finished(status.closed() && !stream.closing() && !IsDueForStep(stream));
  status.set_closed(status.closed() || stream.closing());
  status.set_stored_bytes(ChargedBytes(stream));
  return status;
}

bool AreFull(const ScanBatches& batches, std::int64_t max_size) {
  constexpr int kMaxBatches = 512;
  std::int64_t size = 0;
  for (const ScanBatch& batch : batches) size += batch.scans() + batch.detections();
  return size >= max_size || batches.size() >= kMaxBatches;
}

void RaiseHorizon(double time, StreamRecord& stream) {
  if (!stream.has_horizon() || stream.horizon() < time) stream.set_horizon(time);
}

void FollowNewestScan(StreamRecord& stream) {
  const std::optional<double> lag = LagOf(stream);
  if (lag && stream.status().has_newest_time()) {
    RaiseHorizon(stream.status().newest_time() - *lag, stream);
  }
}

void ResetStream(StreamRecord& stream, PieceEditor& pieces) {
  StreamRecord old = std::exchange(stream, BlankStream(KeyOfStream(stream)));
  for (const Piece* piece : {&old.options(), &old.smoother(), &old.picture()}) pieces.Drop(*piece);
  for (const ScanBatches* batches : {&old.backlog(), &old.leaps()}) {
    for (const ScanBatch& batch : *batches) pieces.Drop(batch.piece());
  }
  stream.mutable_status()->set_next_track_id(old.status().next_track_id());
  stream.set_step(old.step() + 1);
  stream.set_last_segment(old.last_segment());
  stream.mutable_discarded()->Swap(old.mutable_discarded());
  stream.mutable_discarded()->MergeFrom(old.settled());
}

absl::Status ReplacePiece(const std::string& bytes, Piece& piece, PieceEditor& pieces) {
  pieces.Drop(std::exchange(piece, {}));
  if (bytes.empty()) return absl::OkStatus();
  HINDSIGHT_ASSIGN_OR_RETURN(piece, pieces.Put(bytes));
  return absl::OkStatus();
}

}  // namespace hindsight::server
