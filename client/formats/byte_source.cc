#include "client/formats/byte_source.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <memory>
#include <utility>

#include "client/formats/error.h"

namespace hindsight::formats {
namespace {

class InputFile {
 public:
  explicit InputFile(const std::string& path)
      : descriptor_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) Fail("cannot open: ", std::strerror(errno));
  }
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile() { close(descriptor_); }

  std::string_view Read(const std::function<bool()>& should_stop) {
    constexpr int kPollMilliseconds = 100;
    while (!should_stop || !should_stop()) {
      pollfd wanted{.fd = descriptor_, .events = POLLIN};
      if (poll(&wanted, 1, kPollMilliseconds) <= 0) continue;
      const ssize_t size = read(descriptor_, buffer_.data(), buffer_.size());
      if (size >= 0) return {buffer_.data(), static_cast<std::size_t>(size)};
      if (errno != EINTR && errno != EAGAIN) Fail("cannot read: ", std::strerror(errno));
    }
    throw Interrupted();
  }

 private:
  int descriptor_;
  std::array<char, 1 << 16> buffer_;
};

}  // namespace

ByteSource OpenFile(const std::string& path, std::function<bool()> should_stop) {
  return [file = std::make_shared<InputFile>(path), should_stop = std::move(should_stop)] {
    return file->Read(should_stop);
  };
}

ByteSource Prepend(std::string first, ByteSource rest) {
  return [first = std::move(first), rest = std::move(rest), given = false]() mutable {
    if (!std::exchange(given, true) && !first.empty()) return std::string_view{first};
    return rest ? rest() : std::string_view();
  };
}

std::string_view ByteBuffer::Peek(std::size_t count) {
  while (buffer_.size() - offset_ < count && source_) {
    buffer_.erase(0, std::exchange(offset_, 0));
    const std::string_view piece = source_();
    buffer_ += piece;
    if (piece.empty()) source_ = nullptr;
  }
  return std::string_view{buffer_}.substr(offset_, count);
}

ByteSource ByteBuffer::Rest() && { return Prepend(buffer_.substr(offset_), std::move(source_)); }

}  // namespace hindsight::formats
