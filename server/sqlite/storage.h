// A data directory: its lock, and the connections to its database.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <mutex>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/sqlite/database.h"
#include "server/sqlite/disk.h"

namespace hindsight::server {

inline constexpr char kDatabaseName[] = "hindsight.db";
inline constexpr char kLogName[] = "hindsight.db-wal";

class Storage {
 public:
  // kProcessCrash skips the wait for the disk, for writes that a power cut may undo harmlessly.
  enum class Survives { kProcessCrash, kPowerCut };
  using Body = absl::FunctionRef<void(Transaction&)>;

  static absl::StatusOr<std::unique_ptr<Storage>> Open(const std::filesystem::path& directory);

  explicit Storage(std::filesystem::path directory)
      : directory_(std::move(directory)), disk_(directory_) {}
  Storage(const Storage&) = delete;
  Storage& operator=(const Storage&) = delete;
  ~Storage();

  // Each runs `body` in one transaction. Writers take turns, and readers never wait for them.
  absl::Status Read(Body body);
  absl::Status Write(Body body, Survives survives = Survives::kPowerCut);

  // A write that adds next to nothing, and must succeed on a full disk.
  absl::Status Free(Body body, Survives survives = Survives::kPowerCut);

  // Gives the log's room back, and with it the room of pages that were cut off the database.
  void Compact();

  // Whether the disk has less than its margin free; and what is spare once the log is emptied.
  bool IsTight() const { return disk_.SpareBytes() <= 0 || LatelyFull(); }
  std::int64_t SpareDiskBytes() const;

  // Whether a write has just failed for lack of room, which quotas can cause on a disk with space.
  bool LatelyFull() const { return std::chrono::steady_clock::now() < full_until_.load(); }

  // Creates the directory if need be, and keeps other processes out of it. Open() calls this.
  absl::Status Lock();

 private:
  absl::Status Connect();

  // These need `writer_mutex_`.
  absl::Status Attempt(Body body, Survives survives);
  absl::Status AttemptTwice(Body body, Survives survives);
  bool EmptyLog();

  std::filesystem::path directory_;
  int lock_file_ = -1;
  std::atomic<std::chrono::steady_clock::time_point> full_until_{};
  std::atomic<std::uint64_t> emptying_stage_ = 0;  // Odd while the log is being emptied.
  std::atomic<std::int64_t> spare_before_emptying_ = 0;

  std::mutex writer_mutex_;
  Disk disk_;
  std::unique_ptr<Database> writer_;

  std::mutex readers_mutex_;
  std::condition_variable reader_returned_;
  std::vector<std::unique_ptr<Database>> idle_readers_;
};

}  // namespace hindsight::server
