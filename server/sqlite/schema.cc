#include "server/sqlite/schema.h"

#include <array>

#include "absl/strings/str_cat.h"
#include "proto/status_macros.h"

namespace hindsight::server {
namespace {

// Entry i leads from version i to version i + 1. A released entry never changes: add another, and
// a fixture of its version to tests/server/fixtures.
constexpr std::array kMigrations = {R"sql(
  -- `record` is a WindowRecord. The other columns repeat what queries need of it.
  CREATE TABLE windows (
    serial INTEGER PRIMARY KEY AUTOINCREMENT,
    owner TEXT NOT NULL,
    id TEXT NOT NULL,
    feed TEXT NOT NULL,
    feed_sequence INTEGER NOT NULL,
    large INTEGER NOT NULL,
    end_micros INTEGER,
    record BLOB NOT NULL,
    UNIQUE (owner, id));
  CREATE INDEX windows_by_owner ON windows (owner, serial);
  CREATE INDEX windows_by_feed ON windows (owner, feed, feed_sequence) WHERE feed != '';
  CREATE INDEX windows_by_end ON windows (end_micros);
  CREATE INDEX open_windows_by_feed ON windows (owner, feed, serial)
    WHERE end_micros IS NULL AND feed != '';

  CREATE TABLE input_parts (
    serial INTEGER NOT NULL REFERENCES windows ON DELETE CASCADE,
    number INTEGER NOT NULL,
    data BLOB NOT NULL,
    PRIMARY KEY (serial, number));

  CREATE TABLE result_pages (
    serial INTEGER NOT NULL REFERENCES windows ON DELETE CASCADE,
    number INTEGER NOT NULL,
    revision INTEGER NOT NULL,
    data BLOB NOT NULL,
    PRIMARY KEY (serial, number));

  CREATE TABLE feeds (
    owner TEXT NOT NULL,
    name TEXT NOT NULL,
    last_sequence INTEGER NOT NULL,
    PRIMARY KEY (owner, name));

  -- `data` is a FeedRecord.
  CREATE TABLE feed_states (
    owner TEXT NOT NULL,
    name TEXT NOT NULL,
    update_micros INTEGER NOT NULL,
    data BLOB NOT NULL,
    PRIMARY KEY (owner, name));
)sql"};

// Large pages suit blobs. Debian turns secure_delete on, which would make deleting a window need
// as much room in the log as storing it did.
constexpr char kSettings[] = R"sql(
  PRAGMA journal_mode = WAL;
  PRAGMA journal_size_limit = 33554432;
  PRAGMA wal_autocheckpoint = 500;
  PRAGMA synchronous = FULL;
  PRAGMA secure_delete = FAST;
  PRAGMA foreign_keys = ON;
  PRAGMA temp_store = MEMORY;
)sql";
constexpr char kSettingsOfNewFile[] = "PRAGMA page_size = 16384; PRAGMA auto_vacuum = INCREMENTAL";

absl::StatusOr<std::int64_t> SchemaVersion(Database& database) {
  Transaction transaction(database);
  const std::int64_t version = transaction.Number("PRAGMA user_version");
  HINDSIGHT_RETURN_IF_ERROR(transaction.Commit());
  return version;
}

}  // namespace

absl::Status PrepareSchema(Database& database) {
  HINDSIGHT_ASSIGN_OR_RETURN(std::int64_t version, SchemaVersion(database));
  if (version < 0 || version > std::ssize(kMigrations)) {
    return absl::FailedPreconditionError(
        absl::StrCat("a newer release wrote this data: its schema is version ", version,
                     ", and this server knows versions up to ", kMigrations.size()));
  }
  if (version == 0) HINDSIGHT_RETURN_IF_ERROR(database.Execute(kSettingsOfNewFile));
  HINDSIGHT_RETURN_IF_ERROR(database.Execute(kSettings));
  for (; version < std::ssize(kMigrations); ++version) {
    const std::string step = absl::StrCat("BEGIN;", kMigrations[version],
                                          "PRAGMA user_version = ", version + 1, "; COMMIT");
    HINDSIGHT_RETURN_IF_ERROR(database.Execute(step.c_str()));
  }
  return absl::OkStatus();
}

}  // namespace hindsight::server
