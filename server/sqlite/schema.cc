#include "server/sqlite/schema.h"

#include <array>

#include "absl/strings/str_cat.h"
#include "proto/status_macros.h"

namespace hindsight::server {
namespace {

// Entry i leads from version i to version i + 1. A released entry never changes: add another, and
// a store of its version to tests/compatibility.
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
)sql",
                                    R"sql(
  -- Checksum() of `record` or `data`. Rows from version 1 have none.
  ALTER TABLE windows ADD COLUMN checksum BLOB;
  ALTER TABLE input_parts ADD COLUMN checksum BLOB;
  ALTER TABLE result_pages ADD COLUMN checksum BLOB;
  ALTER TABLE feed_states ADD COLUMN checksum BLOB;

  -- `charge` is ChargedBytes(). A window is `old` once it has been over for the least age.
  ALTER TABLE windows ADD COLUMN charge INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE windows ADD COLUMN old INTEGER NOT NULL DEFAULT 0;
  UPDATE windows SET charge = 1000
    + (SELECT coalesce(sum(length(data)), 0) FROM input_parts WHERE serial = windows.serial)
    + (SELECT coalesce(sum(length(data)), 0) FROM result_pages WHERE serial = windows.serial);
  CREATE INDEX open_windows_by_owner ON windows (owner, serial) WHERE end_micros IS NULL;
  CREATE INDEX recent_windows ON windows (end_micros) WHERE end_micros IS NOT NULL AND NOT old;
  CREATE INDEX old_windows ON windows (owner, end_micros) WHERE old;

  -- Sums over each owner's windows, which the triggers keep.
  CREATE TABLE callers (
    owner TEXT PRIMARY KEY,
    open_windows INTEGER NOT NULL DEFAULT 0,
    open_bytes INTEGER NOT NULL DEFAULT 0,
    old_bytes INTEGER NOT NULL DEFAULT 0,
    all_bytes INTEGER NOT NULL DEFAULT 0) WITHOUT ROWID;
  INSERT INTO callers
    SELECT owner, sum(end_micros IS NULL), sum(charge * (end_micros IS NULL)), 0, sum(charge)
    FROM windows GROUP BY owner;

  -- A window is inserted open, and with no charge.
  CREATE TRIGGER window_inserted AFTER INSERT ON windows BEGIN
    INSERT INTO callers (owner, open_windows) VALUES (NEW.owner, 1)
      ON CONFLICT DO UPDATE SET open_windows = open_windows + 1;
  END;
  CREATE TRIGGER window_updated AFTER UPDATE OF charge, end_micros, old ON windows BEGIN
    UPDATE callers SET
      open_windows = open_windows + (NEW.end_micros IS NULL) - (OLD.end_micros IS NULL),
      open_bytes = open_bytes + NEW.charge * (NEW.end_micros IS NULL)
                              - OLD.charge * (OLD.end_micros IS NULL),
      old_bytes = old_bytes + NEW.charge * NEW.old - OLD.charge * OLD.old,
      all_bytes = all_bytes + NEW.charge - OLD.charge
    WHERE owner = NEW.owner;
  END;
  CREATE TRIGGER window_deleted AFTER DELETE ON windows BEGIN
    UPDATE callers SET
      open_windows = open_windows - (OLD.end_micros IS NULL),
      open_bytes = open_bytes - OLD.charge * (OLD.end_micros IS NULL),
      old_bytes = old_bytes - OLD.charge * OLD.old,
      all_bytes = all_bytes - OLD.charge
    WHERE owner = OLD.owner;
    DELETE FROM callers WHERE owner = OLD.owner AND all_bytes = 0;
  END;

  -- `record` is a StreamRecord, `due` its IsDueForStep() and `charge` its ChargedBytes().
  CREATE TABLE streams (
    owner TEXT NOT NULL,
    name TEXT NOT NULL,
    due INTEGER NOT NULL,
    charge INTEGER NOT NULL,
    record BLOB NOT NULL,
    checksum BLOB NOT NULL,
    PRIMARY KEY (owner, name));

  CREATE TABLE stream_pieces (
    serial INTEGER PRIMARY KEY AUTOINCREMENT,
    owner TEXT NOT NULL,
    name TEXT NOT NULL,
    checksum BLOB NOT NULL,
    data BLOB NOT NULL);
  CREATE INDEX pieces_by_stream ON stream_pieces (owner, name);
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
