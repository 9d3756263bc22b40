// The server's Prometheus metrics. No label holds anything that a caller chose.
#pragma once

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "prometheus/counter.h"
#include "prometheus/exposer.h"
#include "prometheus/family.h"
#include "prometheus/gauge.h"
#include "prometheus/histogram.h"
#include "prometheus/registry.h"
#include "server/backend/records.pb.h"

namespace hindsight::server {

class Metrics {
 public:
  Metrics();

  // Serves /metrics on HOST:PORT, and returns the port.
  absl::StatusOr<int> Expose(const std::string& address);

  void CountCall(const std::string& method, absl::StatusCode code, double seconds);
  void CountStart(const WindowRecord& window);
  void CountEnd(const v1::WindowStatus& window);

  // Declared first, because the rest live in it.
  const std::shared_ptr<prometheus::Registry> registry;

  prometheus::Gauge& ready;
  prometheus::Gauge& workers;
  prometheus::Gauge& queued_windows;
  prometheus::Gauge& running_windows;
  prometheus::Gauge& watchers;
  prometheus::Gauge& stored_bytes;
  prometheus::Gauge& runnable_windows;
  prometheus::Gauge& upload_bytes;
  prometheus::Gauge& storage_full;
  prometheus::Gauge& storage_damaged;
  prometheus::Counter& refused_connections;
  prometheus::Gauge& streamed_feeds;
  prometheus::Gauge& backlog_scans;
  prometheus::Gauge& held_senders;
  prometheus::Counter& streamed_scans;
  prometheus::Counter& late_scans;
  prometheus::Counter& failed_steps;
  prometheus::Histogram& step_seconds;

 private:
  prometheus::Family<prometheus::Counter>& calls_;
  prometheus::Family<prometheus::Histogram>& call_seconds_;
  prometheus::Family<prometheus::Counter>& outcomes_;
  prometheus::Counter& detections_;
  prometheus::Histogram& queue_seconds_;
  prometheus::Histogram& run_seconds_;
  std::unique_ptr<prometheus::Exposer> exposer_;
};

}  // namespace hindsight::server
