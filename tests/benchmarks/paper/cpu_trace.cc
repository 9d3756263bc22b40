#include "tests/benchmarks/paper/cpu_trace.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <ctime>

#include "hindsight/smooth.h"

namespace hindsight {
namespace {

double ThreadSeconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

// A run's history is in wall time. Reading both clocks at every poll lets it be converted.
class TwoClocks : public Observer {
 public:
  explicit TwoClocks(double cpu_limit) : cpu_limit_(cpu_limit) {}

  bool ShouldStop() override { return Read() >= cpu_limit_; }

  double Read() {
    const std::chrono::duration<double> wall = std::chrono::steady_clock::now() - wall_start_;
    return readings_.emplace_back(Reading{wall.count(), ThreadSeconds() - cpu_start_}).cpu;
  }

  double CpuAt(double wall) const {
    const auto after = std::ranges::upper_bound(readings_, wall, {}, &Reading::wall);
    if (after == readings_.end()) return readings_.back().cpu;
    const Reading& before = *(after - 1);
    return std::lerp(before.cpu, after->cpu, (wall - before.wall) / (after->wall - before.wall));
  }

 private:
  struct Reading {
    double wall, cpu;
  };

  double cpu_limit_;
  std::vector<Reading> readings_ = {{0, 0}};
  double cpu_start_ = ThreadSeconds();
  std::chrono::steady_clock::time_point wall_start_ = std::chrono::steady_clock::now();
};

}  // namespace

std::vector<GainSample> TraceInCpuTime(const Window& window, Options options, double cpu_seconds) {
  options.threads = 1;
  options.time_limit_seconds = 1e6;
  TwoClocks clocks(cpu_seconds);
  const Result result = Smooth(window, options, &clocks).value();
  const double spent = clocks.Read();
  std::vector<GainSample> trace = result.summary.history;
  for (GainSample& sample : trace) sample.seconds = clocks.CpuAt(sample.seconds);
  trace.push_back({spent, result.log_gain});
  return trace;
}

}  // namespace hindsight
