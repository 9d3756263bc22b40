// The room on a data directory's disk, and the means by which a full one stays recoverable.
#pragma once

#include <cstdint>
#include <filesystem>

namespace hindsight::server {

// Even a deletion has to be written to SQLite's log first. So a file of ballast holds some room,
// which is given up for a deletion and taken again after it.
class Disk {
 public:
  explicit Disk(std::filesystem::path directory) : directory_(std::move(directory)) {}
  Disk(const Disk&) = delete;
  Disk& operator=(const Disk&) = delete;

  // To close a file drops the process's locks on it, so this must outlive the connections.
  ~Disk();

  // What can still be written while leaving a margin for the log and for oversized results. Safe
  // to call from any thread; the rest are for the one that writes.
  std::int64_t SpareBytes() const;

  // Takes as much of the ballast as there is room for.
  void TakeBallast();
  void DropBallast();

  // Makes sure that the database can grow to this size. A commit that the log can hold and the
  // database cannot would keep the log from ever being emptied.
  bool Allocate(const std::filesystem::path& database, std::int64_t bytes);

 private:
  const std::filesystem::path directory_;
  bool has_ballast_ = false;
  int database_ = -1;
};

}  // namespace hindsight::server
