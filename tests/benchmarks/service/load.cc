// Many clients and watchers, some stalled, against a queue that stays full.
#include <algorithm>
#include <atomic>
#include <cstdio>
#include <thread>

#include "grpcpp/create_channel.h"
#include "hindsight/v1/tracking_service.grpc.pb.h"
#include "tests/benchmarks/service/scenarios.h"

namespace hindsight::testing {
namespace {

constexpr char kBusyFeed[] = "busy";

// Watches a feed and never reads.
class StalledWatcher {
 public:
  explicit StalledWatcher(const std::string& address) {
    grpc::ChannelArguments arguments;
    arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
    stub_ = v1::TrackingService::NewStub(
        grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(), arguments));
    v1::WatchFeedRequest request;
    request.set_feed(kBusyFeed);
    reader_ = stub_->WatchFeed(&context_, request);
    reader_->WaitForInitialMetadata();
  }

 private:
  std::unique_ptr<v1::TrackingService::Stub> stub_;
  grpc::ClientContext context_;
  std::unique_ptr<grpc::ClientReader<v1::TracksUpdate>> reader_;
};

struct Load {
  int windows;
  int clients;
  int watchers;
  int stalled;

  // Between them the watchers follow each window, in the order in which they are numbered.
  void Watch(const Client& client) {
    for (int index = next_to_watch++; index < windows && !failed; index = next_to_watch++) {
      for (bool seen = false; !seen; seen = submitted[index] || failed)
        std::this_thread::sleep_for(std::chrono::milliseconds(50));
      const Tracks tracks =
          Must(client.Wait(std::to_string(index), {.on_tracks = [](Tracks&&) {}}));
      Require(tracks.result.log_gain == cases[index % cases.size()].expected.log_gain,
              "a result is wrong");
      ++finished;
    }
  }

  void Submit(const Client& client) {
    for (int index = next_to_submit++; index < windows && !failed; index = next_to_submit++) {
      const Case& source = cases[index % cases.size()];
      Must(client.Submit(source.window, source.options,
                         {std::to_string(index), index % 8 == 0 ? kBusyFeed : ""}));
      submitted[index] = true;
      newest = index;
    }
  }

  const std::vector<Case> cases = MakeCases(7);
  std::vector<std::atomic<bool>> submitted = std::vector<std::atomic<bool>>(windows);
  std::atomic<int> next_to_submit = 0;
  std::atomic<int> next_to_watch = 0;
  std::atomic<int> newest = -1;
  std::atomic<int> finished = 0;
  std::atomic<bool> failed = false;  // Releases the threads that wait for one that has thrown.
};

}  // namespace

void MeasureLoad(Size size) {
  Load load = size == Size::kFull ? Load{2000, 16, 200, 40} : Load{40, 4, 12, 4};
  const TemporaryDirectory directory;
  const ServerProcess server(directory / "data", {"--max-queue", std::to_string(load.watchers)});
  std::vector<std::unique_ptr<StalledWatcher>> stalled(load.stalled);
  for (auto& watcher : stalled) watcher = std::make_unique<StalledWatcher>(server.address());

  std::vector<double> latencies;
  std::vector<double> megabytes(5);
  const auto probe = [&](const Client& client) {
    for (int finished = 0; finished < load.windows && !load.failed; finished = load.finished) {
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
      if (load.newest < 0) continue;
      const Stopwatch watch;
      Must(client.QueryProgress(std::to_string(load.newest)));
      latencies.push_back(watch.Milliseconds());
      double& peak = megabytes[finished * megabytes.size() / load.windows];
      peak = std::max(peak, server.ResidentBytes() / 1e6);
    }
  };
  const Stopwatch total;
  InParallel(1 + load.clients + load.watchers - load.stalled, [&](int role) {
    const Client client = Connect(server.address());
    try {
      if (role == 0) return probe(client);
      return role <= load.clients ? load.Submit(client) : load.Watch(client);
    } catch (const std::exception&) {
      load.failed = true;
      throw;
    }
  });

  std::printf("load: %d windows, %d clients, %d watchers (%d stalled), %.1f s\n", load.windows,
              load.clients, load.watchers, load.stalled, total.Milliseconds() / 1e3);
  std::printf("  QueryProgress, %zu calls: median %.2f ms, 99th percentile %.2f ms\n",
              latencies.size(), Percentile(latencies, 50), Percentile(latencies, 99));
  std::printf("  peak resident MB in each fifth of the run:");
  for (const double peak : megabytes) std::printf(" %.0f", peak);
  std::printf("\n");
}

}  // namespace hindsight::testing
