#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>

#include "absl/strings/str_format.h"
#include "core/base/random.h"
#include "hindsight/evaluate.h"
#include "hindsight/smooth.h"
#include "tests/benchmarks/core/benchmarks.h"

namespace hindsight::benchmarks {
namespace {

// 5,000 objects a scan for 10 scans: slow and about three noises apart, or all at one point.
Simulation Crowd(bool heaped) {
  internal::Random random(1);
  Simulation crowd = Simulated(Scene::kSimple, 1);
  crowd.model.motion = {.acceleration = 0.01, .speed = 0.1};
  crowd.truth.clear();
  crowd.window.scans.assign(10, {});
  for (int object = 0; object < 5000; ++object) {
    const std::array<double, 4> start = {70 * random.Uniform(), 70 * random.Uniform(),
                                         0.1 * random.Normal(), 0.1 * random.Normal()};
    for (int time = 0; time < 10; ++time) {
      const auto along = [&](int axis) {
        return heaped ? 0 : start[axis] + time * start[axis + 2] + 0.3 * random.Normal();
      };
      crowd.window.scans[time].time = time;
      crowd.window.scans[time].detections.push_back({.values = {along(0), along(1)}});
    }
  }
  return crowd;
}

// In a process of its own, so that the peak memory is its own.
void PrintLimitRow(const char* name, Simulation (*make)(), bool estimate, double limit) {
  std::fflush(stdout);
  if (const pid_t child = fork(); child != 0) {
    waitpid(child, nullptr, 0);
    return;
  }
  const Simulation scene = make();
  const double start = WallSeconds();
  const Result result =
      Smooth(scene.window,
             {.model = estimate ? Model() : scene.model, .threads = 2, .time_limit_seconds = limit})
          .value();
  const double took = WallSeconds() - start;
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const std::string idf1 =
      scene.truth.empty()
          ? ""
          : absl::StrFormat("%.3f", Evaluate(scene.truth, result.tracks, {}).value().idf1);
  std::printf("| %s | %s | %g | %.2f | %s | %zu | %s | %ld |\n", name,
              estimate ? "estimated" : "given", limit, took,
              result.summary.stop_reason == StopReason::kConverged ? "converged" : "time",
              result.tracks.size(), idf1.c_str(), usage.ru_maxrss / 1024);
  std::fflush(stdout);
  _exit(0);
}

}  // namespace

void Limits() {
  std::puts(
      "| Window | Model | Limit, s | Took, s | Stopped by | Tracks | IDF1 | Peak MB |\n| --- | --- "
      "| --- | --- "
      "| --- | --- | --- | --- |");
  const auto wide = [] { return Simulated(Scene::kClutter, 1, 100); };
  for (const double limit : {0.1, 1.0, 60.0})
    PrintLimitRow("clutter, 100 times the area", wide, false, limit);
  for (const double limit : {1.0, 60.0})
    PrintLimitRow("clutter, 100 times the area", wide, true, limit);
  for (const double limit : {3.0, 10.0, 20.0})
    PrintLimitRow(
        "500 objects, 1,441 frames", [] { return Swarm(500, 1441); }, true, limit);
  for (const bool estimate : {false, true}) {
    for (const double limit : {0.5, 5.0}) {
      PrintLimitRow(
          "dense", [] { return Crowd(false); }, estimate, limit);
      PrintLimitRow(
          "one point", [] { return Crowd(true); }, estimate, limit);
    }
  }
}

}  // namespace hindsight::benchmarks
