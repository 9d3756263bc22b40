// A thin layer over SQLite's C interface.
#pragma once

#include <concepts>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

struct sqlite3;
struct sqlite3_stmt;

namespace hindsight::server {

absl::Status DiskFull();

// One connection, for one thread at a time.
class Database {
 public:
  static absl::StatusOr<std::unique_ptr<Database>> Open(const std::string& path);

  explicit Database(sqlite3* handle) : handle_(handle) {}
  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;
  ~Database();

  // Runs any number of statements without parameters.
  absl::Status Execute(const char* sql);

 private:
  friend class Transaction;

  absl::Status Check(int code) const;

  sqlite3* handle_;
  std::map<std::string, sqlite3_stmt*, std::less<>> statements_;
};

// Binds bytes as a blob. Other strings are bound as text.
struct Blob {
  std::string_view bytes;
};

// After the first error every call does nothing and finds no rows, and Commit() returns that
// error. Without a Commit(), nothing is changed.
class Transaction {
 public:
  explicit Transaction(Database& database);
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction();

  // Starts a statement, ending the one before, and returns true if it is at a first row. The
  // arguments must last for as long as rows are read.
  template <typename... Arguments>
  bool Run(std::string_view sql, const Arguments&... arguments) {
    if (!Prepare(sql)) return false;
    [[maybe_unused]] int index = 0;
    (Bind(++index, arguments), ...);
    return Next();
  }

  // The first column of the first row, or 0.
  template <typename... Arguments>
  std::int64_t Number(std::string_view sql, const Arguments&... arguments) {
    return Run(sql, arguments...) ? Integer(0) : 0;
  }

  bool Next();
  std::int64_t Integer(int column) const;
  std::string_view Bytes(int column) const;

  void Fail(const absl::Status& status) { status_.Update(status); }
  const absl::Status& status() const { return status_; }
  absl::Status Commit();

 private:
  bool Prepare(std::string_view sql);
  void Bind(int index, std::int64_t value);
  void Bind(int index, const std::string& text);
  void Bind(int index, Blob blob);

  Database& database_;
  sqlite3_stmt* statement_ = nullptr;
  absl::Status status_;
};

}  // namespace hindsight::server
