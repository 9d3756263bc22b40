#pragma once

#include "server/backend/stream_store.h"
#include "server/jetstream/piece_cache.h"
#include "server/jetstream/shared_store.h"

namespace hindsight::server::jetstream {

// Streamed feeds, in the same two NATS streams as the records and pieces of windows.
class JetStreamStreams final : public StreamStore {
 public:
  explicit JetStreamStreams(SharedStore& store) : store_(store) {}

  absl::StatusOr<StreamRecord> GetStream(const Key& feed) override;
  absl::StatusOr<StreamRecord> EditStream(const Key& feed, Room room, Edit edit) override;
  absl::StatusOr<StreamRecord> PeekStream(const Key& feed) override;
  absl::StatusOr<std::vector<StreamRecord>> ListStreams(const StreamQuery& query) override;
  absl::StatusOr<std::string> ReadPiece(const Piece& piece) override;
  bool IsShared() const override { return true; }

 private:
  SharedStore& store_;
  PieceCache cache_;
};

}  // namespace hindsight::server::jetstream
