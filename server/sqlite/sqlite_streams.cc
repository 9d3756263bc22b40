#include "server/sqlite/sqlite_streams.h"

#include "proto/status_macros.h"
#include "server/access/sha256.h"
#include "server/sqlite/tables.h"

namespace hindsight::server {
namespace {

std::string SelectStreams(const char* clauses) {
  return std::string("SELECT record, checksum, owner, name FROM streams ") + clauses;
}

// A damaged record gives one that says so, and can be listed and reset.
StreamRecord RowStream(Transaction& transaction) {
  StreamRecord stream;
  const std::string bytes(transaction.Bytes(0));
  if (Checksum(bytes) == transaction.Bytes(1) && stream.ParseFromString(bytes)) return stream;
  stream = BlankStream({std::string(transaction.Bytes(2)), std::string(transaction.Bytes(3))});
  stream.set_damaged(true);
  stream.mutable_status()->set_streamed(true);
  stream.mutable_status()->set_error("storage: the feed's record is damaged; reset the feed");
  return stream;
}

StreamRecord FindStream(Transaction& transaction, const Key& feed) {
  return transaction.Run(SelectStreams("WHERE owner = ? AND name = ?"), feed.owner, feed.name)
             ? RowStream(transaction)
             : BlankStream(feed);
}

void SaveStream(Transaction& transaction, const Key& feed, const StreamRecord& stream) {
  const std::string bytes = stream.SerializeAsString();
  const std::int64_t charge = ChargedBytes(stream);
  transaction.Run("INSERT OR REPLACE INTO streams VALUES (?, ?, ?, ?, ?, ?)", feed.owner, feed.name,
                  IsDueForStep(stream), charge, Blob{bytes}, Blob{Checksum(bytes)});
  // Only a record that was damaged can have left any.
  if (charge == 0) {
    transaction.Run("DELETE FROM stream_pieces WHERE owner = ? AND name = ?", feed.owner,
                    feed.name);
  }
}

absl::StatusOr<std::string> FindPiece(Transaction& transaction, const Piece& piece) {
  const bool found =
      transaction.Run("SELECT data, checksum FROM stream_pieces WHERE serial = ?", piece.serial());
  HINDSIGHT_RETURN_IF_ERROR(transaction.status());
  if (!found) return absl::NotFoundError("storage: a piece of the feed is gone");
  std::string bytes(transaction.Bytes(0));
  if (Checksum(bytes) == transaction.Bytes(1)) return bytes;
  return absl::DataLossError("storage: a piece of the feed is damaged");
}

class SqlitePieces final : public PieceEditor {
 public:
  SqlitePieces(Transaction& transaction, const Key& feed)
      : transaction_(transaction), feed_(feed) {}

  absl::StatusOr<std::string> ReadPiece(const Piece& piece) override {
    return FindPiece(transaction_, piece);
  }

  absl::StatusOr<Piece> Put(const std::string& bytes) override {
    Piece piece;
    piece.set_bytes(std::ssize(bytes));
    piece.set_serial(transaction_.Number(
        "INSERT INTO stream_pieces (owner, name, checksum, data) VALUES (?, ?, ?, ?) "
        "RETURNING serial",
        feed_.owner, feed_.name, Blob{Checksum(bytes)}, Blob{bytes}));
    HINDSIGHT_RETURN_IF_ERROR(transaction_.status());
    return piece;
  }

  void Drop(const Piece& piece) override {
    transaction_.Run("DELETE FROM stream_pieces WHERE serial = ?", piece.serial());
  }

 private:
  Transaction& transaction_;
  const Key& feed_;
};

}  // namespace

absl::StatusOr<StreamRecord> SqliteStreams::GetStream(const Key& feed) {
  StreamRecord stream;
  HINDSIGHT_RETURN_IF_ERROR(
      storage_.Read([&](Transaction& transaction) { stream = FindStream(transaction, feed); }));
  return stream;
}

absl::StatusOr<StreamRecord> SqliteStreams::EditStream(const Key& feed, Room room, Edit edit) {
  StreamRecord stream;
  bool declined = false;
  const auto body = [&](Transaction& transaction) {
    stream = FindStream(transaction, feed);
    StreamRecord edited = stream;
    SqlitePieces pieces(transaction, feed);
    const absl::StatusOr<bool> changed = edit(edited, pieces);
    declined = changed.ok() && !*changed && transaction.status().ok();
    if (!changed.ok()) return transaction.Fail(changed.status());
    // Failing is what undoes the pieces.
    if (!*changed) return transaction.Fail(absl::CancelledError("the edit was declined"));
    SaveStream(transaction, feed, edited);
    stream = std::move(edited);
  };
  const absl::Status status = room == Room::kFrees ? storage_.Free(body) : storage_.Write(body);
  if (declined) return stream;
  HINDSIGHT_RETURN_IF_ERROR(status);
  changes_.AnnounceStream(feed);
  return stream;
}

absl::StatusOr<std::vector<StreamRecord>> SqliteStreams::ListStreams(const StreamQuery& query) {
  const std::string owner = query.owner.value_or("");
  const std::string sql = SelectStreams(query.only_due ? "WHERE due" : "WHERE charge > 0") +
                          " AND (? OR owner = ?) ORDER BY owner, name";
  std::vector<StreamRecord> streams;
  HINDSIGHT_RETURN_IF_ERROR(storage_.Read([&](Transaction& transaction) {
    for (bool found = transaction.Run(sql, !query.owner, owner); found;
         found = transaction.Next()) {
      streams.push_back(RowStream(transaction));
    }
  }));
  return streams;
}

absl::StatusOr<std::string> SqliteStreams::ReadPiece(const Piece& piece) {
  absl::StatusOr<std::string> bytes;
  HINDSIGHT_RETURN_IF_ERROR(
      storage_.Read([&](Transaction& transaction) { bytes = FindPiece(transaction, piece); }));
  return bytes;
}

}  // namespace hindsight::server
