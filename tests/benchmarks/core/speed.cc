#include <cstdio>
#include <thread>

#include "core/base/random.h"
#include "core/base/statistics.h"
#include "hindsight/evaluate.h"
#include "hindsight/smooth.h"
#include "tests/benchmarks/core/benchmarks.h"

namespace hindsight::benchmarks {
namespace {

// A point whose velocity keeps 95% each frame, between walls.
class Wanderer {
 public:
  static constexpr double kSide = 2000;

  explicit Wanderer(internal::Random& random)
      : place{kSide * random.Uniform(), kSide * random.Uniform()},
        velocity_{random.Normal(), random.Normal()} {}

  void Step(internal::Random& random) {
    for (int axis = 0; axis < 2; ++axis) {
      velocity_[axis] = 0.95 * velocity_[axis] + 0.3 * random.Normal();
      if (std::abs(place[axis] + velocity_[axis] - kSide / 2) > kSide / 2) velocity_[axis] *= -1;
      place[axis] += velocity_[axis];
    }
  }

  std::array<double, 2> place;

 private:
  std::array<double, 2> velocity_;
};

// `report` may add a detection of one object at one frame to the window, and returns it if so.
template <class Report>
Simulation Wander(int objects, int frames, const Report& report) {
  internal::Random random(1);
  Simulation scene;
  std::vector<Wanderer> wanderers;
  for (int object = 0; object < objects; ++object) {
    wanderers.emplace_back(random);
    scene.truth.push_back({.id = object + 1});
  }
  std::int64_t count = 0;
  for (int frame = 0; frame < frames; ++frame) {
    for (int object = 0; object < objects; ++object) {
      wanderers[object].Step(random);
      const auto [x, y] = wanderers[object].place;
      Detection* detection = report(frame, object, x, y, random, scene.window.scans);
      if (detection == nullptr) continue;
      detection->id = count++;
      scene.truth[object].points.push_back({.time = scene.window.scans.back().time,
                                            .detection = detection->id,
                                            .position = detection->values});
    }
  }
  return scene;
}

Detection* AddAt(double time, const Coordinates& values, std::vector<Scan>& scans) {
  if (scans.empty() || scans.back().time != time) scans.push_back({.time = time});
  return &scans.back().detections.emplace_back(Detection{.values = values});
}

Simulation Video(int frames) {
  Simulation scene = Wander(
      30, frames,
      [](int frame, int object, double x, double y, internal::Random& random,
         std::vector<Scan>& scans) {
        const double height = 60 + 4 * object;
        const auto noisy = [&](double value) { return value + 0.02 * height * random.Normal(); };
        return random.Chance(0.1)
                   ? nullptr
                   : AddAt(frame, {noisy(x), noisy(y), noisy(0.4 * height), noisy(height)}, scans);
      });
  scene.window.frame = Frame::kImage;
  return scene;
}

Simulation Reports() {
  return Wander(100, 1500,
                [](int frame, int object, double x, double y, internal::Random& random,
                   std::vector<Scan>& scans) {
                  return (frame + object) % (3 + object % 8) != 0
                             ? nullptr
                             : AddAt(frame + object / 1000.0,
                                     {x + 0.3 * random.Normal(), y + 0.3 * random.Normal()}, scans);
                });
}

// Cores may share their units with each other, so a second thread is judged beside what two runs
// that share nothing gain.
void PrintSpeedRow(const char* name, const Simulation& scene) {
  constexpr int kRounds = 15;
  const auto track = [&](int threads) {
    return Smooth(scene.window, {.threads = threads}).value();
  };
  const auto seconds_of = [](const auto& work) {
    const double start = WallSeconds();
    work();
    return WallSeconds() - start;
  };
  const Result result = track(1);
  const bool same = track(2).tracks == result.tracks;
  std::vector<double> cpu;
  std::vector<double> speed_up;
  std::vector<double> ceiling;
  for (int round = 0; round < kRounds; ++round) {
    const double cpu_before = CpuSeconds();
    const double alone = seconds_of([&] { track(1); });
    cpu.push_back(CpuSeconds() - cpu_before);
    speed_up.push_back(alone / seconds_of([&] { track(2); }));
    ceiling.push_back(2 * alone / seconds_of([&] {
                        const std::jthread other(track, 1);
                        track(1);
                      }));
  }
  using internal::Median;
  const auto detections = static_cast<double>(CountDetections(scene.window));
  std::printf("| %s | %.0f | %.2f | %.0f | %.2f%s | %.2f | %.3f |\n", name, detections, Median(cpu),
              1e6 * Median(cpu) / detections, Median(speed_up), same ? "" : " (other tracks)",
              Median(ceiling),
              Evaluate(scene.truth, result.tracks, {.frame = result.frame}).value().idf1);
  std::fflush(stdout);
}

}  // namespace

Simulation Swarm(int objects, int frames) {
  return Wander(
      objects, frames,
      [](int frame, int, double x, double y, internal::Random& random, std::vector<Scan>& scans) {
        return AddAt(frame, {x + 0.3 * random.Normal(), y + 0.3 * random.Normal()}, scans);
      });
}

// With nothing given.
void Speed() {
  std::puts(
      "| Window | Detections | CPU, s | µs a detection | Speed-up on two threads | Of two runs at "
      "once | IDF1 |\n"
      "| --- | --- | --- | --- | --- | --- | --- |");
  PrintSpeedRow("points in clutter", Simulated(Scene::kClutter, 1, 5));
  PrintSpeedRow("clean points", Swarm(200, 200));
  PrintSpeedRow("boxes, 800 frames", Video(800));
  PrintSpeedRow("boxes, 8,000 frames", Video(8000));
  PrintSpeedRow("reports without scans", Reports());
}

}  // namespace hindsight::benchmarks
