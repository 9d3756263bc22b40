// Threads change nothing in how a table is read.
#include "client/formats/parse_ahead.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <random>

#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "tests/client/formats/reading.h"

namespace hindsight::formats {
namespace {

// A table of several pieces, whose habits change on the way and which has some odd rows.
class LongTable {
 public:
  explicit LongTable(int seed)
      : random_(seed),
        header_(kHeaders[seed % kHeaders.size()]),
        names_(absl::StrSplit(header_, ',')),
        delimiter_(OneIn(3) ? ";" : ","),
        line_end_(OneIn(3) ? "\r\n" : "\n"),
        rows_to_an_oddity_(OneIn(2) ? 50 : 2000),
        rows_in_scan_(OneIn(4) ? 2 : 300),
        first_fraction_(static_cast<int>(random_() % kRows)) {
    text = absl::StrJoin(names_, delimiter_) + line_end_;
    for (; row_ < kRows; ++row_) AddRow();
  }

  std::string text;

 private:
  static constexpr int kRows = 6000;
  static constexpr std::array kHeaders = {
      "time,x,y",
      "time,x,y,z,sigma,score,class,notes",
      "time,sensor,sensor_x,sensor_y,range,azimuth",
      "time,sensor,x,y,sensor_x,sensor_y,sensor_vx,sensor_vy,azimuth_deg",
      "date,time,lat,lon,sog_kn,cog_deg,mmsi",
      "frame,left,top,width,height,embedding_0,embedding_1",
      "time,frame,recording,x,y"};

  bool OneIn(int count) { return random_() % count == 0; }

  std::string Cell(const std::string& name) {
    if (OneIn(rows_in_scan_ * 4)) ++changes_[name];
    const int held = changes_[name];
    if (name == "time" || name == "frame")
      return absl::StrCat(name == "time" ? row_ / 700 + held : held);
    if (name == "date") return "2024-01-31";
    if (name.starts_with("sensor") || name == "recording") return absl::StrCat(held % 3);
    const bool absent =
        name == "x" || name == "y" || name == "range"
            ? header_.find("azimuth") != std::string::npos && changes_["sensor"] % 3 == 2
            : name.starts_with("embedding") && row_ < first_fraction_;
    if (absent) return "";
    const std::string fraction = absl::StrCat(delimiter_ == ";" ? "," : ".", random_() % 100);
    return absl::StrCat(1 + random_() % 80, row_ < first_fraction_ ? "" : fraction);
  }

  void AddRow() {
    std::vector<std::string> cells;
    cells.reserve(names_.size());
    for (const std::string& name : names_) cells.push_back(Cell(name));
    if (OneIn(rows_to_an_oddity_)) Spoil(cells);
    text += absl::StrJoin(cells, delimiter_) + line_end_;
  }

  void Spoil(std::vector<std::string>& cells) {
    constexpr std::array kCells = {"",   "NA",   "nan",     "x",
                                   "-3", "1e20", "caf\xe9", "\"1\n2,3,4\n5\""};
    constexpr std::array kLines = {"", "# a comment", "-----"};
    switch (random_() % 5) {
      case 0:
        text += kLines[random_() % kLines.size()] + line_end_;
        break;
      case 1:
        for (std::size_t i = 0; i < cells.size(); ++i) {
          if (names_[i].size() == 1 || names_[i][0] == 'l') cells[i] = row_ % 2 == 0 ? "0" : "-999";
        }
        break;
      case 2:
        cells.resize(random_() % 2 == 0 ? 1 : cells.size() - 1);
        break;
      default:
        cells[random_() % cells.size()] = kCells[random_() % kCells.size()];
    }
  }

  std::mt19937 random_;
  std::string header_;
  std::vector<std::string> names_;
  std::string delimiter_, line_end_;
  int rows_to_an_oddity_, rows_in_scan_, first_fraction_;
  int row_ = 0;
  std::map<std::string, int> changes_;  // By column.
};

// Everything that was read or said, a line for each scan and detection.
std::vector<std::string> ListAllOf(const Outcome& outcome) {
  const auto joined = [](const auto& values) { return absl::StrJoin(values, " ") + "|"; };
  std::vector<std::string> lines = {outcome.error, outcome.warnings};
  for (std::size_t s = 0; const Scan& scan : outcome.source.window.scans) {
    lines.push_back(absl::StrCat(scan.time, "|", scan.time_label, "|", scan.sensor, "|",
                                 static_cast<int>(scan.measurement), "|",
                                 joined(scan.sensor_position), joined(scan.sensor_velocity)));
    for (std::size_t d = 0; const Detection& each : scan.detections) {
      lines.push_back(
          absl::StrCat(*each.id, "|", *outcome.source.LineOf(s, d++), "|", joined(each.values),
                       joined(each.covariance), joined(each.velocity), joined(each.embedding),
                       each.score.value_or(-1), "|", each.class_label, "|", each.identity));
    }
    ++s;
  }
  return lines;
}

std::string PlainRows(int count) {
  std::string text;
  for (int row = 0; row < count; ++row) absl::StrAppend(&text, row / 100, ";", 1 + row, ";7\n");
  return text;
}

TEST(ParseAheadTest, UntidyTablesGiveTheSameDetectionsLinesAndMessages) {
  constexpr int kSeeds = 84;
  int read_whole = 0;
  for (int seed = 0; seed < kSeeds; ++seed) {
    const std::string text = LongTable(seed).text;
    const bool strict = seed % 12 == 11;
    const Outcome alone = Read(text, {.strict = strict});
    const Outcome shared = Read(text, {.strict = strict, .threads = 2 + seed % 2}, 1000 + seed);
    ASSERT_THAT(ListAllOf(shared), testing::ContainerEq(ListAllOf(alone))) << "seed " << seed;
    read_whole += CountDetections(alone.source.window) > 5000 ? 1 : 0;
  }
  EXPECT_GT(read_whole, kSeeds * 3 / 4);
}

TEST(ParseAheadTest, AMarkThatOnePieceSettlesBindsTheNext) {
  const std::string text = "time;x;y\n" + PlainRows(8000) + "79;1,5;7\n" + PlainRows(2000) +
                           "19;1.5;7\n" + PlainRows(8000);
  EXPECT_THAT(Read(text, {.threads = 2}).error,
              testing::StartsWith("line 10003: x: \"1.5\" does not have the decimal comma"));
}

TEST(ParseAheadTest, AFaultFurtherOnWaitsForItsTurn) {
  const std::string start = "time;x;y\n" + PlainRows(8000);
  const std::string end = PlainRows(2000) + "\x81\n";
  const auto error_of = [](const std::string& text) {
    return Read(text, {.encoding = "CP1252", .strict = true, .threads = 2}, 100).error;
  };
  EXPECT_THAT(error_of(start + "1;x;2\n" + end), testing::StartsWith("line 8002: x"));
  EXPECT_THAT(error_of(start + end), testing::StartsWith("line 10002: this is not CP1252"));
}

// How many rows are found parsed.
int CountParsedAhead(const std::string& text, const ReadOptions& options) {
  Table table(LineReader(Prepend(text), options), Content::kDetections, options);
  ValueReader values(table);
  const DetectionParser parser(table, values);
  ParseAhead ahead(table, values, parser);
  int count = 0;
  while (table.Next()) count += ahead.Find() != nullptr ? 1 : 0;
  return count;
}

TEST(ParseAheadTest, MostOfAFileIsParsedAheadAndNothingOfLiveInput) {
  const std::string text = "time;x;y\n" + PlainRows(40'000);
  EXPECT_GT(CountParsedAhead(text, {.threads = 2}), 32'000);
  EXPECT_EQ(CountParsedAhead(text, {}), 0);
  EXPECT_EQ(CountParsedAhead(text, {.clock = [] { return 0.0; }, .threads = 2}), 0);
}

}  // namespace
}  // namespace hindsight::formats
