// A data directory: its lock, and the connections to its database.
#pragma once

#include <condition_variable>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <mutex>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/sqlite/database.h"

namespace hindsight::server {

class Storage {
 public:
  // kProcessCrash skips the wait for the disk, for writes that a power cut may undo harmlessly.
  enum class Survives { kProcessCrash, kPowerCut };
  using Body = absl::FunctionRef<void(Transaction&)>;

  static absl::StatusOr<std::unique_ptr<Storage>> Open(const std::filesystem::path& directory);

  explicit Storage(std::filesystem::path directory) : directory_(std::move(directory)) {}
  Storage(const Storage&) = delete;
  Storage& operator=(const Storage&) = delete;
  ~Storage();

  // Each runs `body` in one transaction. Writers take turns, and readers never wait for them.
  absl::Status Read(Body body);
  absl::Status Write(Body body, Survives survives = Survives::kPowerCut);

  // What can still be written while leaving a reserve for results and deletions.
  std::int64_t SpareDiskBytes() const;

 private:
  absl::Status Lock();

  std::filesystem::path directory_;
  int lock_file_ = -1;

  std::mutex writer_mutex_;
  std::unique_ptr<Database> writer_;

  std::mutex readers_mutex_;
  std::condition_variable reader_returned_;
  std::vector<std::unique_ptr<Database>> idle_readers_;
};

}  // namespace hindsight::server
