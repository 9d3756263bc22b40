#include "server/backend/stream_store.h"

#include <algorithm>
#include <limits>

namespace hindsight::server {
namespace {

// Calls visit(first serial, bytes) for each piece or tree of pieces.
void ForEachHolding(const StreamRecord& stream,
                    absl::FunctionRef<void(std::int64_t, std::int64_t)> visit) {
  for (const Piece* piece : {&stream.options(), &stream.smoother(), &stream.picture()}) {
    if (piece->serial() != 0) visit(piece->serial(), piece->bytes());
  }
  for (const auto* batches : {&stream.backlog(), &stream.leaps()}) {
    for (const ScanBatch& batch : *batches) visit(batch.piece().serial(), batch.piece().bytes());
  }
  for (const auto* segments : {&stream.settled(), &stream.discarded()}) {
    for (const Segment& segment : *segments) visit(segment.first_serial(), segment.bytes());
  }
}

}  // namespace

StreamRecord BlankStream(const Key& feed) {
  StreamRecord stream;
  stream.set_owner(feed.owner);
  stream.mutable_status()->set_feed(feed.name);
  stream.mutable_status()->set_next_track_id(1);
  return stream;
}

bool IsDueForStep(const StreamRecord& stream) {
  const v1::FeedStatus& status = stream.status();
  return !stream.backlog().empty() ||
         (stream.has_horizon() &&
          (!status.has_settled_until() || status.settled_until() < stream.horizon()));
}

std::int64_t ChargedBytes(const StreamRecord& stream) {
  std::int64_t total = stream.status().streamed() ? kWindowOverheadBytes : 0;
  ForEachHolding(stream, [&](std::int64_t /*serial*/, std::int64_t bytes) { total += bytes; });
  return total;
}

std::int64_t FirstPieceSerial(const StreamRecord& stream) {
  std::int64_t first = std::numeric_limits<std::int64_t>::max();
  ForEachHolding(stream, [&](std::int64_t serial, std::int64_t /*bytes*/) {
    first = std::min(first, serial);
  });
  return first;
}

}  // namespace hindsight::server
