#include <csignal>

#include "proto/json.h"
#include "tests/client/cli/command_fixture.h"

namespace hindsight::testing {
namespace {

constexpr char kSevenFlags[] =
    " --noise 0.3 --acceleration 0.05 --speed 1 --miss 0.1 --death 0.01 --false-alarm 0.01 "
    "--birth 0.0001 ";

TEST_F(Command, TracksTheSameFromFlagsAModelOrStandardInput) {
  Simulate("simple");
  EXPECT_THAT(Succeed(std::string("track in.csv -o a.csv --save-model used.json") + kSevenFlags),
              HasSubstr("converged"));
  EXPECT_GT(Idf1("a.csv"), 0.9);
  EXPECT_EQ(Succeed("track - --model used.json --quiet < in.csv 2> warnings"), File("a.csv"));
  Succeed("track in.csv -o a.json --model model.json");
  EXPECT_EQ(Idf1("a.json"), Idf1("a.csv"));
}

TEST_F(Command, LetsFlagsOverrideAModelAndARequest) {
  folder.Write("in.json", R"({"window": {"scans": [
      {"time": 1, "sensor": "a", "detections": [{"values": [0, 0]}]},
      {"time": 2, "sensor": "b", "detections": [{"values": [1, 0]}]}]},
    "options": {"model": {"max_births_per_scan": 3, "sensors": {"a": {"noise": 9}}}}})");
  Succeed(
      std::string("track in.json --noise b=2 --max-range 50 --sector b=10,20 --save-model m.json") +
      kSevenFlags);
  const Model model = Must(proto::ModelFromJson(File("m.json")));
  EXPECT_EQ(model.max_births_per_scan, 3);
  EXPECT_EQ(model.sensors.at("a").noise, 0.3);
  EXPECT_EQ(model.sensors.at("b").noise, 2);
  EXPECT_EQ(model.sensors.at("b").coverage,
            (Coverage{.max_range = 50, .from_azimuth_deg = 10, .to_azimuth_deg = 20}));
  Succeed("track in.json --model m.json --speed 4 --save-model m.json");
  EXPECT_EQ(Must(proto::ModelFromJson(File("m.json"))).motion.speed, 4);
}

TEST_F(Command, TakesOffsetsAndShowsThoseThatHaveAnUncertainty) {
  folder.Write("in.csv", "time,sensor,x,y\n1,a,0,0\n1,b,5,5\n2,a,1,0\n2,b,6,5\n2,c,1,0\n");
  folder.Write("given.json",
               R"({"sensors": {"c": {"offset": {"x": 2}, "offset_uncertainty": {"x": 0.5}}}})");
  EXPECT_THAT(
      Succeed(std::string("track in.csv --model given.json --position-offset b=5,4 "
                          "--azimuth-offset b=0.5 --time-offset b=0.25 --reference-sensor a "
                          "--save-model m.json") +
              kSevenFlags),
      HasSubstr("offset of sensor \"c\": x 2 ± 0.5\n"));
  const Model model = Must(proto::ModelFromJson(File("m.json")));
  EXPECT_EQ(model.sensors.at("b").offset,
            (SensorOffset{.x = 5, .y = 4, .azimuth_deg = 0.5, .time = 0.25}));
  EXPECT_EQ(model.reference_sensor, "a");
}

TEST_F(Command, WarnsOfFlagsThatHaveNoEffect) {
  folder.Write("in.csv", "time,x,y\n1,2,3\n");
  const std::string said = Succeed(
      "track in.csv -q --range-noise 1 --min-score 1 --particles 9 --cooling 0 --turn-rate 1 --tls "
      "--noise 1");
  for (const std::string flag :
       {"--range-noise", "--min-score", "--particles", "--cooling", "--turn-rate", "--tls"}) {
    EXPECT_THAT(said, HasSubstr(flag + " has no effect"));
  }
  EXPECT_THAT(said, Not(HasSubstr("--noise")));
}

TEST_F(Command, TracksEachRecordingByItself) {
  std::string csv = "take,time,x,y\n";
  for (int time = 0; time < 40; ++time) {
    absl::StrAppend(&csv, time < 20 ? "a," : "=b,", time, ",", time, ",1\n");
  }
  folder.Write("in.csv", csv);
  for (const std::string window : {"", " --window 15"}) {
    Succeed("track in.csv -o out.csv --group-by take" + window + kSevenFlags);
    EXPECT_THAT(File("out.csv"),
                AllOf(HasSubstr(",recording\n"), ::testing::ContainsRegex("\n1,19,[^\n]*,a\n"),
                      ::testing::ContainsRegex("\n2,20,[^\n]*,'=b\n"), Not(HasSubstr("\n3,"))));
  }
}

TEST_F(Command, GivesNoTracksForAnEmptyWindow) {
  folder.Write("in.csv", "time,x,y\n");
  EXPECT_THAT(Succeed("track in.csv -o out.csv"),
              AllOf(HasSubstr("no rows"), HasSubstr("0 tracks")));
  EXPECT_THAT(File("out.csv"), ::testing::MatchesRegex("track,time,x,y,detection[a-z_,]*\n"));
}

TEST_F(Command, NamesTheLineOrFlagAtFaultAndLeavesFilesAlone) {
  folder.Write("in.csv", "time,x,y\n1,2,3\n");
  folder.Write("nan.csv", "time,x,y\n1,2,3\n2,nan,3\n3,2,3\n");
  folder.Write("skew.csv", "time,x,y,sigma,cov_xy\n2,2,3,1,0\n\n1,2,3,1,0\n2,4,3,1,9\n");
  folder.Write("out.csv", "older");
  const std::set<std::string> before = Files();
  for (const auto& [arguments, message] : std::vector<std::pair<std::string, std::string>>{
           {"nan.csv --strict", "nan.csv: line 3: x"},
           {"skew.csv", "skew.csv: line 5: covariance"},
           {"missing.csv", "missing.csv: cannot open"},
           {"in.csv --noise -1", "--noise: options.model.all_sensors.noise"},
           {"in.csv --noise 1 --miss 1.5", "--miss: "},
           {"in.csv --speed nan", "--speed: \"nan\""},
           {"in.csv --seed 1.5", "--seed: \"1.5\""},
           {"in.csv --time-limit -1", "--time-limit: "},
           {"in.csv --search best", "auto, hisp, mcmcda"},
           {"in.csv --noise radar=1", "no sensor \"radar\""},
           {"in.csv --reference-sensor radar", "--reference-sensor: there is no sensor"},
           {"in.csv --position-offset 1", "--position-offset: \"1\" is not 2 numbers"},
           {"in.csv --site 1/2=91,0", "--site: \"91,0\" is not on the earth"},
           {"in.csv --group-by well", "--group-by: there is no column \"well\""},
           {"in.csv --warm-start none.json", "none.json: cannot open"},
           {"in.csv --model in.csv", "in.csv: "},
           {"in.csv --format geojson", "GeoJSON needs latitudes"},
           {"in.csv --save-model no/model.json", "cannot write no/model.json"},
           {"in.csv --save-model /dev/full", "No space left"},
           {"in.csv --window 5 --overlap 5", "--overlap"},
           {"in.csv --feed f", "--server"},
           {"in.csv --nosie 1", "--nosie"},
           {"./out.csv", "would be overwritten"}}) {
    EXPECT_THAT(Refuse("track -o out.csv " + arguments), HasSubstr(message));
  }
  EXPECT_EQ(Files(), before);
  EXPECT_EQ(File("out.csv"), "older");
}

TEST_F(Command, WritesTheBestTracksSoFarAtCtrlC) {
  Simulate("simple");
  const auto process = Start(std::string("track -o out.csv ") + kEndless);
  Await("progress", [&] { return process->output().find("log gain") != std::string::npos; });
  process->Signal(SIGINT);
  EXPECT_EQ(process->Wait(), 0);
  EXPECT_THAT(process->output(), HasSubstr("interrupted"));
  EXPECT_GT(Idf1("out.csv"), 0.5);
}

TEST_F(Command, ExplainsItself) {
  EXPECT_THAT(Succeed("--version"), ::testing::MatchesRegex("hindsight [0-9.]+\n"));
  EXPECT_THAT(Refuse(""), HasSubstr("Examples"));
  EXPECT_THAT(Refuse("trak"), HasSubstr("trak"));
  for (const std::string name : {"track", "submit", "status", "watch", "fetch", "cancel", "list",
                                 "delete", "simulate", "evaluate"}) {
    EXPECT_THAT(Succeed(name + " --help"), ::testing::ContainsRegex("Example.*hindsight " + name));
  }
}

}  // namespace
}  // namespace hindsight::testing
