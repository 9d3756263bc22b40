// Long text, made in pieces on several threads.
#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace hindsight::formats {

// Enough rows to be worth a thread, and few enough to stay in its cache.
inline constexpr std::size_t kRowsInPiece = 1024;

struct TextSink {
  std::function<void(std::string_view)> write;  // Called in order, on the caller's thread.
  int threads = 1;                              // That may make the text.
};

// Writes `make(0)` to `make(count − 1)`.
void WritePieces(std::size_t count, const std::function<std::string(std::size_t)>& make,
                 const TextSink& sink);

}  // namespace hindsight::formats
