// How a sender's scans enter a stream: once each, and only if they are neither late nor mistimed.
// Lateness is decided here, so an acknowledged scan is never overtaken by a step.
#pragma once

#include <cstdint>
#include <string>

#include "server/backend/stream_store.h"

namespace hindsight::server {

struct Arrival {
  std::string sender;
  const v1::SendScansRequest& request;  // It has been validated.
  std::int64_t micros = 0;
  std::int64_t max_backlog = 0;
};

// What was new to the stream.
struct ArrivalCounts {
  std::int64_t scans = 0;
  std::int64_t late_scans = 0;
};

// Takes the request's options and lag too, if it has any.
absl::StatusOr<ArrivalCounts> ApplyArrival(const Arrival& arrival, StreamRecord& stream,
                                           PieceEditor& pieces);

// Whether a stream that is closing waits for no sender any more; and what then closes it.
bool IsReadyToClose(const StreamRecord& stream, std::int64_t micros);
void CloseStream(StreamRecord& stream, PieceEditor& pieces);

}  // namespace hindsight::server
