// The stream of pieces: input, tracks and feed states, cut to fit NATS's limit on a payload. They
// are written before the record that names them, never changed, and removed after it.
#pragma once

#include <chrono>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/jetstream/messages.pb.h"
#include "server/jetstream/nats/link.h"

namespace hindsight::server::jetstream {

class Pieces {
 public:
  explicit Pieces(Link& link) : link_(link) {}

  absl::StatusOr<Blob> Write(std::span<const std::string> pieces);

  // NOT_FOUND if the piece is gone.
  absl::StatusOr<std::string> Read(const Blob& blob, int index);

  // What cannot be removed now is left to Sweep().
  void Discard(const Blob& blob);

  // Removes the chunks below `oldest_in_use` that have outlived the grace time.
  absl::Status Sweep(std::uint64_t oldest_in_use);

 private:
  absl::Status Append(const std::string& bytes, Blob::Piece& piece);
  absl::StatusOr<std::string> ReadChunk(std::uint64_t sequence);

  Link& link_;
};

// Pieces that are on their way into a record. Destruction discards them, unless they may have got
// there.
class Draft {
 public:
  Draft(Pieces& pieces, const JetStreamOptions& options) : pieces_(pieces), options_(options) {}
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft();

  absl::StatusOr<Blob> Write(std::span<const std::string> pieces);

  // Fails if so much time has passed that a sweep may take the pieces.
  absl::Status CheckFresh() const;

  // Takes note of what became of the write that was to name the pieces.
  void Conclude(const absl::Status& write);

 private:
  Pieces& pieces_;
  const JetStreamOptions& options_;
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::vector<Blob> blobs_;
};

}  // namespace hindsight::server::jetstream
