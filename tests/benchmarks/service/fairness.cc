// How much longer one caller's small windows take while another keeps its part of the queue full.
#include <atomic>
#include <cstdio>

#include "absl/cleanup/cleanup.h"
#include "tests/benchmarks/service/scenarios.h"
#include "tests/server/support/nats_server.h"

namespace hindsight::testing {
namespace {

void MeasureFlood(const char* name, std::vector<std::string> flags, int windows) {
  constexpr int kFlooders = 4;
  const std::vector<Case> cases = MakeCases(5);
  const TemporaryDirectory directory;
  flags.insert(flags.end(), {"--max-queue", "40", "--tokens-file",
                             directory.Write("tokens", "flooder f\nother o\n")});
  const ServerProcess server(directory / "data", flags);
  const Client other = Must(Client::Create({.address = server.address(), .token = "o"}));
  const auto time_windows = [&] {
    std::vector<double> times(windows);
    for (int index = 0; index < windows; ++index) {
      const Case& source = cases[index % cases.size()];
      const Stopwatch watch;
      const Tracks tracks =
          Must(other.Wait(Must(other.Submit(source.window, source.options)).window_id));
      times[index] = watch.Milliseconds();
      Require(Timeless(tracks.result) == source.expected, "a result is wrong");
    }
    return times;
  };

  const std::vector<double> usual = time_windows();
  std::vector<double> flooded;
  std::atomic<int> accepted = 0;
  std::atomic<bool> done = false;
  InParallel(1 + kFlooders, [&](int role) {
    if (role == 0) {
      const absl::Cleanup end_flood = [&] { done = true; };
      Await("the flood", [&] { return accepted >= 30; });
      flooded = time_windows();
      return;
    }
    const Client flooder = Must(Client::Create({.address = server.address(), .token = "f"}));
    for (; !done; ++accepted) Must(flooder.Submit(cases[role].window, cases[role].options));
  });
  std::printf(
      "fairness, %s, %d windows: median %.0f ms alone and %.0f ms in a flood; "
      "90th percentile %.0f and %.0f ms\n",
      name, windows, Percentile(usual, 50), Percentile(flooded, 50), Percentile(usual, 90),
      Percentile(flooded, 90));
}

}  // namespace

void MeasureFairness(Size size) {
  const int windows = size == Size::kFull ? 50 : 3;
  MeasureFlood("SQLite", {}, windows);
  const NatsServer nats;
  MeasureFlood("JetStream", {"--nats", nats.url()}, windows);
}

}  // namespace hindsight::testing
