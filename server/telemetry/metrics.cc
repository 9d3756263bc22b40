#include "server/telemetry/metrics.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "google/protobuf/util/time_util.h"

namespace hindsight::server {
namespace {

prometheus::Histogram::BucketBoundaries Buckets() {
  return {0.001, 0.0025, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 15, 60, 300, 1800};
}

template <typename Builder>
auto& Family(Builder builder, prometheus::Registry& registry, const std::string& name,
             const std::string& help) {
  return builder.Name("hindsight_" + name).Help(help).Register(registry);
}

prometheus::Gauge& NewGauge(prometheus::Registry& registry, const std::string& name,
                            const std::string& help) {
  return Family(prometheus::BuildGauge(), registry, name, help).Add({});
}

prometheus::Counter& NewCounter(prometheus::Registry& registry, const std::string& name,
                                const std::string& help) {
  return Family(prometheus::BuildCounter(), registry, name, help).Add({});
}

prometheus::Histogram& NewHistogram(prometheus::Registry& registry, const std::string& name,
                                    const std::string& help) {
  return Family(prometheus::BuildHistogram(), registry, name, help).Add({}, Buckets());
}

prometheus::Labels OutcomeLabel(v1::WindowState state) {
  return {{"outcome",
           absl::AsciiStrToLower(absl::StripPrefix(v1::WindowState_Name(state), "WINDOW_STATE_"))}};
}

}  // namespace

Metrics::Metrics()
    : registry(std::make_shared<prometheus::Registry>()),
      ready(NewGauge(*registry, "ready", "1 while the server can take calls")),
      workers(NewGauge(*registry, "workers", "Windows that this server can run at once")),
      queued_windows(NewGauge(*registry, "queued_windows", "Windows that wait for a worker")),
      running_windows(
          NewGauge(*registry, "running_windows", "Windows that this server is running")),
      watchers(NewGauge(*registry, "watchers", "Open watches")),
      stored_bytes(NewGauge(*registry, "stored_bytes", "The size of all that is stored")),
      runnable_windows(NewGauge(*registry, "runnable_windows",
                                "Queued windows that wait for no other of their feed")),
      upload_bytes(NewGauge(*registry, "upload_bytes", "Memory held by uploads under way")),
      storage_full(NewGauge(*registry, "storage_full", "1 while there is no room to write")),
      storage_damaged(NewGauge(*registry, "storage_damaged", "1 while stored data is damaged")),
      refused_connections(
          NewCounter(*registry, "refused_connections_total", "Connections beyond the limit")),
      streamed_feeds(NewGauge(*registry, "streamed_feeds", "Feeds that hold streamed scans")),
      backlog_scans(NewGauge(*registry, "backlog_scans", "Streamed scans that wait for a worker")),
      held_senders(NewGauge(*registry, "held_senders", "Senders that wait for room in a backlog")),
      streamed_scans(NewCounter(*registry, "streamed_scans_total", "Scans that senders have sent")),
      late_scans(NewCounter(*registry, "late_scans_total", "Streamed scans that came too late")),
      failed_steps(NewCounter(*registry, "failed_steps_total", "Steps of streams that failed")),
      step_seconds(NewHistogram(*registry, "step_seconds", "The time that a stream's step takes")),
      calls_(Family(prometheus::BuildCounter(), *registry, "calls_total", "Calls that have ended")),
      call_seconds_(Family(prometheus::BuildHistogram(), *registry, "call_seconds",
                           "The time spent in a call")),
      outcomes_(Family(prometheus::BuildCounter(), *registry, "windows_total",
                       "Windows that have ended")),
      detections_(
          NewCounter(*registry, "detections_total", "Detections in windows that have succeeded")),
      queue_seconds_(NewHistogram(*registry, "queue_seconds", "From acceptance to first start")),
      run_seconds_(NewHistogram(*registry, "run_seconds", "The time spent running a window")) {
  // Series that exist from the start let an alert see the very first failure.
  for (const v1::WindowState state :
       {v1::WINDOW_STATE_SUCCEEDED, v1::WINDOW_STATE_CANCELLED, v1::WINDOW_STATE_FAILED}) {
    outcomes_.Add(OutcomeLabel(state));
  }
}

absl::StatusOr<int> Metrics::Expose(const std::string& address) {
  try {
    exposer_ = std::make_unique<prometheus::Exposer>(address);
  } catch (const std::exception&) {
    return absl::FailedPreconditionError(absl::StrCat(
        "--metrics-listen: cannot listen on ", address, ": it is in use, or not this machine's"));
  }
  exposer_->RegisterCollectable(registry);
  return exposer_->GetListeningPorts().front();
}

void Metrics::CountCall(const std::string& method, absl::StatusCode code, double seconds) {
  calls_.Add({{"method", method}, {"code", absl::StatusCodeToString(code)}}).Increment();
  call_seconds_.Add({{"method", method}}, Buckets()).Observe(seconds);
}

void Metrics::CountStart(const WindowRecord& window) {
  if (window.interruptions() > 0 || window.status().has_progress()) return;
  const auto waited = window.status().start_time() - window.status().create_time();
  queue_seconds_.Observe(google::protobuf::util::TimeUtil::DurationToMicroseconds(waited) / 1e6);
}

void Metrics::CountEnd(const v1::WindowStatus& window) {
  outcomes_.Add(OutcomeLabel(window.state())).Increment();
  if (window.has_start_time()) run_seconds_.Observe(window.progress().seconds());
  if (window.state() == v1::WINDOW_STATE_SUCCEEDED) detections_.Increment(window.detection_count());
}

}  // namespace hindsight::server
