#include "server/streams/segments.h"

#include <limits>

#include "tests/server/support/backend_fixture.h"

namespace hindsight::testing {
namespace {

class Segments : public BackendBehaviour {
 protected:
  server::StreamRecord Edit(server::StreamStore::Edit edit) {
    return Must(backend->streams().EditStream(KeyOf("f"), server::StreamStore::Room::kTakes, edit));
  }

  std::vector<std::string> PagesAfter(const server::StreamRecord& stream, std::int64_t number) {
    std::vector<std::string> pages;
    Must(server::ForEachSegment(
        stream.settled(), backend->streams(),
        [&](const server::Segment& segment) { return segment.last_number() > number; },
        [&](const server::Segment& segment) {
          pages.push_back(Must(backend->streams().ReadPiece(segment.piece())));
          return absl::OkStatus();
        }));
    return pages;
  }
};

HINDSIGHT_FOR_ALL_BACKENDS(Segments);

TEST_P(Segments, KeepTheRecordSmallAndAreFoundAndDroppedInOrder) {
  std::vector<std::string> pages;
  for (int number = 1; number <= 600; ++number) pages.push_back(std::to_string(number));
  server::StreamRecord stream =
      Edit([&](server::StreamRecord& stored, server::PieceEditor& pieces) {
        for (const std::string& page : pages)
          Must(server::AppendSegment(page, 0, 1, stored, pieces));
        return true;
      });
  EXPECT_EQ(stream.settled_size(), 2 + 5 + 8);  // 600 in base 16.
  EXPECT_EQ(PagesAfter(stream, 0), pages);
  EXPECT_EQ(PagesAfter(stream, 250), std::vector(pages.begin() + 250, pages.end()));

  const server::Piece oldest_tree = stream.settled(0).piece();
  while (!stream.settled().empty()) {
    stream = Edit([](server::StreamRecord& stored, server::PieceEditor& pieces) {
      Must(server::DropOldSegments(std::numeric_limits<std::int64_t>::max(),
                                   *stored.mutable_settled(), pieces));
      return true;
    });
    const std::vector<std::string> left = PagesAfter(stream, 0);
    EXPECT_EQ(left, std::vector(pages.end() - std::ssize(left), pages.end()));
  }
  EXPECT_TRUE(absl::IsNotFound(backend->streams().ReadPiece(oldest_tree).status()));
  EXPECT_EQ(server::ChargedBytes(stream), 0);
}

TEST_P(Segments, AnEditThatIsDeclinedLeavesNoPiece) {
  server::Piece piece;
  const server::StreamRecord stream =
      Edit([&](server::StreamRecord& stored, server::PieceEditor& pieces) {
        *stored.mutable_picture() = piece = Must(pieces.Put("draft"));
        return false;
      });
  EXPECT_FALSE(stream.has_picture());
  EXPECT_TRUE(absl::IsNotFound(backend->streams().ReadPiece(piece).status()));
}

}  // namespace
}  // namespace hindsight::testing
