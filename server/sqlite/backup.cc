#include "server/sqlite/backup.h"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "proto/status_macros.h"
#include "server/sqlite/storage.h"
#include "server/sqlite/tables.h"

namespace hindsight::server {
namespace {

namespace fs = std::filesystem;

absl::Status FileError(const fs::path& path) {
  return absl::FailedPreconditionError(absl::StrCat(path.string(), ": ", std::strerror(errno)));
}

absl::Status SyncToDisk(const fs::path& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  absl::Status status = file >= 0 && fsync(file) == 0 ? absl::OkStatus() : FileError(path);
  if (file >= 0) close(file);
  return status;
}

absl::Status Verify(Database& database) {
  Transaction transaction(database);
  const std::int64_t version = transaction.Number("PRAGMA user_version");
  if (version == 0) transaction.Fail(absl::DataLossError("it holds no data of Hindsight's"));
  if (transaction.Run("PRAGMA integrity_check(1)") && transaction.Bytes(0) != "ok") {
    transaction.Fail(absl::DataLossError("storage: " + std::string(transaction.Bytes(0))));
  }
  if (version < 2) return transaction.Commit();
  for (bool found = transaction.Run(
           "SELECT record, checksum FROM windows UNION ALL SELECT data, checksum FROM input_parts "
           "UNION ALL SELECT data, checksum FROM result_pages "
           "UNION ALL SELECT data, checksum FROM feed_states "
           "UNION ALL SELECT record, checksum FROM streams "
           "UNION ALL SELECT data, checksum FROM stream_pieces");
       found; found = transaction.Next()) {
    RowData(transaction);
  }
  return transaction.Commit();
}

// SQLite's backup interface starts again after every write by another connection. VACUUM INTO
// reads one snapshot instead, so it always ends.
absl::Status CopySnapshot(const fs::path& from, const fs::path& to, bool verify) {
  if (access(from.c_str(), R_OK) != 0) return FileError(from);
  if (fs::exists(to)) return absl::AlreadyExistsError(to.string() + " exists already");
  std::string draft = fs::absolute(to).string() + ".partial-XXXXXX";
  const int file = mkstemp(draft.data());
  if (file < 0) return FileError(to);
  close(file);
  const absl::Cleanup remove_draft = [&] { unlink(draft.c_str()); };
  HINDSIGHT_ASSIGN_OR_RETURN(const auto source, Database::Open(fs::absolute(from)));
  if (verify) HINDSIGHT_RETURN_IF_ERROR(Verify(*source));
  const std::string sql = "VACUUM INTO '" + absl::StrReplaceAll(draft, {{"'", "''"}}) + "'";
  const absl::Status copied = source->Execute(sql.c_str());
  if (copied == DiskFull()) return absl::ResourceExhaustedError("no room for " + to.string());
  HINDSIGHT_RETURN_IF_ERROR(copied);
  HINDSIGHT_RETURN_IF_ERROR(SyncToDisk(draft));
  if (rename(draft.c_str(), to.c_str()) != 0) return FileError(to);
  return SyncToDisk(fs::absolute(to).parent_path());
}

absl::Status Explain(const std::string& task, const absl::Status& status) {
  return {status.code(), absl::StrCat("cannot ", task, ": ", status.message())};
}

}  // namespace

absl::Status BackUp(const fs::path& directory, const fs::path& file) {
  return Explain("back up " + directory.string(),
                 CopySnapshot(directory / kDatabaseName, file, /*verify=*/false));
}

absl::Status Restore(const fs::path& file, const fs::path& directory) {
  Storage storage(directory);
  absl::Status status = storage.Lock();
  // SQLite would apply the log of an earlier database to the restored one.
  if (const fs::path log = directory / kLogName; fs::exists(log)) {
    status.Update(absl::AlreadyExistsError(log.string() + " exists already"));
  }
  if (status.ok()) status = CopySnapshot(file, directory / kDatabaseName, /*verify=*/true);
  return Explain("restore " + file.string(), status);
}

}  // namespace hindsight::server
