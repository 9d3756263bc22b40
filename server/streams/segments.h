// A stream's settled points are numbered segments in time order. The record lists the roots of a
// few trees of them, so it grows only with the logarithm of their number.
#pragma once

#include <cstdint>
#include <limits>
#include <string>

#include "absl/functional/function_ref.h"
#include "server/backend/stream_store.h"

namespace hindsight::server {

using SegmentRoots = google::protobuf::RepeatedPtrField<Segment>;

// `page` is a v1::Result with points in [from_time, until_time).
absl::Status AppendSegment(const std::string& page, double from_time, double until_time,
                           StreamRecord& stream, PieceEditor& pieces);

// Drops a bounded number of the oldest segments, of those that settled before this time.
// It stops once `enough_bytes` have gone.
absl::Status DropOldSegments(std::int64_t before_micros, SegmentRoots& roots, PieceEditor& pieces,
                             std::int64_t enough_bytes = std::numeric_limits<std::int64_t>::max());

// Visits, in order, the segments that are `wanted`. That must hold for a tree if it does for any of
// its segments.
absl::Status ForEachSegment(const SegmentRoots& roots, PieceReader& pieces,
                            absl::FunctionRef<bool(const Segment&)> wanted,
                            absl::FunctionRef<absl::Status(const Segment&)> visit);

}  // namespace hindsight::server
