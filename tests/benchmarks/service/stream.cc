// `clutter` streamed with no model: its quality and cost beside the whole file's, how soon
// provisional tracks come, and what is left of it after kill -9. On both back ends.
#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdio>
#include <map>
#include <optional>
#include <random>
#include <thread>

#include "hindsight/evaluate.h"
#include "tests/benchmarks/service/scenarios.h"
#include "tests/server/support/nats_server.h"

namespace hindsight::testing {
namespace {

constexpr FeedQuery kUntilFinished{.end = FeedQuery::End::kFinished};

// A server that can be killed and started again on the same data and port.
class StreamServer {
 public:
  explicit StreamServer(bool jetstream) {
    if (jetstream) flags_ = {"--nats", nats_.emplace().url()};
    process_.emplace(directory_ / "data", flags_);
    address_ = process_->address();
    Await("the server", [&] { return Connect(address_).ListFeeds().ok(); });
  }

  void Kill() {
    process_.reset();
    process_.emplace(directory_ / "data", flags_, address_);
  }

  Client NewClient() const {
    return Must(Client::Create({.address = address_, .connect_seconds = 60}));
  }
  const char* name() const { return nats_ ? "JetStream" : "SQLite"; }
  double Megabytes() const { return static_cast<double>(process_->ResidentBytes()) / 1e6; }
  double CpuSeconds() const {
    return process_->CpuSeconds() + (nats_ ? nats_->process().CpuSeconds() : 0);
  }

 private:
  TemporaryDirectory directory_;
  std::optional<NatsServer> nats_;
  std::vector<std::string> flags_;
  std::optional<ServerProcess> process_;
  std::string address_;
};

struct Streamed {
  Result settled;                 // As the watcher got it.
  std::vector<double> latencies;  // From each scan's sending until a picture takes it in, in ms.
};

// Two senders take turns with the scans, at this many a second between them.
Streamed StreamAtPace(const StreamServer& server, const Window& window, double pace,
                      const std::string& feed) {
  const int scans = static_cast<int>(window.scans.size());
  const Stopwatch clock;
  std::vector<std::atomic<double>> sent(scans);
  std::atomic<int> next = 0;
  Streamed streamed;
  InParallel(3, [&](int role) {
    const Client client = server.NewClient();
    if (role == 2) {
      FeedWatcher watcher;
      watcher.on_settled = [&](SettledPoints&& points) {
        JoinFeedTracks(std::move(points.result), streamed.settled);
      };
      watcher.on_picture = [&](FeedPicture&& picture) {
        for (int scan = static_cast<int>(streamed.latencies.size());
             scan < scans && window.scans[scan].time <= picture.status.tracked_until; ++scan) {
          streamed.latencies.push_back(clock.Milliseconds() - sent[scan]);
        }
      };
      Must(client.ReadFeed(feed, kUntilFinished, watcher));
      return;
    }
    FeedSender sender = client.Sender(feed);
    for (int scan = role; scan < scans; scan += 2) {
      // Neither runs away from the other while that reconnects, which would make its scans late.
      while (next < scan || clock.Milliseconds() < 1e3 * scan / pace) {
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
      }
      sent[scan] = 1e3 * scan / pace;
      Must(sender.Send({.scans = {window.scans[scan]}}));
      ++next;
    }
    Must(role == (scans - 1) % 2 ? sender.Close() : sender.End());
  });
  return streamed;
}

// Each detection has settled once, and the watcher saw just what is stored, ids and all.
void AuditStream(const StreamServer& server, const Window& window, const Result& watched,
                 const std::string& feed) {
  const FeedTracks stored = Must(server.NewClient().FetchFeed(feed));
  Require(stored.status.scan_count == std::ssize(window.scans), "a scan was lost or repeated");
  Require(stored.result.tracks == watched.tracks, "settled points have changed");
  std::vector<std::int64_t> used = watched.false_alarms;
  for (const Track& track : watched.tracks) {
    Require(std::ranges::adjacent_find(track.points, std::greater_equal(), &TrackPoint::time) ==
                track.points.end(),
            "a settled point was repeated");
    for (const TrackPoint& point : track.points) {
      if (point.detection) used.push_back(*point.detection);
      used.insert(used.end(), point.other_detections.begin(), point.other_detections.end());
    }
  }
  std::ranges::sort(used);
  Require(
      std::ssize(used) == CountDetections(window) && std::ranges::adjacent_find(used) == used.end(),
      "the detections did not each settle once");
}

void MeasureStreamOn(bool jetstream, Size size) {
  const bool full = size == Size::kFull;
  const Simulation scene = Must(Simulate({.scans = full ? 500 : 60}));
  const Window& window = scene.window;
  StreamServer server(jetstream);
  const Client client = server.NewClient();
  double cpu_before = server.CpuSeconds();
  const auto cpu_spent = [&] {
    return server.CpuSeconds() - std::exchange(cpu_before, server.CpuSeconds());
  };
  const auto idf1 = [&](const Result& result) {
    return Must(Evaluate(scene.truth, result.tracks)).idf1;
  };

  const Result whole =
      Must(client.Wait(Must(client.Submit(window, {.threads = 1})).window_id)).result;
  const double whole_cpu = cpu_spent();
  std::printf("%s, %zu scans\n  whole file: IDF1 %.4f, CPU %.2f s\n", server.name(),
              window.scans.size(), idf1(whole), whole_cpu);

  for (const double pace : full ? std::vector{1e4, 100.0, 10.0} : std::vector{100.0}) {
    const std::string feed = "pace" + std::to_string(std::lround(pace));
    const Streamed streamed = StreamAtPace(server, window, pace, feed);
    const double cpu = cpu_spent();
    AuditStream(server, window, streamed.settled, feed);
    std::printf("  up to %g scans a second: IDF1 %.4f, CPU %.2f s (%.1f times), %.0f MB", pace,
                idf1(streamed.settled), cpu, cpu / whole_cpu, server.Megabytes());
    if (pace <= 100) {
      std::printf("; provisional tracks after %.0f ms, and %.0f ms at the 99th percentile",
                  Percentile(streamed.latencies, 50), Percentile(streamed.latencies, 99));
    }
    std::printf("\n");
    cpu_spent();
  }

  // Each kill waits until its share of the scans is tracked, and then for a random moment.
  const int kills = full ? 20 : 2;
  Streamed killed;
  InParallel(2, [&](int role) {
    if (role == 0) {
      killed = StreamAtPace(server, window, full ? 8 : 20, "kills");
      return;
    }
    std::mt19937 random(1);
    for (int kill = 0; kill < kills; ++kill) {
      const double time = window.scans[(kill + 1) * window.scans.size() / (kills + 2)].time;
      Await("scans", [&] {
        return client.InspectFeed("kills").value_or(FeedStatus()).tracked_until >= time;
      });
      std::this_thread::sleep_for(
          std::chrono::milliseconds(std::uniform_int_distribution(0, 250)(random)));
      server.Kill();
    }
  });
  AuditStream(server, window, killed.settled, "kills");
  std::printf("  %d kills: IDF1 %.4f; no scan lost, no point repeated, no id changed\n", kills,
              idf1(killed.settled));
}

}  // namespace

// Each batch is tracked before the next is sent, so that all steps are alike.
void MeasureAge(Size size) {
  constexpr int kBatchScans = 20;
  const int scans = size == Size::kFull ? 40'000 : 200;
  const Window window = Must(Simulate({.scene = Scene::kSimple, .scans = scans})).window;
  const StreamServer server(/*jetstream=*/false);
  const Client client = server.NewClient();
  FeedSender sender = client.Sender("old");
  std::printf("Resident MB after each fifth of %d scans of `simple`:", scans);
  for (int sent = kBatchScans; sent <= scans; sent += kBatchScans) {
    const auto end = window.scans.begin() + sent;
    Must(sender.Send({.scans = {end - kBatchScans, end}}));
    // A closed feed's step starts at once.
    Must(sender.Close());
    Must(client.ReadFeed("old", {.end = FeedQuery::End::kFinished, .from = end[-1].time}, {}));
    if (sent % (scans / 5) == 0) std::printf(" %.0f", server.Megabytes());
  }
  std::printf("\n");
}

void MeasureStream(Size size) {
  for (const bool jetstream : {false, true}) MeasureStreamOn(jetstream, size);
}

}  // namespace hindsight::testing
