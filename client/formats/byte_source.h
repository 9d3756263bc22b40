// Input, a piece at a time, so that a live or a long one needs little memory.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <utility>

namespace hindsight::formats {

// Returns the next piece, valid until the next call. Empty means the end.
using ByteSource = std::function<std::string_view()>;

// Thrown by a source that was told to stop.
struct Interrupted {};

// "-" is standard input. `should_stop` is polled while reading or waiting.
ByteSource OpenFile(const std::string& path, std::function<bool()> should_stop = {});

// Gives `first`, and then whatever `rest` gives.
ByteSource Prepend(std::string first, ByteSource rest = {});

// A source in which one can look ahead.
class ByteBuffer {
 public:
  explicit ByteBuffer(ByteSource source) : source_(std::move(source)) {}

  // Waits for the next `count` bytes, and gives fewer only at the end. Valid until the next call.
  std::string_view Peek(std::size_t count);

  // Passes over bytes that Peek() has given.
  void Skip(std::size_t count) { offset_ += count; }

  // All that has not been passed over.
  ByteSource Rest() &&;

 private:
  ByteSource source_;  // Empty once it has ended.
  std::string buffer_;
  std::size_t offset_ = 0;
};

}  // namespace hindsight::formats
