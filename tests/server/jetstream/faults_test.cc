// Servers and NATS nodes fail while windows pour in. One window runs until it is cancelled, so that
// each fault is sure to hit a run, however slow the machine.
#include <csignal>
#include <future>
#include <map>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "tests/server/jetstream/cluster_fixture.h"

namespace hindsight::testing {
namespace {

constexpr char kEndless[] = "endless";

class ClusterFaults : public Cluster {
 protected:
  // Returns the ids that were acknowledged. The first caller's windows make up a feed.
  std::vector<std::string> SubmitUntilDone(int caller) {
    const Client client = ClientOf(caller);
    std::vector<std::string> ids;
    for (int index = 0; !done; ++index) {
      const SubmitOptions names{absl::StrCat(caller, "-", index), caller == 0 ? "feed" : ""};
      ids.push_back(
          Must(client.Submit(StraightLine(10, 5 * index), GivenModel(), names)).window_id);
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
    }
    return ids;
  }

  // Waits for the endless window to have been taken over this often, and returns its server.
  int AwaitHolder(int least_interruptions) {
    int holder = -1;
    AwaitPatiently("a worker with a checkpoint", [&] {
      endless = inspector.Record({"", kEndless});
      const std::string line = absl::StrCat("\"window\":\"", kEndless,
                                            "\",\"interruptions\":", endless.interruptions(), "}");
      holder = -1;
      for (int index = 0; index < kServers; ++index) {
        if (servers[index] && absl::StrContains(servers[index]->output(), line)) holder = index;
      }
      return holder >= 0 && endless.interruptions() >= least_interruptions &&
             endless.status().revision() > 0;
    });
    return holder;
  }

  // The other streams are first moved to the queue's leader, so that all lose theirs at once.
  void KillLeader() {
    const js::Names& names = inspector.names();
    std::string leader;
    AwaitPatiently("one node lead all streams", [&] {
      leader = inspector.Leader(names.queue);
      for (const js::Stream& stream : {names.records, names.pieces}) {
        if (inspector.Leader(stream) == leader) continue;
        Must(inspector.nats()->Request("$JS.API.STREAM.LEADER.STEPDOWN." + stream.name, ""));
        return false;
      }
      return true;
    });
    nats.node(leader).Kill();
    const std::string id = "without-the-leader";
    Must(ClientOf(1).Submit(StraightLine(), GivenModel(), {id}));
    Must(ClientOf(2).Wait(id));
    acknowledged.push_back(id);
  }

  std::map<std::string, int> CountLoggedEnds() const {
    std::map<std::string, int> ends;
    const std::string marker = "\"window ended\",\"window\":\"";
    const std::string logs = Logs();
    for (auto at = logs.find(marker); at != std::string::npos; at = logs.find(marker, at)) {
      at += marker.size();
      ++ends[logs.substr(at, logs.find('"', at) - at)];
    }
    return ends;
  }

  void ExpectOneFinalResultEach() {
    const std::array clients = {ClientOf(0), ClientOf(1), ClientOf(2)};
    std::map<std::string, std::vector<std::int64_t>> finals;
    for (const std::string& id : acknowledged) {
      const Tracks tracks = Must(clients[0].Wait(id));
      finals[id] = {tracks.status.revision};
      for (const int other : {1, 2})
        EXPECT_TRUE(Must(clients[other].Fetch(id)).result == tracks.result);
      if (id == kEndless) continue;
      EXPECT_EQ(tracks.status.state, WindowState::kSucceeded) << id;
      ASSERT_EQ(tracks.result.tracks.size(), 1) << id;
      EXPECT_EQ(tracks.result.tracks[0].id, 1) << id;
      if (!tracks.status.feed.empty()) {
        EXPECT_EQ(absl::StrCat("0-", tracks.status.feed_sequence - 1), id);
      }
    }
    EXPECT_EQ(Must(clients[0].List()).size(), acknowledged.size());

    std::map<std::string, std::vector<std::int64_t>> announced;
    AwaitPatiently("all announcements", [&] {
      announced.clear();
      for (const v1::WindowStatus& status : inspector.Announcements()) {
        announced[status.window_id()].push_back(status.revision());
      }
      return announced.size() >= finals.size();
    });
    EXPECT_EQ(announced, finals);
    const std::map<std::string, int> ends = CountLoggedEnds();
    EXPECT_GT(ends.size(), acknowledged.size() / 2);
    EXPECT_THAT(ends, ::testing::Each(::testing::Pair(::testing::_, 1)));
  }

  std::atomic<bool> done = false;
  server::WindowRecord endless;
  std::vector<std::string> acknowledged = {kEndless};
};

TEST_F(ClusterFaults, EveryAcknowledgedWindowEndsExactlyOnce) {
  StartServers();
  const Simulation scene = Must(Simulate({.scene = Scene::kSimple}));
  Must(ClientOf(0).Submit(
      scene.window, {.model = scene.model, .search = Search::kHisp, .time_limit_seconds = 3000},
      {kEndless}));
  std::array<std::future<std::vector<std::string>>, kServers> callers;
  const absl::Cleanup stop_callers = [&] { done = true; };
  for (int caller = 0; caller < kServers; ++caller) {
    callers[caller] = std::async(std::launch::async, [=, this] { return SubmitUntilDone(caller); });
  }

  const int killed = AwaitHolder(0);
  const v1::WindowStatus checkpoint = endless.status();
  KillServer(killed);
  const int paused = AwaitHolder(endless.interruptions() + 1);
  StartServer(killed);

  servers[paused]->Signal(SIGSTOP);
  EXPECT_NE(AwaitHolder(endless.interruptions() + 1), paused);
  Must(ClientOf(paused + 1).Cancel(kEndless));
  const Tracks final_tracks = Must(ClientOf(paused + 2).Wait(kEndless));
  EXPECT_EQ(final_tracks.status.state, WindowState::kCancelled);
  EXPECT_GT(final_tracks.status.revision, checkpoint.revision());
  EXPECT_GE(final_tracks.result.log_gain, checkpoint.progress().best_log_gain());
  servers[paused]->Signal(SIGCONT);

  KillLeader();

  done = true;
  for (auto& caller : callers) std::ranges::move(caller.get(), std::back_inserter(acknowledged));
  ExpectOneFinalResultEach();
  const Tracks after = Must(ClientOf(paused).Fetch(kEndless));
  EXPECT_EQ(after.status.revision, final_tracks.status.revision);
  EXPECT_TRUE(after.result == final_tracks.result);
  std::printf("%zu windows were acknowledged, and each ended once\n", acknowledged.size());
}

}  // namespace
}  // namespace hindsight::testing
