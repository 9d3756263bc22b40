// What follows from a stream's record, and the changes to it that several parts make.
#pragma once

#include <cstdint>
#include <optional>

#include "proto/status_macros.h"
#include "server/backend/encoding.h"
#include "server/backend/stream_store.h"

namespace hindsight::server {

using ScanBatches = google::protobuf::RepeatedPtrField<ScanBatch>;

std::optional<double> LagOf(const StreamRecord& stream);

v1::FeedStatus DescribeStream(const StreamRecord& stream);

// Whether the batches hold this many scans and detections, or are as many as a record may list.
bool AreFull(const ScanBatches& batches, std::int64_t max_size);

// The horizon never falls.
void RaiseHorizon(double time, StreamRecord& stream);

// Raises the horizon to one lag before the newest scan.
void FollowNewestScan(StreamRecord& stream);

// Forgets all but the counters that must never repeat. Settled points are left to the upkeep.
void ResetStream(StreamRecord& stream, PieceEditor& pieces);

// Leaves the message empty if the piece is.
inline absl::Status ParsePiece(PieceReader& pieces, const Piece& piece,
                               google::protobuf::MessageLite& message) {
  if (piece.serial() == 0) return absl::OkStatus();
  HINDSIGHT_ASSIGN_OR_RETURN(const std::string bytes, pieces.ReadPiece(piece));
  return ParseStored(bytes, message);
}

// Empty bytes leave an empty piece.
absl::Status ReplacePiece(const std::string& bytes, Piece& piece, PieceEditor& pieces);

}  // namespace hindsight::server
