#include <csignal>

#include "tests/client/cli/command_fixture.h"

namespace hindsight::testing {
namespace {

using ::testing::Not;

class RemoteCommand : public Command {
 protected:
  RemoteCommand() { Simulate("simple"); }

  void AwaitTracks(const std::string& id) {
    Await("tracks", [&] {
      const auto status = Start("status " + id + at);
      return status->Wait() == 0 && status->output().find("tracks: 0") == std::string::npos;
    });
  }

  ServerProcess server{folder / "data",
                       {"--tokens-file", folder.Write("tokens", "ann 0123456789abcdef0123\n")}};
  const std::string anonymous = " --server " + server.address() + " ";
  const std::string at =
      anonymous + "--token-file " + folder.Write("token", "0123456789abcdef0123\n") + " ";
};

TEST_F(RemoteCommand, GivesTheSameTracksAsInProcess) {
  Succeed("track in.csv --model model.json -o here.csv");
  Succeed("track in.csv --model model.json -o there.csv" + at);
  EXPECT_EQ(File("there.csv"), File("here.csv"));

  EXPECT_EQ(Succeed("submit in.csv --model model.json --id mine" + at), "mine\n");
  Succeed("fetch mine --wait -o fetched.csv" + at);
  EXPECT_EQ(File("fetched.csv"), File("here.csv"));
  EXPECT_THAT(Succeed("watch mine -o watched.csv" + at), HasSubstr("succeeded"));
  EXPECT_EQ(File("watched.csv"), File("here.csv"));
}

TEST_F(RemoteCommand, LooksAfterAWindowFromStartToEnd) {
  Succeed("submit --id long " + (kEndless + at));
  AwaitTracks("long");
  EXPECT_THAT(Succeed("list --state running" + at), HasSubstr("long"));
  EXPECT_THAT(Succeed("fetch long -o out.csv" + at), HasSubstr("best tracks so far"));
  Succeed("cancel long" + at);
  Succeed("fetch long --wait -o out.csv" + at);
  EXPECT_GT(Idf1("out.csv"), 0);
  EXPECT_THAT(Succeed("status long" + at), HasSubstr("state: cancelled\n"));
  Succeed("delete long" + at);
  EXPECT_THAT(Succeed("list" + at), Not(HasSubstr("long")));
  EXPECT_THAT(Refuse("fetch long -o gone.csv" + at), HasSubstr("long"));
  EXPECT_FALSE(Files().contains("gone.csv"));
}

TEST_F(RemoteCommand, CancelsTheWindowAndWritesItsTracksAtCtrlC) {
  const auto process = Start("track -o out.csv --id long " + (kEndless + at));
  AwaitTracks("long");
  process->Signal(SIGINT);
  EXPECT_EQ(process->Wait(), 0);
  EXPECT_GT(Idf1("out.csv"), 0);
  EXPECT_THAT(Succeed("status long" + at), HasSubstr("state: cancelled\n"));
}

TEST_F(RemoteCommand, SendsWindowsToAFeedAndWatchesIt) {
  Succeed("track in.csv --model model.json -o out.csv --window 30 --overlap 10 --feed f --id w" +
          at);
  EXPECT_GT(Idf1("out.csv"), 0.9);
  const auto watch = Start("watch --feed f --after 1 -o feed.csv" + at);
  Await("a window", [&] { return watch->output().find("window 2 (w-2)") != std::string::npos; });
  watch->Signal(SIGINT);
  EXPECT_EQ(watch->Wait(), 0);
  EXPECT_THAT(watch->output(), Not(HasSubstr("w-1")));
  EXPECT_GT(Idf1("feed.csv"), 0.5);
}

TEST_F(RemoteCommand, PassesOnTheServersRefusals) {
  EXPECT_THAT(Refuse("list" + anonymous), HasSubstr("token"));
  EXPECT_THAT(Refuse("submit in.csv --death 2" + at), HasSubstr("--death: "));
  folder.Write("huge.csv", "time,x,y\n1,2,3\n1,1e308,3\n");
  EXPECT_THAT(Refuse("submit huge.csv" + at), HasSubstr("huge.csv: line 3"));
}

}  // namespace
}  // namespace hindsight::testing
