#include "server/jetstream/pieces.h"

#include <algorithm>

#include "proto/status_macros.h"
#include "server/access/sha256.h"

namespace hindsight::server::jetstream {

absl::StatusOr<Blob> Pieces::Write(std::span<const std::string> pieces) {
  Blob blob;
  for (const std::string& bytes : pieces) {
    if (absl::Status status = Append(bytes, *blob.add_pieces()); !status.ok()) {
      Discard(blob);
      return status;
    }
    blob.set_bytes(blob.bytes() + std::ssize(bytes));
  }
  return blob;
}

absl::Status Pieces::Append(const std::string& bytes, Blob::Piece& piece) {
  HINDSIGHT_ASSIGN_OR_RETURN(const auto nats, link_.Get());
  // Half of the limit, because a chunk comes back in base64 and wrapped in JSON.
  const std::size_t size = std::clamp<std::int64_t>(nats->max_payload() / 2, 1, 512 << 10);
  piece.set_digest(Checksum(bytes));
  for (std::size_t start = 0; start < bytes.size(); start += size) {
    HINDSIGHT_ASSIGN_OR_RETURN(
        const auto sequence,
        nats->Append(link_.names.Chunk(), std::string_view(bytes).substr(start, size)));
    piece.add_chunks(sequence.value_or(0));
  }
  return absl::OkStatus();
}

absl::StatusOr<std::string> Pieces::Read(const Blob& blob, int index) {
  if (index < 0 || index >= blob.pieces_size()) return absl::NotFoundError("no such piece");
  std::string bytes;
  for (const std::uint64_t sequence : blob.pieces(index).chunks()) {
    HINDSIGHT_ASSIGN_OR_RETURN(const std::string chunk, ReadChunk(sequence));
    bytes += chunk;
  }
  if (Checksum(bytes) == blob.pieces(index).digest()) return bytes;
  return absl::DataLossError("storage: a piece in NATS is damaged");
}

// A new leader may answer before it has applied all that its predecessor acknowledged.
absl::StatusOr<std::string> Pieces::ReadChunk(std::uint64_t sequence) {
  HINDSIGHT_ASSIGN_OR_RETURN(const auto nats, link_.Get());
  HINDSIGHT_ASSIGN_OR_RETURN(auto chunk, nats->Read(link_.names.pieces, sequence));
  if (chunk) return *std::move(chunk);
  HINDSIGHT_ASSIGN_OR_RETURN(const jsStreamState state, nats->StateOf(link_.names.pieces));
  if (state.LastSeq < sequence) return nats->Check(NATS_ERR, {}, "it is catching up");
  HINDSIGHT_ASSIGN_OR_RETURN(chunk, nats->Read(link_.names.pieces, sequence));
  if (chunk) return *std::move(chunk);
  return absl::NotFoundError("no such chunk");
}

void Pieces::Discard(const Blob& blob) {
  const auto nats = link_.Get();
  for (const Blob::Piece& piece : blob.pieces()) {
    for (const std::uint64_t sequence : piece.chunks()) {
      if (!nats.ok() || !(*nats)->Remove(link_.names.pieces, sequence).ok()) return;
    }
  }
}

absl::Status Pieces::Sweep(std::uint64_t oldest_in_use) {
  constexpr int kMaxChunks = 2000;
  HINDSIGHT_ASSIGN_OR_RETURN(const auto nats, link_.Get());
  const double cutoff = 1e6 * static_cast<double>(nats_Now()) - 1e9 * link_.options.grace_seconds;
  for (int count = 0; count < kMaxChunks; ++count) {
    HINDSIGHT_ASSIGN_OR_RETURN(const jsStreamState state, nats->StateOf(link_.names.pieces));
    if (state.Msgs == 0 || state.FirstSeq >= oldest_in_use || state.FirstTime <= 0 ||
        static_cast<double>(state.FirstTime) >= cutoff) {
      break;
    }
    HINDSIGHT_RETURN_IF_ERROR(nats->Remove(link_.names.pieces, state.FirstSeq));
  }
  return absl::OkStatus();
}

Draft::~Draft() {
  for (const Blob& blob : blobs_) pieces_.Discard(blob);
}

absl::StatusOr<Blob> Draft::Write(std::span<const std::string> pieces) {
  HINDSIGHT_ASSIGN_OR_RETURN(Blob blob, pieces_.Write(pieces));
  return blobs_.emplace_back(std::move(blob));
}

absl::Status Draft::CheckFresh() const {
  const std::chrono::duration<double> age = std::chrono::steady_clock::now() - start_;
  if (age.count() < options_.grace_seconds / 2) return absl::OkStatus();
  return absl::UnavailableError("NATS is unavailable: a write took too long");
}

void Draft::Conclude(const absl::Status& write) {
  if (write.ok() || absl::IsUnavailable(write)) blobs_.clear();
}

}  // namespace hindsight::server::jetstream
