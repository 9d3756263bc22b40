#include "client/formats/output_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <utility>

#include "client/formats/error.h"

namespace hindsight::formats {

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  if (path_ == "/dev/stdout") path_ = "-";
  if (path_ == "-") return;
  struct stat status {};
  const bool exists = stat(path_.c_str(), &status) == 0;
  if (!exists && errno != ENOENT) Refuse();
  if (exists && access(path_.c_str(), W_OK) != 0) Refuse();
  if (S_ISDIR(status.st_mode) || path_.empty() || path_.ends_with('/')) {
    Fail("cannot write ", path_, ": a file's name is needed, not a folder's");
  }
  if (exists && !S_ISREG(status.st_mode)) return;
  const auto target = std::filesystem::weakly_canonical(std::filesystem::absolute(path_));
  if (access(target.parent_path().c_str(), W_OK | X_OK) != 0) Refuse();
  target_ = target;
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!partial_.empty()) unlink(partial_.c_str());
}

void OutputFile::Open() {
  if (descriptor_ >= 0) return;
  if (target_.empty()) {
    descriptor_ = path_ == "-" ? dup(STDOUT_FILENO) : open(path_.c_str(), O_WRONLY | O_CLOEXEC);
    if (descriptor_ < 0) Refuse();
    return;
  }
  // Process ids repeat in containers, so the name may be taken.
  for (int number = getpid(); descriptor_ < 0; ++number) {
    const std::string partial = absl::StrCat(target_, ".partial-", number);
    descriptor_ = open(partial.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ >= 0) partial_ = partial;
    if (descriptor_ < 0 && errno != EEXIST) Refuse();
  }
  struct stat replaced {};
  if (stat(target_.c_str(), &replaced) == 0) fchmod(descriptor_, replaced.st_mode & 0777);
}

void OutputFile::Write(std::string_view text) {
  while (!text.empty()) {
    Open();
    const ssize_t size = write(descriptor_, text.data(), text.size());
    if (size < 0 && errno != EINTR) Refuse();
    if (size > 0) text.remove_prefix(size);
  }
}

void OutputFile::Commit() {
  Open();
  if (close(std::exchange(descriptor_, -1)) != 0) Refuse();
  if (!partial_.empty() && std::rename(partial_.c_str(), target_.c_str()) != 0) Refuse();
  partial_.clear();
}

std::string OutputFile::KeepPartial() { return std::exchange(partial_, ""); }

void OutputFile::Refuse() const {
  Fail("cannot write ", path_ == "-" ? "standard output" : path_, ": ", std::strerror(errno));
}

}  // namespace hindsight::formats
