// The same windows on every core, in this process and through a server.
#include <cstdio>

#include "hindsight/smooth.h"
#include "server/workers/worker_options.h"
#include "tests/benchmarks/service/scenarios.h"

namespace hindsight::testing {

void MeasureThroughput(Size size) {
  const int rounds = size == Size::kFull ? 5 : 1;
  const int windows = size == Size::kFull ? 200 : 8;
  const int cores = server::CountUsableCores();
  std::vector<Case> cases = MakeCases(8);
  for (Case& source : cases) source.options.threads = 1;
  const TemporaryDirectory directory;
  const ServerProcess server(directory / "data");
  const Client client = Connect(server.address());

  // Taking turns keeps a change in the machine's load from favouring either.
  std::vector<double> local;
  std::vector<double> remote;
  std::vector<double> shares;
  for (int round = 0; round < rounds; ++round) {
    local.push_back(WindowsPerSecond(cases, windows, cores, [](const Case& source) {
      return Must(Smooth(source.window, source.options));
    }));
    remote.push_back(WindowsPerSecond(cases, windows, 3 * cores, [&](const Case& source) {
      return Must(client.Wait(Must(client.Submit(source.window, source.options)).window_id)).result;
    }));
    shares.push_back(100 * remote.back() / local.back());
  }
  std::printf(
      "throughput on %d cores, median of %d rounds: %.1f windows/s in process, %.1f through the "
      "server: %.1f%%\n",
      cores, rounds, Percentile(local, 50), Percentile(remote, 50), Percentile(shares, 50));
}

}  // namespace hindsight::testing
