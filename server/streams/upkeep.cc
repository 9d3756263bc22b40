#include "server/streams/upkeep.h"

#include <algorithm>
#include <limits>

#include "server/backend/lifecycle.h"
#include "server/streams/arrival.h"
#include "server/streams/segments.h"
#include "server/streams/stream.h"

namespace hindsight::server {
namespace {

// Streams give way before their owner reaches the limit, at which its senders would have to wait.
// Returns the bytes to free: a little more than that takes, so that it is not needed at every step.
std::int64_t ShortageOfRoom(const std::string& owner, const Retention& retention, double share,
                            const Usage& usage) {
  const auto own = usage.callers.find(owner);
  const std::int64_t pinned = own == usage.callers.end() ? 0 : own->second.pinned_bytes();
  const std::int64_t limit =
      FairLimit(retention.max_bytes, Total(usage.callers).pinned_bytes() - pinned, share);
  if (usage.full) return std::numeric_limits<std::int64_t>::max();
  const std::int64_t excess = pinned - (limit - limit / 4);
  return excess > 0 ? excess + limit / 16 : 0;
}

}  // namespace

absl::Status KeepUpStreams(StreamStore& store, const Retention& retention, double share,
                           const Usage& usage, Metrics& metrics) {
  HINDSIGHT_ASSIGN_OR_RETURN(const std::vector<StreamRecord> streams, store.ListStreams({}));
  const std::int64_t now = Micros(Now());
  const std::int64_t expired = MicrosAgo(retention.max_age_seconds);
  std::int64_t streamed = 0;
  std::int64_t backlog = 0;
  absl::Status status;
  for (const StreamRecord& listed : streams) {
    streamed += listed.status().streamed() ? 1 : 0;
    backlog += DescribeStream(listed).backlog_scans();
    const std::int64_t shortage = ShortageOfRoom(listed.owner(), retention, share, usage);
    const std::int64_t cutoff =
        std::max(expired, shortage > 0 ? MicrosAgo(retention.min_age_seconds) : 0);
    const auto is_idle = [&](const StreamRecord& stream) {
      return stream.status().streamed() && !stream.damaged() && stream.heard_micros() < expired &&
             !IsDueForStep(stream);
    };
    const auto needs_care = [&](const StreamRecord& stream) {
      return IsReadyToClose(stream, now) || is_idle(stream) || !stream.discarded().empty() ||
             (!stream.settled().empty() && stream.settled(0).first_micros() < cutoff);
    };
    const auto keep_up = [&](StreamRecord& stream, PieceEditor& pieces) -> absl::StatusOr<bool> {
      if (!needs_care(stream)) return false;
      if (IsReadyToClose(stream, now)) CloseStream(stream, pieces);
      if (is_idle(stream)) ResetStream(stream, pieces);
      HINDSIGHT_RETURN_IF_ERROR(DropOldSegments(std::numeric_limits<std::int64_t>::max(),
                                                *stream.mutable_discarded(), pieces));
      HINDSIGHT_RETURN_IF_ERROR(DropOldSegments(expired, *stream.mutable_settled(), pieces));
      HINDSIGHT_RETURN_IF_ERROR(
          DropOldSegments(cutoff, *stream.mutable_settled(), pieces, shortage));
      return true;
    };
    if (!needs_care(listed)) continue;
    status.Update(
        store.EditStream(KeyOfStream(listed), StreamStore::Room::kFrees, keep_up).status());
  }
  metrics.streamed_feeds.Set(static_cast<double>(streamed));
  metrics.backlog_scans.Set(static_cast<double>(backlog));
  return status;
}

}  // namespace hindsight::server
