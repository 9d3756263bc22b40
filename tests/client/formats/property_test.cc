// Seeded properties of the readers, over files that are saved in random ways, or damaged.
#include <gtest/gtest.h>

#include <array>
#include <filesystem>
#include <fstream>
#include <random>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "tests/client/formats/reading.h"
#include "tests/fuzz/fuzz_target.h"

namespace hindsight::formats {
namespace {

// Saves one random table twice: plainly, and with a random choice of habits.
class Saver {
 public:
  explicit Saver(int seed) : random_(seed) {
    delimiter_ = Pick({",", ";", "\t", "|"});
    line_end_ = Pick({"\n", "\r\n", "\r"});
    comma_ = Toss();
    iso_ = Toss();
    std::shuffle(order_.begin(), order_.end(), random_);
    if (Toss()) untidy += "Trial 7, exported by hand" + line_end_ + line_end_;
    AddRow({Pick({"time", " T ", "Timestamp"}), Pick({"lat", "Latitude_degrees", "LAT (°)"}),
            Pick({"lon", "Longitude", "lng"}), "Sensor", "Notes"});
    for (int rows = 1 + random_() % 30; rows > 0; --rows) AddReport();
    Encode();
  }

  std::string plain = "time,lat,lon,sensor\n";
  std::string untidy;

 private:
  bool Toss() { return random_() % 2 == 0; }
  std::string Pick(const std::vector<std::string>& all) { return all[random_() % all.size()]; }

  void AddReport() {
    const int second = random_() % 6;
    const bool empty = random_() % 8 == 0;
    const auto angle = [&] {
      return empty ? "" : absl::StrFormat("%.4f", random_() % 1'600'000 / 1e4 - 80);
    };
    const std::array cells = {angle(), angle(), Pick({"radar", "Süd; 2"})};
    absl::StrAppend(&plain, 86400 + second, ",", absl::StrJoin(cells, ","), "\n");
    const auto local = [&](const std::string& number) {
      return comma_ ? absl::StrReplaceAll(number, {{".", ","}}) : number;
    };
    AddRow(
        {iso_ ? absl::StrCat("1970-01-02T02:00:0", second, "+02:00") : absl::StrCat(86400 + second),
         local(cells[0]), local(cells[1]), cells[2], Pick({"", "a \"b\", c", "two\nlines"})});
    if (random_() % 8 == 0) untidy += (Toss() ? "" : delimiter_ + delimiter_) + line_end_;
  }

  void AddRow(const std::array<std::string, 5>& cells) {
    std::vector<std::string> row;
    for (const int column : order_) {
      std::string cell = cells[column];
      if (Toss() || cell.find_first_of(delimiter_ + "\"\n") != std::string::npos) {
        cell = '"' + absl::StrReplaceAll(cell, {{"\"", "\"\""}}) + '"';
      }
      row.push_back(Pick({"", "", " "}) + cell + Pick({"", "", " "}));
    }
    untidy += absl::StrJoin(row, delimiter_) + line_end_;
  }

  void Encode() {
    const std::string encoding = Pick({"utf-8", "latin-1", "le", "be"});
    if (encoding == "utf-8") return static_cast<void>(untidy.insert(0, Toss() ? "\ufeff" : ""));
    const std::string latin = absl::StrReplaceAll(untidy, {{"ü", "\xfc"}, {"°", "\xb0"}});
    untidy = encoding == "latin-1" || Toss() ? "" : encoding == "le" ? "\xff\xfe" : "\xfe\xff";
    for (const char c : latin) {
      if (encoding == "be") untidy += '\0';
      untidy += c;
      if (encoding == "le") untidy += '\0';
    }
  }

  std::mt19937 random_;
  std::string delimiter_;
  std::string line_end_;
  bool comma_;
  bool iso_;
  std::array<int, 5> order_ = {0, 1, 2, 3, 4};
};

TEST(ReaderProperties, HowAFileIsSavedDoesNotChangeItsDetections) {
  for (int seed = 0; seed < 1000; ++seed) {
    const Saver saver(seed);
    const Outcome plain = Read(saver.plain);
    ASSERT_EQ(plain.error, "");
    ASSERT_EQ(Read(saver.untidy, {}, 1 + seed % 50).Text(), plain.Text()) << "seed " << seed;
  }
}

// The fuzz target aborts if one of its properties fails.
TEST(ReaderProperties, DamagedFilesAreReadOrRefused) {
  std::mt19937 random(1);
  int refused = 0;
  for (int seed = 0; seed < 1000; ++seed) {
    std::string text = Saver(seed).untidy;
    text[random() % text.size()] = "\"\n,;.-e9\xff"[random() % 10];
    if (seed % 4 == 0) text.resize(random() % text.size());
    LLVMFuzzerTestOneInput(reinterpret_cast<const std::uint8_t*>(text.data()), text.size());
    refused += Read(text, {.strict = true}).error.empty() ? 0 : 1;
  }
  EXPECT_GT(refused, 100);
  EXPECT_LT(refused, 900);
}

TEST(ReaderProperties, DamagedSeedsOfEveryFormatAreReadOrRefused) {
  int seeds = 0;
  for (const auto& entry : std::filesystem::directory_iterator(HINDSIGHT_READER_SEEDS)) {
    std::ifstream file(entry.path(), std::ios::binary);
    const std::string seed(std::istreambuf_iterator<char>(file), {});
    EXPECT_GT(Read(seed, {.angles = AngleUnit::kDegrees}).source.window.scans.size(), 0)
        << entry.path();
    std::mt19937 random(1);
    for (int trial = 0; trial < 200; ++trial) {
      std::string bytes = seed;
      bytes[random() % bytes.size()] = random();
      if (trial % 4 == 0) bytes.erase(random() % bytes.size(), random() % 20);
      LLVMFuzzerTestOneInput(reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size());
    }
    ++seeds;
  }
  EXPECT_GT(seeds, 0);
}

}  // namespace
}  // namespace hindsight::formats
