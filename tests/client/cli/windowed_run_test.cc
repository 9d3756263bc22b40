#include <sys/stat.h>

#include <csignal>
#include <fstream>

#include "absl/strings/str_split.h"
#include "tests/client/cli/command_fixture.h"

namespace hindsight::testing {
namespace {

constexpr char kLineModel[] =
    " --noise 0.1 --acceleration 0.1 --speed 2 --miss 0.1 --death 0.01 --false-alarm 0.001 "
    "--birth 0.01 ";

std::string RowsOnALine(int from, int to) {
  std::string rows;
  for (int time = from; time <= to; ++time) absl::StrAppend(&rows, time, ",", time, ",0\n");
  return rows;
}

// The track and the time of each row.
std::multiset<std::pair<int, int>> PointsOf(const std::string& csv) {
  std::multiset<std::pair<int, int>> points;
  for (const std::string& row : std::vector<std::string>(absl::StrSplit(csv, '\n'))) {
    std::pair<int, int> point;
    if (std::sscanf(row.c_str(), "%d,%d", &point.first, &point.second) == 2) points.insert(point);
  }
  return points;
}

std::multiset<std::pair<int, int>> FirstTrackAt(int from, int to) {
  std::multiset<std::pair<int, int>> points;
  for (int time = from; time <= to; ++time) points.emplace(1, time);
  return points;
}

TEST_F(Command, TracksInWindowsNearlyAsWellAsWhole) {
  Simulate("clutter --scans 150");
  Succeed("track in.csv --model model.json -o whole.csv");
  Succeed("track in.csv --model model.json -o parts.csv --window 50 --overlap 20");
  EXPECT_GT(Idf1("parts.csv"), Idf1("whole.csv") - 0.02);
}

TEST_F(Command, WritesEachPointOnceWhateverTheOverlap) {
  folder.Write("in.csv", "time,x,y\n" + RowsOnALine(1, 50));
  for (const std::string overlap : {"0", "3", "4", "9"}) {
    Succeed("track in.csv -o out.csv --window 10 --overlap " + overlap + kLineModel);
    EXPECT_EQ(PointsOf(File("out.csv")), FirstTrackAt(1, 50)) << overlap;
  }
}

TEST_F(Command, StepsOverALongSilence) {
  folder.Write("in.csv",
               "time,x,y\n" + RowsOnALine(1, 12) + RowsOnALine(1'000'000'000, 1'000'000'008));
  Succeed(std::string("track in.csv -o out.csv --window 10 --overlap 4") + kLineModel);
  EXPECT_EQ(PointsOf(File("out.csv")).size(), 21);
}

TEST_F(Command, RefusesAFileThatIsTooFarOutOfOrder) {
  folder.Write("in.csv", "time,x,y\n" + RowsOnALine(1, 30) + RowsOnALine(2, 2));
  EXPECT_THAT(Refuse(std::string("track in.csv -o out.csv --window 10") + kLineModel),
              HasSubstr("line 32"));
  EXPECT_THAT(Files(), ::testing::ElementsAre("in.csv"));
}

TEST_F(Command, TracksAnAircraftFromAPipeOfBaseStationLines) {
  std::string lines = "0,0\n";
  for (int second = 10; second < 50; ++second) {
    absl::StrAppend(&lines, "MSG,3,1,1,4CA2D6,1,2024/01/31,12:00:", second, ".000,,,,37000,,,51.0",
                    second, ",-1,,,0,0,0,0\n");
  }
  ASSERT_EQ(mkfifo((folder / "pipe").c_str(), 0600), 0);
  const auto process = Start("track pipe --window 20 -o out.csv");
  std::ofstream(folder / "pipe") << lines;
  EXPECT_EQ(process->Wait(), 0) << process->output();
  EXPECT_THAT(process->output(), HasSubstr("skipped 1 damaged message"));
  EXPECT_THAT(File("out.csv"), AllOf(HasSubstr("\n1,2024-01-31T12:00:10.000Z,51.0"),
                                     HasSubstr("\n1,2024-01-31T12:00:49.000Z,51.0")));
}

class LiveCommand : public Command {
 protected:
  void Begin(const std::string& output) {
    ASSERT_EQ(mkfifo((folder / "pipe").c_str(), 0600), 0);
    process = Start("track - --window 10 --overlap 4 < pipe " + output + kLineModel);
    input.open(folder / "pipe");
    input << "time,x,y\n" << RowsOnALine(1, 14) << std::flush;
  }

  void AwaitOutput(const std::string& text) {
    Await(text, [&] { return process->output().find(text) != std::string::npos; });
  }

  std::unique_ptr<Process> process;
  std::ofstream input;
};

TEST_F(LiveCommand, WritesWindowsAsTheyCloseAndTheRestAtCtrlC) {
  Begin("> out.csv");
  AwaitOutput("1 track");
  EXPECT_EQ(PointsOf(File("out.csv")), FirstTrackAt(1, 8));
  input << RowsOnALine(3, 3) << std::flush;
  AwaitOutput("line 16");
  process->Signal(SIGINT);
  EXPECT_EQ(process->Wait(), 0);
  EXPECT_EQ(PointsOf(File("out.csv")), FirstTrackAt(1, 14));
}

TEST_F(LiveCommand, GoesOnAfterABadRow) {
  Begin("-o out.csv");
  input << "oops,1,2" << std::endl;
  AwaitOutput("line 16");
  input << RowsOnALine(15, 20);
  input.close();
  EXPECT_EQ(process->Wait(), 0);
  EXPECT_THAT(process->output(), HasSubstr("skipped 1 unusable row"));
  EXPECT_EQ(PointsOf(File("out.csv")), FirstTrackAt(1, 20));
}

TEST_F(LiveCommand, KeepsWhatItTrackedBeforeABadRow) {
  Begin("-o out.csv --strict");
  input << "oops,1,2" << std::endl;
  EXPECT_EQ(process->Wait(), 1);
  const std::string kept = *Files().begin();
  EXPECT_THAT(kept, ::testing::StartsWith("out.csv.partial"));
  EXPECT_THAT(process->output(), AllOf(HasSubstr("line 16"), HasSubstr(kept)));
  EXPECT_EQ(PointsOf(File(kept)), FirstTrackAt(1, 8));
}

}  // namespace
}  // namespace hindsight::testing
