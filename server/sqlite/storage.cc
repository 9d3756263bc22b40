#include "server/sqlite/storage.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstring>

#include "absl/cleanup/cleanup.h"
#include "proto/status_macros.h"
#include "server/sqlite/schema.h"

namespace hindsight::server {
namespace {

constexpr int kReaders = 8;

absl::Status Transact(Database& database, Storage::Body body) {
  Transaction transaction(database);
  body(transaction);
  return transaction.Commit();
}

}  // namespace

absl::StatusOr<std::unique_ptr<Storage>> Storage::Open(const std::filesystem::path& directory) {
  auto storage = std::make_unique<Storage>(directory);
  HINDSIGHT_RETURN_IF_ERROR(storage->Lock());
  absl::Status status = storage->Connect();
  // Opening writes a little too.
  if (!status.ok() && storage->IsTight()) {
    storage->disk_.DropBallast();
    status = storage->Connect();
  }
  storage->disk_.TakeBallast();
  if (!status.ok()) return status;
  return storage;
}

absl::Status Storage::Connect() {
  const std::string file = directory_ / kDatabaseName;
  idle_readers_.clear();
  writer_.reset();
  HINDSIGHT_ASSIGN_OR_RETURN(writer_, Database::Open(file));
  HINDSIGHT_RETURN_IF_ERROR(PrepareSchema(*writer_));
  while (std::ssize(idle_readers_) < kReaders) {
    HINDSIGHT_ASSIGN_OR_RETURN(auto reader, Database::Open(file));
    HINDSIGHT_RETURN_IF_ERROR(reader->Execute("PRAGMA query_only = ON; PRAGMA cache_size = 32"));
    idle_readers_.push_back(std::move(reader));
  }
  return absl::OkStatus();
}

Storage::~Storage() {
  idle_readers_.clear();
  writer_.reset();
  if (lock_file_ >= 0) close(lock_file_);
}

// Claims live in this process's memory, so a second server would run the same windows.
absl::Status Storage::Lock() {
  std::error_code error;
  if (std::filesystem::create_directories(directory_, error)) {
    std::filesystem::permissions(directory_, std::filesystem::perms::owner_all, error);
  }
  if (error) return absl::FailedPreconditionError(error.message());
  lock_file_ = open((directory_ / "lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
  if (lock_file_ >= 0 && flock(lock_file_, LOCK_EX | LOCK_NB) == 0) return absl::OkStatus();
  return absl::FailedPreconditionError(errno == EWOULDBLOCK ? "another server is using it"
                                                            : std::strerror(errno));
}

absl::Status Storage::Read(Body body) {
  std::unique_lock lock(readers_mutex_);
  reader_returned_.wait(lock, [&] { return !idle_readers_.empty(); });
  std::unique_ptr<Database> reader = std::move(idle_readers_.back());
  idle_readers_.pop_back();
  lock.unlock();
  const absl::Cleanup give_back = [&] {
    lock.lock();
    idle_readers_.push_back(std::move(reader));
    reader_returned_.notify_one();
  };
  return Transact(*reader, body);
}

absl::Status Storage::Write(Body body, Survives survives) {
  const std::lock_guard lock(writer_mutex_);
  disk_.TakeBallast();
  absl::Status status = AttemptTwice(body, survives);
  if (status == DiskFull())
    full_until_ = std::chrono::steady_clock::now() + std::chrono::seconds(5);
  return status;
}

absl::Status Storage::Free(Body body, Survives survives) {
  const std::lock_guard lock(writer_mutex_);
  absl::Status status = AttemptTwice(body, survives);
  if (status == DiskFull()) {
    disk_.DropBallast();
    status = Attempt(body, survives);
    EmptyLog();
  }
  disk_.TakeBallast();
  return status;
}

// A log that is being emptied loses its size before the disk gets its room back. A measure that
// overlaps with that would count the room nowhere, so the one from just before stands in.
std::int64_t Storage::SpareDiskBytes() const {
  const std::uint64_t stage = emptying_stage_;
  std::error_code error;
  const std::uintmax_t log_bytes = std::filesystem::file_size(directory_ / kLogName, error);
  const std::int64_t spare =
      disk_.SpareBytes() + (error ? 0 : static_cast<std::int64_t>(log_bytes));
  return stage % 2 == 0 && stage == emptying_stage_ ? spare : spare_before_emptying_.load();
}

void Storage::Compact() {
  const std::lock_guard lock(writer_mutex_);
  EmptyLog();
}

absl::Status Storage::Attempt(Body body, Survives survives) {
  HINDSIGHT_RETURN_IF_ERROR(writer_->Execute(survives == Survives::kPowerCut
                                                 ? "PRAGMA synchronous = FULL"
                                                 : "PRAGMA synchronous = NORMAL"));
  return Transact(*writer_, [&](Transaction& transaction) {
    body(transaction);
    const std::int64_t bytes = transaction.Number(
        "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size");
    if (!disk_.Allocate(directory_ / kDatabaseName, bytes)) transaction.Fail(DiskFull());
  });
}

// Emptying the log frees its room, which may be just enough.
absl::Status Storage::AttemptTwice(Body body, Survives survives) {
  absl::Status status = Attempt(body, survives);
  if (status != DiskFull() || !EmptyLog()) return status;
  status = Attempt(body, survives);
  if (status == DiskFull()) EmptyLog();
  return status;
}

bool Storage::EmptyLog() {
  spare_before_emptying_ = SpareDiskBytes();
  ++emptying_stage_;
  const absl::Cleanup done = [&] { ++emptying_stage_; };
  return writer_->Execute("PRAGMA wal_checkpoint(TRUNCATE)").ok();
}

}  // namespace hindsight::server
