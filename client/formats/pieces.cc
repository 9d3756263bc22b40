#include "client/formats/pieces.h"

#include <algorithm>

#include "client/formats/work_ahead.h"

namespace hindsight::formats {

void WritePieces(std::size_t count, const std::function<std::string(std::size_t)>& make,
                 const TextSink& sink) {
  constexpr std::size_t kLeadEach = 4;
  const int threads = std::max(sink.threads, 1);
  WorkAhead<std::string> texts(threads);
  for (std::size_t next = 0; next < count || texts.size() > 0;) {
    for (; next < count && texts.size() < kLeadEach * threads; ++next)
      texts.Add([&make, next] { return make(next); });
    sink.write(texts.Take());
  }
}

}  // namespace hindsight::formats
