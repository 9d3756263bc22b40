// One worker against two, each pinned to a core, behind an API server and three NATS nodes.
#include <sched.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <ctime>
#include <optional>

#include "hindsight/smooth.h"
#include "tests/benchmarks/service/scenarios.h"
#include "tests/server/support/nats_server.h"

namespace hindsight::testing {
namespace {

double CpuMilliseconds(const Process& process) {
  clockid_t clock = 0;
  timespec time{};
  Require(clock_getcpuclockid(process.pid(), &clock) == 0 && clock_gettime(clock, &time) == 0,
          "a process has died");
  return 1e3 * time.tv_sec + time.tv_nsec / 1e6;
}

// A child inherits the cores of the thread that starts it.
std::unique_ptr<ServerProcess> StartPinnedWorker(const std::string& urls, int place) {
  cpu_set_t allowed;
  sched_getaffinity(0, sizeof allowed, &allowed);
  cpu_set_t one;
  CPU_ZERO(&one);
  for (int core = 0, seen = 0; core < CPU_SETSIZE; ++core) {
    if (CPU_ISSET(core, &allowed) && seen++ == place % CPU_COUNT(&allowed)) CPU_SET(core, &one);
  }
  sched_setaffinity(0, sizeof one, &one);
  auto worker = std::make_unique<ServerProcess>(
      "unused", std::vector<std::string>{"--nats", urls, "--role", "worker", "--workers", "1"});
  sched_setaffinity(0, sizeof allowed, &allowed);
  return worker;
}

struct Round {
  double windows_per_second = 0;
  std::array<double, 3> cpu_milliseconds{};  // For a window: in the workers, the API and NATS.
};

class ScalingRig {
 public:
  ScalingRig() {
    OpenReady({.urls = nats_.urls()});
    api_.emplace("unused", std::vector<std::string>{"--nats", nats_.urls(), "--role", "api"});
  }

  Round Run(const std::vector<Case>& cases, int workers, int windows) {
    std::vector<std::unique_ptr<ServerProcess>> pool(workers);
    for (int place = 0; place < workers; ++place)
      pool[place] = StartPinnedWorker(nats_.urls(), place);
    const auto cpu_so_far = [&] {
      std::array<double, 3> spent = {0, CpuMilliseconds(*api_), 0};
      for (const auto& worker : pool) spent[0] += CpuMilliseconds(*worker);
      for (const char* name : {"n0", "n1", "n2"})
        spent[2] += CpuMilliseconds(nats_.node(name).process());
      return spent;
    };
    const Client client = Connect(api_->address());
    const auto before = cpu_so_far();
    Round round{WindowsPerSecond(cases, windows, 3 * workers, [&](const Case& source) {
      return Must(client.Wait(Must(client.Submit(source.window, source.options)).window_id)).result;
    })};
    const auto after = cpu_so_far();
    for (int part = 0; part < 3; ++part) {
      round.cpu_milliseconds[part] = (after[part] - before[part]) / windows;
    }
    // A worker that is killed could take a pull with it, and delay the next round.
    for (const auto& worker : pool) worker->Signal(SIGTERM);
    for (const auto& worker : pool) worker->Wait();
    return round;
  }

 private:
  NatsCluster nats_;
  std::optional<ServerProcess> api_;
};

std::vector<Case> WithoutModels(std::vector<Case> cases) {
  for (Case& source : cases) {
    source.options = {};
    source.expected = Timeless(Must(Smooth(source.window, source.options)));
  }
  return cases;
}

// Taking turns keeps a change in the machine's load from favouring either.
void Compare(ScalingRig& rig, const char* label, const std::vector<Case>& cases, Size size) {
  const int rounds = size == Size::kFull ? 3 : 1;
  const double pace = rig.Run(cases, 1, 2).windows_per_second;
  const int windows_each = size == Size::kFull ? 4 * std::max(1, static_cast<int>(1.5 * pace)) : 1;
  std::array<std::vector<double>, 6> samples;
  for (int round = 0; round < rounds; ++round) {
    const Round one = rig.Run(cases, 1, windows_each);
    const Round two = rig.Run(cases, 2, 2 * windows_each);
    samples[0].push_back(one.windows_per_second);
    samples[1].push_back(two.windows_per_second);
    samples[2].push_back(two.windows_per_second / one.windows_per_second);
    for (int part = 0; part < 3; ++part) samples[3 + part].push_back(two.cpu_milliseconds[part]);
  }
  std::printf("| %s | %.1f | %.1f | %.2f | %.0f | %.1f | %.1f |\n", label,
              Percentile(samples[0], 50), Percentile(samples[1], 50), Percentile(samples[2], 50),
              Percentile(samples[3], 50), Percentile(samples[4], 50), Percentile(samples[5], 50));
}

}  // namespace

void MeasureScaling(Size size) {
  ScalingRig rig;
  std::printf(
      "| Window | One worker, windows/s | Two workers | Ratio | Worker, CPU ms | API | NATS |\n");
  Compare(rig, "`clutter`, model given", MakeCases(size == Size::kFull ? 4 : 1), size);
  if (size == Size::kShort) return;
  Compare(rig, "`clutter`, no flags", WithoutModels(MakeCases(4)), size);
  Compare(rig, "Four times the area, no flags", WithoutModels(MakeCases(2, 4)), size);
}

}  // namespace hindsight::testing
