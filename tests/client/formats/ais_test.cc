#include <gmock/gmock.h>

#include <cmath>
#include <numbers>
#include <random>

#include "absl/strings/str_format.h"
#include "tests/client/formats/other_decoders.h"
#include "tests/client/formats/reading.h"

namespace hindsight::formats {
namespace {

using ::testing::HasSubstr;

std::string WithChecksum(const std::string& body) {
  int sum = 0;
  for (const char c : body) sum ^= c;
  return absl::StrFormat("%s*%02X", body, sum);
}

char Armoured(int six_bits) { return six_bits + (six_bits < 40 ? 48 : 56); }

// Of class A, with the MMSI 235000001.
std::string ShipAt(double lat, double lon, int speed = 100, int course = 900) {
  std::vector<bool> bits;
  for (const auto& [value, count] : std::vector<std::pair<std::int64_t, int>>{{1, 6},
                                                                              {235000001, 32},
                                                                              {speed, 22},
                                                                              {0, 1},
                                                                              {lon * 6e5, 28},
                                                                              {lat * 6e5, 27},
                                                                              {course, 12},
                                                                              {0, 40}}) {
    for (int bit = count - 1; bit >= 0; --bit) bits.push_back((value >> bit & 1) != 0);
  }
  std::string payload;
  for (std::size_t start = 0; start < bits.size(); start += 6) {
    int value = 0;
    for (int i = 0; i < 6; ++i) value = 2 * value + bits[start + i];
    payload += Armoured(value);
  }
  return payload;
}

std::string Sentence(const std::string& payload, const std::string& part = "1,1,,A") {
  return "!" + WithChecksum("AIVDM," + part + "," + payload + ",0");
}

std::string Tagged(int second, const std::string& sentence) {
  return absl::StrCat("\\", WithChecksum(absl::StrCat("s:mast,c:", 1706711400 + second)), "\\",
                      sentence, "\r\n");
}

TEST(Ais, AgreesWithGpsdecodeOnRandomMessages) {
  std::mt19937 random(1);
  std::string plain;
  std::string timed;
  constexpr int kMessages = 1000;
  for (int i = 0; i < kMessages; ++i) {
    const int type = std::array{1, 2, 3, 18, 19}[i % 5];
    std::string payload(1, Armoured(type));
    while (payload.size() < (type == 19 ? 52 : 28)) payload += Armoured(random() % 64);
    const std::size_t cut = 1 + random() % 27;
    for (const std::string& sentence :
         i % 3 != 0 ? std::vector{Sentence(payload)}
                    : std::vector{Sentence(payload.substr(0, cut), "2,1,7,B"),
                                  Sentence(payload.substr(cut), "2,2,7,B")}) {
      plain += sentence + "\n";
      timed += Tagged(i, sentence);
    }
  }
  const std::vector<std::string> decoded = LinesFrom("gpsdecode --unscaled", plain);
  ASSERT_EQ(decoded.size(), kMessages);
  const Outcome outcome = Read(timed);
  int found = 0;
  for (int i = 0; i < kMessages; ++i) {
    const auto field = [&](const std::string& name) {
      return std::stod(decoded[i].substr(decoded[i].find('"' + name + "\":") + name.size() + 3));
    };
    const double lat = field("lat") / 6e5;
    const double lon = field("lon") / 6e5;
    if (std::abs(lat) > 90 || std::abs(lon) > 180) continue;
    const Scan& scan = outcome.scan(found++);
    const Detection& ship = scan.detections.at(0);
    ASSERT_EQ(scan.time, 1706711400 + i);
    EXPECT_EQ(ship.values, Coordinates({lat, lon}));
    EXPECT_EQ(std::stod(ship.identity), field("mmsi"));
    ASSERT_EQ(ship.velocity.empty(),
              field("speed") == 1023 || (field("speed") > 0 && field("course") >= 3600));
    if (ship.velocity.empty()) continue;
    const double speed = field("speed") * 185.2 / 3600;
    const double course = field("course") * std::numbers::pi / 1800;
    EXPECT_NEAR(ship.velocity[0], speed * std::sin(course), 1e-9);
    EXPECT_NEAR(ship.velocity[1], speed * std::cos(course), 1e-9);
  }
  EXPECT_GT(found, kMessages / 2);
  EXPECT_EQ(found, outcome.source.window.scans.size());
}

TEST(Ais, FindsTheTimeWhereverLoggersPutIt) {
  const std::string ship = Sentence(ShipAt(50.5, -1.25));
  for (const std::string& text :
       {Tagged(45, ship), "\\" + WithChecksum("c:1706711445000") + "\\" + ship,
        "1706711445 " + ship, "2024-01-31 14:30:45," + ship, "[20240131T143045Z] " + ship,
        "31/01/2024 14:30:45;" + ship, "time,message\n2024-01-31T15:30:45+01:00,\"" + ship + "\"",
        ship + ",d-080,r17,1706711445",
        "$" + WithChecksum("PGHP,1,2024,1,31,14,30,45,0,1,2,,1,09") + "\n" + ship,
        "$" + WithChecksum("GPRMC,143045.00,A,,,,,,,310124,,") + "\n" + ship,
        "$" + WithChecksum("GPZDA,143045.00,31,01,2024,00,00") + "\n" + ship}) {
    const Outcome outcome = Read(text);
    ASSERT_EQ(outcome.Text(), "1706711445@ais: #0 50.5 -1.25") << text;
    EXPECT_EQ(outcome.scan().time_label, "2024-01-31T14:30:45.000Z");
  }
  EXPECT_EQ(Read("23:59:59 " + ship + "\n00:00:01 " + ship).Text(),
            "86399@ais: #0 50.5 -1.25 | 86401@ais: #1 50.5 -1.25");
  EXPECT_THAT(Read("01/02/2024 14:30:45 " + ship).error,
              AllOf(HasSubstr("line 1"), HasSubstr("--date-order")));
}

TEST(Ais, UsesTheClockOnlyForALiveStreamWithNoTimes) {
  const std::string ship = Sentence(ShipAt(50.5, -1.25)) + "\n";
  const ReadOptions live = {.clock = [] { return 1000; }};
  EXPECT_THAT(Read(ship).error, HasSubstr("have no times"));
  EXPECT_EQ(Read(ship, live).Text(), "1000@ais: #0 50.5 -1.25");
  const Outcome piped_log = Read(ship + "1706711445 " + ship, live);
  EXPECT_EQ(piped_log.Text(), "1706711445@ais: #0 50.5 -1.25");
  EXPECT_THAT(piped_log.warnings, HasSubstr("skipped 1 position with no time"));
  EXPECT_EQ(Read("1706711445 " + ship + std::string(1000, '\n') + ship)
                .source.window.scans.at(0)
                .detections.size(),
            1);
}

TEST(Ais, SkipsAndCountsWhatIsDamagedOrNotAvailable) {
  const std::string payload = ShipAt(50.5, -1.25, 1023, 3600);
  std::string flipped = Sentence(payload);
  flipped[20] ^= 1;
  const std::string text = "0,0*5C\n" + Tagged(1, flipped) + Tagged(2, Sentence(ShipAt(91, 181))) +
                           Tagged(3, Sentence(payload.substr(0, 20))) +
                           std::string("\xff\0noise\n", 8) + std::string(kMaxLineBytes + 9, 'x') +
                           "\n" + Tagged(4, Sentence(payload.substr(9), "2,2,1,A")) +
                           Tagged(5, Sentence(payload.substr(0, 9), "2,1,2,A")) +
                           Tagged(5, Sentence("55", "2,1,2,B")) +
                           Sentence(payload.substr(9), "2,2,2,A");
  const Outcome outcome = Read(text);
  ASSERT_EQ(outcome.Text(), "1706711405@ais: #0 50.5 -1.25");
  EXPECT_EQ(outcome.first().identity, "235000001");
  EXPECT_TRUE(outcome.first().velocity.empty());
  EXPECT_THAT(outcome.warnings, AllOf(HasSubstr("5 damaged messages (first: line 1"),
                                      HasSubstr("1 message with a part missing"),
                                      HasSubstr("1 report whose position is not available")));
  EXPECT_THAT(Read(text, {.strict = true}).error, HasSubstr("line 1"));
}

TEST(Ais, LeavesATableThatQuotesItsSentencesATable) {
  EXPECT_EQ(Read("t,lat,lon,raw\n1,2,3,\"" + Sentence(ShipAt(50, 1)) + "\"\n").Text(), "1: #0 2 3");
}

}  // namespace
}  // namespace hindsight::formats
