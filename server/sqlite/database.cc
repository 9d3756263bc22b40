#include "server/sqlite/database.h"

#include <sqlite3.h>

#include <cstring>

#include "absl/strings/str_cat.h"
#include "proto/status_macros.h"

namespace hindsight::server {

absl::Status DiskFull() {
  return absl::ResourceExhaustedError("the server's disk is full (--data-dir)");
}

absl::StatusOr<std::unique_ptr<Database>> Database::Open(const std::string& path) {
  sqlite3* handle = nullptr;
  const int code =
      sqlite3_open_v2(path.c_str(), &handle,
                      SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX, nullptr);
  auto database = std::make_unique<Database>(handle);
  HINDSIGHT_RETURN_IF_ERROR(database->Check(code));
  sqlite3_busy_timeout(handle, 5000);
  return database;
}

Database::~Database() {
  for (const auto& [sql, statement] : statements_) sqlite3_finalize(statement);
  sqlite3_close(handle_);
}

absl::Status Database::Execute(const char* sql) {
  return Check(sqlite3_exec(handle_, sql, nullptr, nullptr, nullptr));
}

absl::Status Database::Check(int code) const {
  const int system_error = errno;
  if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE) return absl::OkStatus();
  const bool no_room = system_error == ENOSPC || system_error == EDQUOT || system_error == EFBIG;
  if (code == SQLITE_FULL || (code == SQLITE_IOERR && no_room)) return DiskFull();
  std::string message = absl::StrCat("storage: ", sqlite3_errmsg(handle_));
  if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB) return absl::DataLossError(message);
  if (code == SQLITE_BUSY) return absl::UnavailableError(message);
  if (code == SQLITE_IOERR || code == SQLITE_CANTOPEN) {
    absl::StrAppend(&message, ": ", std::strerror(sqlite3_system_errno(handle_)));
  }
  return absl::InternalError(message);
}

Transaction::Transaction(Database& database) : database_(database) { Run("BEGIN"); }

Transaction::~Transaction() {
  sqlite3_reset(statement_);
  // Some errors roll the transaction back by themselves.
  if (sqlite3_get_autocommit(database_.handle_) == 0) database_.Execute("ROLLBACK").IgnoreError();
}

bool Transaction::Prepare(std::string_view sql) {
  sqlite3_reset(std::exchange(statement_, nullptr));
  if (!status_.ok()) return false;
  if (const auto known = database_.statements_.find(sql); known != database_.statements_.end()) {
    statement_ = known->second;
    return true;
  }
  Fail(database_.Check(sqlite3_prepare_v3(database_.handle_, sql.data(), sql.size(),
                                          SQLITE_PREPARE_PERSISTENT, &statement_, nullptr)));
  if (status_.ok()) database_.statements_.emplace(sql, statement_);
  return status_.ok();
}

void Transaction::Bind(int index, std::int64_t value) {
  Fail(database_.Check(sqlite3_bind_int64(statement_, index, value)));
}

void Transaction::Bind(int index, const std::string& text) {
  Fail(database_.Check(sqlite3_bind_text(statement_, index, text.data(), text.size(), nullptr)));
}

void Transaction::Bind(int index, Blob blob) {
  Fail(database_.Check(
      sqlite3_bind_blob64(statement_, index, blob.bytes.data(), blob.bytes.size(), nullptr)));
}

bool Transaction::Next() {
  if (!status_.ok()) return false;
  errno = 0;
  const int code = sqlite3_step(statement_);
  Fail(database_.Check(code));
  return code == SQLITE_ROW;
}

std::int64_t Transaction::Integer(int column) const {
  return sqlite3_column_int64(statement_, column);
}

std::string_view Transaction::Bytes(int column) const {
  const auto* data = static_cast<const char*>(sqlite3_column_blob(statement_, column));
  return {data, static_cast<std::size_t>(sqlite3_column_bytes(statement_, column))};
}

absl::Status Transaction::Commit() {
  Run("COMMIT");
  return status_;
}

}  // namespace hindsight::server
