#include "server/sqlite/storage.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <limits>

#include "absl/cleanup/cleanup.h"
#include "proto/status_macros.h"
#include "server/sqlite/schema.h"

namespace hindsight::server {
namespace {

constexpr int kReaders = 8;
constexpr std::uintmax_t kReserveBytes = 256 << 20;

absl::Status Transact(Database& database, Storage::Body body) {
  Transaction transaction(database);
  body(transaction);
  return transaction.Commit();
}

}  // namespace

absl::StatusOr<std::unique_ptr<Storage>> Storage::Open(const std::filesystem::path& directory) {
  auto storage = std::make_unique<Storage>(directory);
  HINDSIGHT_RETURN_IF_ERROR(storage->Lock());
  const std::string file = directory / "hindsight.db";
  HINDSIGHT_ASSIGN_OR_RETURN(storage->writer_, Database::Open(file));
  HINDSIGHT_RETURN_IF_ERROR(PrepareSchema(*storage->writer_));
  while (std::ssize(storage->idle_readers_) < kReaders) {
    HINDSIGHT_ASSIGN_OR_RETURN(auto reader, Database::Open(file));
    HINDSIGHT_RETURN_IF_ERROR(reader->Execute("PRAGMA query_only = ON; PRAGMA cache_size = 32"));
    storage->idle_readers_.push_back(std::move(reader));
  }
  return storage;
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
  HINDSIGHT_RETURN_IF_ERROR(writer_->Execute(survives == Survives::kPowerCut
                                                 ? "PRAGMA synchronous = FULL"
                                                 : "PRAGMA synchronous = NORMAL"));
  absl::Status status = Transact(*writer_, body);
  if (!absl::IsResourceExhausted(status)) return status;
  // Emptying the log frees its room, which may be just enough: for a deletion, above all.
  if (!writer_->Execute("PRAGMA wal_checkpoint(TRUNCATE)").ok()) return status;
  return Transact(*writer_, body);
}

std::int64_t Storage::SpareDiskBytes() const {
  std::error_code error;
  const std::filesystem::space_info disk = std::filesystem::space(directory_, error);
  // Some network file systems do not say.
  if (error || disk.capacity == 0) return std::numeric_limits<std::int64_t>::max() / 2;
  return static_cast<std::int64_t>(disk.available) -
         static_cast<std::int64_t>(std::min(kReserveBytes, disk.capacity / 4));
}

}  // namespace hindsight::server
