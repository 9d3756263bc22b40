#include "server/streams/segments.h"

#include <algorithm>

#include "proto/status_macros.h"
#include "server/backend/encoding.h"
#include "server/backend/lifecycle.h"

namespace hindsight::server {
namespace {

constexpr int kSegmentFanOut = 16;

absl::StatusOr<SegmentList> ChildrenOf(const Segment& tree, PieceReader& pieces) {
  HINDSIGHT_ASSIGN_OR_RETURN(const std::string bytes, pieces.ReadPiece(tree.piece()));
  SegmentList children;
  HINDSIGHT_RETURN_IF_ERROR(ParseStored(bytes, children));
  return children;
}

bool EndsInFullRow(const SegmentRoots& roots) {
  return roots.size() >= kSegmentFanOut &&
         std::all_of(roots.end() - kSegmentFanOut, roots.end(), [&](const Segment& root) {
           return root.height() == roots.rbegin()->height();
         });
}

absl::Status JoinLastRow(SegmentRoots& roots, PieceEditor& pieces) {
  SegmentList row;
  row.mutable_segments()->Add(roots.end() - kSegmentFanOut, roots.end());
  Segment tree = row.segments(0);
  HINDSIGHT_ASSIGN_OR_RETURN(*tree.mutable_piece(), pieces.Put(row.SerializeAsString()));
  tree.set_height(tree.height() + 1);
  tree.set_bytes(tree.piece().bytes());
  for (const Segment& child : row.segments()) {
    tree.set_last_number(child.last_number());
    tree.set_until_time(child.until_time());
    tree.set_bytes(tree.bytes() + child.bytes());
    tree.set_first_serial(std::min(tree.first_serial(), child.first_serial()));
  }
  roots.DeleteSubrange(roots.size() - kSegmentFanOut, kSegmentFanOut);
  roots.Add(std::move(tree));
  return absl::OkStatus();
}

}  // namespace

absl::Status AppendSegment(const std::string& page, double from_time, double until_time,
                           StreamRecord& stream, PieceEditor& pieces) {
  Segment& segment = *stream.add_settled();
  HINDSIGHT_ASSIGN_OR_RETURN(*segment.mutable_piece(), pieces.Put(page));
  stream.set_last_segment(stream.last_segment() + 1);
  segment.set_last_number(stream.last_segment());
  segment.set_from_time(from_time);
  segment.set_until_time(until_time);
  segment.set_bytes(segment.piece().bytes());
  segment.set_first_serial(segment.piece().serial());
  segment.set_first_micros(Micros(Now()));
  while (EndsInFullRow(stream.settled())) {
    HINDSIGHT_RETURN_IF_ERROR(JoinLastRow(*stream.mutable_settled(), pieces));
  }
  return absl::OkStatus();
}

absl::Status DropOldSegments(std::int64_t before_micros, SegmentRoots& roots, PieceEditor& pieces,
                             std::int64_t enough_bytes) {
  constexpr int kMaxDropped = 128;
  for (int dropped = 0; dropped < kMaxDropped && enough_bytes > 0 && !roots.empty() &&
                        roots[0].first_micros() < before_micros;
       ++dropped) {
    SegmentList rest;
    if (roots[0].height() > 0) {
      absl::StatusOr<SegmentList> children = ChildrenOf(roots[0], pieces);
      // Damage must not keep a feed from being cleared.
      if (absl::IsUnavailable(children.status())) return children.status();
      if (children.ok()) rest = *std::move(children);
    }
    enough_bytes -= roots[0].piece().bytes();
    pieces.Drop(roots[0].piece());
    rest.mutable_segments()->Add(roots.begin() + 1, roots.end());
    roots.Swap(rest.mutable_segments());
  }
  return absl::OkStatus();
}

// The depth is that of the tree: at most 16.
// NOLINTNEXTLINE(misc-no-recursion)
absl::Status ForEachSegment(const SegmentRoots& roots, PieceReader& pieces,
                            absl::FunctionRef<bool(const Segment&)> wanted,
                            absl::FunctionRef<absl::Status(const Segment&)> visit) {
  for (const Segment& root : roots) {
    if (!wanted(root)) continue;
    if (root.height() == 0) {
      HINDSIGHT_RETURN_IF_ERROR(visit(root));
      continue;
    }
    HINDSIGHT_ASSIGN_OR_RETURN(const SegmentList children, ChildrenOf(root, pieces));
    HINDSIGHT_RETURN_IF_ERROR(ForEachSegment(children.segments(), pieces, wanted, visit));
  }
  return absl::OkStatus();
}

}  // namespace hindsight::server
