// The pieces that this server wrote last. A feed's next step and its watchers read just those, and
// a read from NATS comes as base64 in JSON.
#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <optional>
#include <string>

#include "server/backend/stream_records.pb.h"

namespace hindsight::server::jetstream {

// Safe on any thread. Pieces never change, and a locator holds a digest, so no entry goes stale.
class PieceCache {
 public:
  static constexpr std::size_t kMostBytes = 8 << 20;
  static constexpr std::size_t kMostPieces = 1024;

  void Keep(const Piece& piece, const std::string& bytes) {
    if (bytes.size() > kMostBytes / 2) return;
    const std::lock_guard lock(mutex_);
    if (kept_.try_emplace(KeyOf(piece), bytes).second) bytes_ += bytes.size();
    while (bytes_ > kMostBytes || kept_.size() > kMostPieces)
      bytes_ -= kept_.extract(kept_.begin()).mapped().size();
  }

  std::optional<std::string> Find(const Piece& piece) const {
    const std::lock_guard lock(mutex_);
    const auto found = kept_.find(KeyOf(piece));
    return found == kept_.end() ? std::nullopt : std::optional(found->second);
  }

  void Forget(const Piece& piece) {
    const std::lock_guard lock(mutex_);
    if (const auto entry = kept_.extract(KeyOf(piece))) bytes_ -= entry.mapped().size();
  }

 private:
  using PieceKey = std::pair<std::int64_t, std::string>;
  static PieceKey KeyOf(const Piece& piece) { return {piece.serial(), piece.locator()}; }

  mutable std::mutex mutex_;
  std::map<PieceKey, std::string> kept_;  // The oldest first.
  std::size_t bytes_ = 0;
};

}  // namespace hindsight::server::jetstream
