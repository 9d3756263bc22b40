#include "server/sqlite/disk.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <limits>

namespace hindsight::server {
namespace {

constexpr char kBallastName[] = "ballast";

// On a small disk, these are a quarter and an eighth of it.
constexpr std::uintmax_t kMarginBytes = 256 << 20;
constexpr std::uintmax_t kBallastBytes = 16 << 20;

// A file system that cannot allocate ahead is taken to have room.
bool AllocateUpTo(int file, int mode, std::int64_t bytes) {
  struct stat now {};
  if (fstat(file, &now) != 0 || now.st_size >= bytes) return true;
  if (fallocate(file, mode, now.st_size, bytes - now.st_size) == 0) return true;
  if (errno != ENOSPC && errno != EDQUOT) return true;
  // A failed call may keep what it got.
  [[maybe_unused]] const int ignored = ftruncate(file, now.st_size);
  return false;
}

}  // namespace

Disk::~Disk() {
  if (database_ >= 0) close(database_);
}

std::int64_t Disk::SpareBytes() const {
  std::error_code error;
  const std::filesystem::space_info disk = std::filesystem::space(directory_, error);
  // Some network file systems do not say.
  if (error || disk.capacity == 0) return std::numeric_limits<std::int64_t>::max() / 2;
  return static_cast<std::int64_t>(disk.available) -
         static_cast<std::int64_t>(std::min(kMarginBytes, disk.capacity / 4));
}

void Disk::TakeBallast() {
  constexpr int kSteps = 16;
  if (has_ballast_) return;
  std::error_code error;
  const auto bytes = static_cast<std::int64_t>(
      std::min(kBallastBytes, std::filesystem::space(directory_, error).capacity / 8));
  const int file = open((directory_ / kBallastName).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
  if (file < 0) return;
  has_ballast_ = true;
  for (int step = 1; step <= kSteps && has_ballast_; ++step) {
    has_ballast_ = AllocateUpTo(file, 0, bytes * step / kSteps);
  }
  close(file);
}

void Disk::DropBallast() {
  std::error_code ignored;
  std::filesystem::resize_file(directory_ / kBallastName, 0, ignored);
  has_ballast_ = false;
}

bool Disk::Allocate(const std::filesystem::path& database, std::int64_t bytes) {
  if (database_ < 0) database_ = open(database.c_str(), O_RDWR | O_CLOEXEC);
  return AllocateUpTo(database_, FALLOC_FL_KEEP_SIZE, bytes);
}

}  // namespace hindsight::server
