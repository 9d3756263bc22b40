#include "server/jetstream/jetstream_streams.h"

#include <map>

#include "proto/status_macros.h"
#include "server/backend/encoding.h"

namespace hindsight::server::jetstream {
namespace {

absl::StatusOr<std::string> ReadLocated(Pieces& pieces, const Piece& piece) {
  Blob blob;
  HINDSIGHT_RETURN_IF_ERROR(ParseStored(piece.locator(), blob));
  if (blob.pieces().empty()) return absl::NotFoundError("storage: a piece of the feed is gone");
  return pieces.Read(blob, 0);
}

Piece PieceOf(const Blob& blob) {
  Piece piece;
  piece.set_serial(static_cast<std::int64_t>(blob.pieces(0).chunks(0)));
  piece.set_bytes(blob.bytes());
  piece.set_locator(blob.SerializeAsString());
  return piece;
}

// An edit is repeated whenever another write comes first, so pieces are kept from try to try.
class PendingPieces final : public PieceEditor {
 public:
  PendingPieces(SharedStore& store, PieceCache& cache)
      : pieces_(store.pieces), cache_(cache), draft_(store.pieces, store.link.options) {}

  void BeginTry() {
    dropped_.clear();
    for (auto& [bytes, written] : written_) spare_.emplace(bytes, std::move(written));
    written_.clear();
  }

  absl::StatusOr<std::string> ReadPiece(const Piece& piece) override {
    return ReadLocated(pieces_, piece);
  }

  absl::StatusOr<Piece> Put(const std::string& bytes) override {
    if (bytes.empty()) return absl::InternalError("an empty piece cannot be stored");
    Blob blob;
    if (const auto spare = spare_.extract(bytes)) {
      blob = spare.mapped();
    } else {
      HINDSIGHT_ASSIGN_OR_RETURN(blob, draft_.Write({&bytes, 1}));
    }
    Piece piece = PieceOf(blob);
    cache_.Keep(piece, bytes);
    written_.emplace(bytes, std::move(blob));
    return piece;
  }

  void Drop(const Piece& piece) override {
    if (Blob blob; blob.ParseFromString(piece.locator())) dropped_.push_back(std::move(blob));
    cache_.Forget(piece);
  }

  absl::Status CheckFresh() const { return draft_.CheckFresh(); }

  void Conclude(const absl::Status& write) {
    draft_.Conclude(write);
    for (const auto& [bytes, blob] : spare_) cache_.Forget(PieceOf(blob));
    if (!write.ok()) {
      for (const auto& [bytes, blob] : written_) cache_.Forget(PieceOf(blob));
      return;
    }
    for (const Blob& blob : dropped_) pieces_.Discard(blob);
    for (const auto& [bytes, blob] : spare_) pieces_.Discard(blob);
  }

 private:
  Pieces& pieces_;
  PieceCache& cache_;
  Draft draft_;
  std::multimap<std::string, Blob> written_;
  std::multimap<std::string, Blob> spare_;
  std::vector<Blob> dropped_;
};

StreamRecord OrBlank(const StreamRecord& stored, const Key& feed) {
  return stored.has_status() ? stored : BlankStream(feed);
}

}  // namespace

absl::StatusOr<StreamRecord> JetStreamStreams::GetStream(const Key& feed) {
  HINDSIGHT_ASSIGN_OR_RETURN(const auto catalogue, store_.records.Sync());
  return OrBlank(catalogue->StreamedFeed(feed)->stored, feed);
}

absl::StatusOr<StreamRecord> JetStreamStreams::EditStream(const Key& feed, Room /*room*/,
                                                          Edit edit) {
  PendingPieces pieces(store_, cache_);
  const absl::StatusOr<StreamPtr> stream =
      store_.records.EditStream(feed, [&](StreamRecord& stored) -> absl::StatusOr<bool> {
        pieces.BeginTry();
        if (!stored.has_status()) stored = BlankStream(feed);
        absl::StatusOr<bool> changed = edit(stored, pieces);
        if (!changed.value_or(false)) pieces.BeginTry();
        HINDSIGHT_RETURN_IF_ERROR(pieces.CheckFresh());
        return changed;
      });
  pieces.Conclude(stream.status());
  if (!stream.ok()) return stream.status();
  return OrBlank((*stream)->stored, feed);
}

absl::StatusOr<StreamRecord> JetStreamStreams::PeekStream(const Key& feed) {
  HINDSIGHT_ASSIGN_OR_RETURN(const auto catalogue, store_.records.Recent());
  return OrBlank(catalogue->StreamedFeed(feed)->stored, feed);
}

absl::StatusOr<std::vector<StreamRecord>> JetStreamStreams::ListStreams(const StreamQuery& query) {
  HINDSIGHT_ASSIGN_OR_RETURN(const auto catalogue,
                             query.may_lag ? store_.records.Recent() : store_.records.Sync());
  return catalogue->StreamedFeeds(query);
}

absl::StatusOr<std::string> JetStreamStreams::ReadPiece(const Piece& piece) {
  if (std::optional<std::string> bytes = cache_.Find(piece)) return *std::move(bytes);
  return ReadLocated(store_.pieces, piece);
}

}  // namespace hindsight::server::jetstream
