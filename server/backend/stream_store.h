// Where streamed feeds are stored: for each a small record that changes atomically, and the pieces
// that it names. What the records mean is in server/streams, once for all back ends.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/backend/key.h"
#include "server/backend/sharing.h"
#include "server/backend/stream_records.pb.h"

namespace hindsight::server {

class PieceReader {
 public:
  virtual ~PieceReader() = default;

  // NOT_FOUND once the piece has been dropped, and DATA_LOSS if it fails its checksum.
  virtual absl::StatusOr<std::string> ReadPiece(const Piece& piece) = 0;
};

// Its changes take effect together with the record's, or not at all.
class PieceEditor : public PieceReader {
 public:
  // The bytes must not be empty.
  virtual absl::StatusOr<Piece> Put(const std::string& bytes) = 0;

  // Does nothing for an empty Piece.
  virtual void Drop(const Piece& piece) = 0;
};

struct StreamQuery {
  std::optional<std::string> owner;  // Unset means any.
  bool only_due = false;             // See IsDueForStep().
  bool may_lag = false;              // See PeekStream().
};

// With the guarantees of Backend. Each change notifies Changes::AnnounceStream().
class StreamStore : public PieceReader {
 public:
  // Changes the record and returns true, or returns false or an error to write nothing. It may be
  // called again, on a newer record.
  using Edit = absl::FunctionRef<absl::StatusOr<bool>(StreamRecord&, PieceEditor&)>;

  // An edit that frees room may use the reserve of a full disk.
  enum class Room { kTakes, kFrees };

  // Both give the record as it then stands. One that was never written has only its names.
  virtual absl::StatusOr<StreamRecord> GetStream(const Key& feed) = 0;
  virtual absl::StatusOr<StreamRecord> EditStream(const Key& feed, Room room, Edit edit) = 0;

  // Cheaper than GetStream(), but it may lack another server's change until that is announced.
  virtual absl::StatusOr<StreamRecord> PeekStream(const Key& feed) { return GetStream(feed); }

  // Those that are charged for anything.
  virtual absl::StatusOr<std::vector<StreamRecord>> ListStreams(const StreamQuery& query) = 0;

  // Whether other servers may be stepping the same streams.
  virtual bool IsShared() const = 0;
};

StreamRecord BlankStream(const Key& feed);
inline Key KeyOfStream(const StreamRecord& stream) {
  return {stream.owner(), stream.status().feed()};
}

// Whether a step has anything to do.
bool IsDueForStep(const StreamRecord& stream);

// All that it stores. None of it is deleted to make room for windows.
std::int64_t ChargedBytes(const StreamRecord& stream);

// No piece of the stream has a lower serial.
std::int64_t FirstPieceSerial(const StreamRecord& stream);

}  // namespace hindsight::server
