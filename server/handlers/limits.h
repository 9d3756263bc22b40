#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace hindsight::server {

struct Limits {
  // For one window.
  std::int64_t max_detections = 5'000'000;
  std::int64_t max_scans = 5'000'000;
  std::int64_t max_bytes = std::int64_t{1} << 30;
  double max_run_seconds = 3600;

  // For the server.
  std::int64_t max_queue = 10'000;
  std::int64_t max_watchers = 1000;
  std::int64_t max_upload_bytes = std::int64_t{2} << 30;  // Of memory, for all uploads under way.

  // A window with more detections or scans than this is large, and leaves a worker for the small.
  std::int64_t large_window = 50'000;

  std::int64_t max_connections = 10'000;

  // The longest wait for a caller's next message.
  double upload_timeout_seconds = 120;

  // Of the queue, the storage, watches, calls and uploads: see FairLimit().
  double caller_share = 0.5;

  // A streamed feed's senders wait while this many scans and detections wait for a worker.
  std::int64_t max_backlog = 50'000;

  // For each caller.
  std::int64_t max_streamed_feeds = 1000;

  // Each open call has a thread.
  std::int64_t max_calls() const { return std::min<std::int64_t>(max_watchers, 1'000'000) + 2000; }
};

// These keep every item of a response well below gRPC's default limit on a message.
inline constexpr std::size_t kMaxNameBytes = 128;
inline constexpr std::size_t kMaxLabelBytes = 256;
inline constexpr std::size_t kMaxModelBytes = 1 << 20;
inline constexpr int kMaxMessageBytes = 16 << 20;

// Two bytes of a message can stand for a scan that takes over a hundred in memory.
inline constexpr std::int64_t kMaxParsedBytes = 384 << 20;

}  // namespace hindsight::server
