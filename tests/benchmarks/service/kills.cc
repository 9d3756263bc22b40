// kill -9 at random moments, while clients submit and watch.
#include <algorithm>
#include <atomic>
#include <cstdio>
#include <mutex>
#include <random>
#include <thread>

#include "tests/benchmarks/service/scenarios.h"

namespace hindsight::testing {
namespace {

struct Receipt {
  const Case* source;
  Tracks tracks;
};

Receipt SubmitAndFollow(const Client& client, const Case& source) {
  const std::string id = Must(client.Submit(source.window, source.options)).window_id;
  std::int64_t revision = 0;
  const auto check = [&](const WindowStatus& status) {
    Require(status.revision >= revision, id + ": a revision went backwards");
    revision = status.revision;
  };
  return {&source, Must(client.Wait(id, {.on_tracks = [](Tracks&&) {}, .on_progress = check}))};
}

// A run that was resumed need not find the very same tracks, but they must be whole and as good.
void Audit(const Client& client, const Receipt& receipt) {
  const std::string& id = receipt.tracks.status.window_id;
  const Tracks stored = Must(client.Fetch(id));
  Require(stored.status.state == WindowState::kSucceeded, id + " did not succeed");
  Require(stored.result == receipt.tracks.result, id + " reads back changed");
  Require(stored.result.log_gain >= 0.98 * receipt.source->expected.log_gain,
          id + " has poor tracks");

  std::vector<std::int64_t> used = stored.result.false_alarms;
  for (const Track& track : stored.result.tracks) {
    for (const TrackPoint& point : track.points) {
      if (point.detection) used.push_back(*point.detection);
    }
  }
  std::ranges::sort(used);
  const Window input = Must(client.FetchDetections(id));
  std::vector<std::int64_t> ids;
  for (std::size_t scan = 0; scan < receipt.source->window.scans.size(); ++scan) {
    const auto& sent = receipt.source->window.scans[scan].detections;
    Require(std::ranges::equal(sent, input.scans.at(scan).detections, {}, &Detection::values,
                               &Detection::values),
            id + " has damaged detections");
    for (const Detection& detection : sent) ids.push_back(detection.id.value_or(-1));
  }
  Require(used == ids, id + " does not account for each detection once");
}

}  // namespace

void MeasureKills(Size size) {
  const int kills = size == Size::kFull ? 50 : 4;
  std::vector<Case> cases = MakeCases(4);
  cases.push_back(MakeCases(1, 3).front());  // Long enough to be caught with a checkpoint.

  // The server cannot tell these kills from crashes that a window causes.
  const std::vector<std::string> flags = {"--max-attempts", std::to_string(kills + 1)};
  const TemporaryDirectory directory;
  auto server = std::make_unique<ServerProcess>(directory / "data", flags);
  const std::string address = server->address();
  std::atomic<bool> done = false;
  std::mutex mutex;
  std::vector<Receipt> receipts;
  InParallel(5, [&](int role) {
    if (role == 0) {
      std::mt19937 random(1);
      for (int kill = 0; kill < kills; ++kill) {
        std::this_thread::sleep_for(
            std::chrono::milliseconds(std::uniform_int_distribution(10, 700)(random)));
        server.reset();
        server = std::make_unique<ServerProcess>(directory / "data", flags, address);
      }
      done = true;
      return;
    }
    const Client client = Must(Client::Create({.address = address, .connect_seconds = 60}));
    for (std::size_t turn = role; !done; ++turn) {
      Receipt receipt = SubmitAndFollow(client, cases[turn % cases.size()]);
      const std::lock_guard lock(mutex);
      receipts.push_back(std::move(receipt));
    }
  });

  const Client client = Connect(address);
  for (const Receipt& receipt : receipts) Audit(client, receipt);
  Require(Must(client.List()).size() == receipts.size(), "a retry made a second window");
  std::printf("kills: %d; windows acknowledged, finished and intact: %zu\n", kills,
              receipts.size());
}

}  // namespace hindsight::testing
