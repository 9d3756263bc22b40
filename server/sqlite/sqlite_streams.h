#pragma once

#include "server/backend/changes.h"
#include "server/backend/stream_store.h"
#include "server/sqlite/storage.h"

namespace hindsight::server {

class SqliteStreams final : public StreamStore {
 public:
  SqliteStreams(Storage& storage, Changes& changes) : storage_(storage), changes_(changes) {}

  absl::StatusOr<StreamRecord> GetStream(const Key& feed) override;
  absl::StatusOr<StreamRecord> EditStream(const Key& feed, Room room, Edit edit) override;
  absl::StatusOr<std::vector<StreamRecord>> ListStreams(const StreamQuery& query) override;
  absl::StatusOr<std::string> ReadPiece(const Piece& piece) override;
  bool IsShared() const override { return false; }

 private:
  Storage& storage_;
  Changes& changes_;
};

}  // namespace hindsight::server
