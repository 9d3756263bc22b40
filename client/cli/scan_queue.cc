#include "client/cli/scan_queue.h"

#include <chrono>
#include <utility>

#include "client/formats/number.h"

namespace hindsight::cli {
namespace {

constexpr std::size_t kMaxQueuedReports = 20'000;

// A batch ends once the input has paused for this long, or after this many such times.
constexpr std::chrono::milliseconds kInputPause(5);
constexpr int kMaxPausesAwaited = 10;

}  // namespace

bool ScanQueue::Push(formats::Report report) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return ended_ || reports_.size() < kMaxQueuedReports; });
  if (ended_) return false;
  reports_.push_back(std::move(report));
  if (reports_.size() == 1) changed_.notify_all();
  return true;
}

void ScanQueue::End() {
  const std::lock_guard lock(mutex_);
  ended_ = true;
  changed_.notify_all();
}

std::optional<formats::SourcedWindow> ScanQueue::Take() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return ended_ || !reports_.empty(); });
  std::size_t seen = 0;
  for (int pauses = 0; pauses < kMaxPausesAwaited && seen < reports_.size(); ++pauses) {
    seen = reports_.size();
    changed_.wait_for(lock, kInputPause, [&] { return ended_; });
  }
  if (reports_.empty()) return std::nullopt;
  std::vector<formats::Report> reports = std::exchange(reports_, {});
  changed_.notify_all();
  lock.unlock();
  return Build(std::move(reports));
}

formats::SourcedWindow ScanQueue::Build(std::vector<formats::Report> reports) {
  formats::WindowBuilder builder(reader_);
  for (formats::Report& report : reports) {
    Scan& scan = report.scan;
    if (report.detection) measurements_[scan.sensor] = scan.measurement;
    if (!report.detection && measurements_.contains(scan.sensor)) {
      scan.measurement = measurements_[scan.sensor];
    }
    if (reader_.counts_frames()) {
      // The builder fills a gap between frames only if it has seen the gap begin.
      double& last = last_frames_.try_emplace(scan.sensor, scan.time).first->second;
      if (scan.time > last + 1) {
        formats::Report empty{.scan = {.time = last + 1, .sensor = scan.sensor},
                              .line = report.line};
        formats::AppendNumber(empty.scan.time_label, empty.scan.time);
        builder.Add(empty);
      }
      last = std::max(last, scan.time);
    }
    builder.Add(report);
  }
  return std::move(builder).Finish();
}

}  // namespace hindsight::cli
