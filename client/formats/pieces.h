// Long text, made in pieces on several threads.
#pragma once

#include <deque>
#include <functional>
#include <future>
#include <string>
#include <string_view>

namespace hindsight::formats {

// Enough rows to be worth a thread, and few enough to stay in its cache.
inline constexpr std::size_t kRowsInPiece = 2048;

struct TextSink {
  std::function<void(std::string_view)> write;  // Called in order, on the caller's thread.
  int threads = 1;                              // That may make the text.
};

// Writes `make(0)` to `make(count − 1)`.
inline void WritePieces(std::size_t count, const std::function<std::string(std::size_t)>& make,
                        const TextSink& sink) {
  const bool shares = sink.threads > 1 && count > 1;
  std::deque<std::future<std::string>> begun;
  for (std::size_t next = 0; next < count || !begun.empty(); begun.pop_front()) {
    for (; next < count && std::ssize(begun) <= sink.threads; ++next)
      begun.push_back(std::async(shares ? std::launch::async : std::launch::deferred, make, next));
    sink.write(begun.front().get());
  }
}

}  // namespace hindsight::formats
