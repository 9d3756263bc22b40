#include <gmock/gmock.h>

#include <cmath>
#include <map>
#include <numbers>
#include <random>

#include "client/formats/track_reader.h"
#include "client/formats/wire/asterix_plot.h"
#include "tests/client/formats/other_decoders.h"
#include "tests/client/formats/reading.h"

namespace hindsight::formats {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::string Big(std::int64_t value, int size) {
  std::string bytes;
  while (size-- > 0) bytes += static_cast<char>(value >> 8 * size);
  return bytes;
}

std::string Block(int category, const std::string& records) {
  return Big(category, 1) + Big(records.size() + 3, 2) + records;
}

// Over UDP, IPv4 and Ethernet with a VLAN tag.
std::string EthernetFrame(const std::string& datagram) {
  return std::string(12, '\2') + Big(0x8100'0001'0800, 6) + Big(0x4500, 2) +
         Big(datagram.size() + 28, 2) + Big(0x4011'0000, 8) + Big(0x7f000001'7f000001, 8) +
         Big(8600, 2) + Big(8600, 2) + Big(datagram.size() + 8, 2) + Big(0, 2) + datagram;
}

// Captured at 2024-01-31T00:00:00Z.
std::string Pcap(const std::vector<std::string>& datagrams) {
  std::string file =
      Big(0xa1b2c3d4, 4) + Big(0x0002'0004, 4) + Big(0, 8) + Big(65535, 4) + Big(1, 4);
  for (const std::string& datagram : datagrams) {
    const std::string frame = EthernetFrame(datagram);
    file += Big(1706659200, 4) + Big(0, 4) + Big(frame.size(), 4) + Big(frame.size(), 4) + frame;
  }
  return file;
}

std::string PcapNg(const std::string& datagram) {
  const auto section = [](int type, std::string body) {
    body.resize((body.size() + 3) / 4 * 4);
    return Big(type, 4) + Big(body.size() + 12, 4) + body + Big(body.size() + 12, 4);
  };
  const std::string frame = EthernetFrame(datagram);
  return section(0x0a0d0d0a, Big(0x1a2b3c4d'0001'0000, 8) + Big(-1, 8)) +
         section(1, Big(1, 2) + Big(65535, 6)) +
         section(6, Big(0, 4) + Big(1706659200'000000, 8) + Big(frame.size(), 4) +
                        Big(frame.size(), 4) + frame);
}

// CAT048: 10 NM to the east, at flight level 100.
std::string RadarRecord(int sic, int second) {
  return Big(0xf580, 2) + Big(0x100 + sic, 2) + Big(128 * second, 3) + Big(0xa0, 1) + Big(2560, 2) +
         Big(0x4000, 2) + Big(400, 2) + Big(0x3c660c, 3);
}

std::string RadarBlock(int sic, int second) { return Block(48, RadarRecord(sic, second)); }

// CAT034: at 45° N, 22.5° W and 100 m.
std::string NorthMarker(int sic) {
  return Block(34, Big(0xc110, 2) + Big(0x100 + sic, 2) + Big(1, 1) + Big(100, 2) +
                       Big(1 << 21, 3) + Big(-(1 << 20), 3));
}

// The values that tshark should show, by the names of its fields, in the units of the standard.
using Shown = std::map<std::string, double>;

struct CategoryUnderTest {
  int category;
  int items;                // In its profile.
  std::vector<int> needed;  // Their field reference numbers.
  std::function<std::optional<Shown>(const AsterixRecord&)> show;
};

// The needed items and a random choice of the rest, filled with random bytes. Our reader says where
// the record ends. If it mistakes the length of any item, tshark is out of step from there on.
std::pair<std::string, Shown> RandomRecord(const CategoryUnderTest& kind, std::mt19937& random) {
  while (true) {
    std::string bytes((kind.items + 6) / 7, '\1');
    bytes.back() = 0;
    for (int place = 0; place < kind.items; ++place) {
      if (std::ranges::count(kind.needed, place + 1) != 0 || random() % 5 == 0)
        bytes[place / 7] |= 0x80 >> place % 7;
    }
    std::optional<std::vector<AsterixRecord>> records;
    std::string block;
    while (!records && bytes.size() < 120) {
      bytes += static_cast<char>(random() % 3 == 0 ? random() % 3 : random());
      block = Block(kind.category, bytes);
      records = SplitAsterixBlock(block);
    }
    try {
      const std::optional<Shown> shown = records ? kind.show(records->at(0)) : std::nullopt;
      if (shown) return {bytes, *shown};
    } catch (const Unusable&) {
      continue;  // A time or a latitude is out of range.
    }
  }
}

void ExpectTsharkAgrees(const CategoryUnderTest& kind) {
  constexpr int kBlocks = 60;
  constexpr int kRecordsInBlock = 3;
  std::mt19937 random(1);
  std::vector<std::string> blocks;
  std::vector<Shown> ours;
  for (int i = 0; i < kBlocks; ++i) {
    std::string records;
    for (int j = 0; j < kRecordsInBlock; ++j) {
      auto [bytes, shown] = RandomRecord(kind, random);
      records += bytes;
      ours.push_back(shown);
    }
    blocks.push_back(Block(kind.category, records));
    ASSERT_EQ(SplitAsterixBlock(blocks.back()).value_or(std::vector<AsterixRecord>()).size(),
              kRecordsInBlock);
  }
  std::string command = "tshark -r - -d udp.port==8600,asterix -T fields";
  for (const auto& [name, value] : ours[0])
    absl::StrAppend(&command, " -e asterix.0", kind.category, "_", name);
  const std::vector<std::string> lines = LinesFrom(command, Pcap(blocks));
  ASSERT_EQ(lines.size(), kBlocks);
  for (int i = 0; i < kBlocks * kRecordsInBlock; ++i) {
    const std::vector<std::string> columns = absl::StrSplit(lines[i / kRecordsInBlock], '\t');
    int column = 0;
    for (const auto& [name, value] : ours[i]) {
      const std::vector<std::string> theirs = absl::StrSplit(columns.at(column++), ',');
      ASSERT_EQ(theirs.size(), kRecordsInBlock) << name << " of record " << i;
      ASSERT_NEAR(std::stod(theirs[i % kRecordsInBlock]), value, 1e-6)
          << name << " of record " << i;
    }
  }
}

// Set only for a plot that has an address and is moving. The names are those of the time, the
// address, the speed and the course.
std::optional<Shown> ShowPlot(const std::optional<AsterixPlot>& plot,
                              const std::array<std::string, 4>& names) {
  if (!plot || plot->attributes.identity.empty() || plot->attributes.velocity.empty()) return {};
  const std::vector<double>& velocity = plot->attributes.velocity;
  if (velocity[0] == 0) return {};
  return Shown{{"010_SAC", std::stod(plot->sensor)},
               {"010_SIC", std::stod(plot->sensor.substr(plot->sensor.find('/') + 1))},
               {names[0], plot->time},
               {names[1], std::stoi(plot->attributes.identity, nullptr, 16)},
               {names[2], std::hypot(velocity[0], velocity[1]) / 1852},
               {names[3], 180 + std::atan2(-velocity[0], -velocity[1]) * 180 / std::numbers::pi}};
}

TEST(Asterix, AgreesWithTsharkOnRadarPlots) {
  ExpectTsharkAgrees(
      {48, 28, {1, 2, 4, 6, 8, 12, 13}, [](const AsterixRecord& record) -> std::optional<Shown> {
         const std::optional<AsterixPlot> plot = DecodePlot(record);
         auto shown = ShowPlot(plot, {"140_VALUE", "220_VALUE", "200_GSP", "200_HDG"});
         // Only a valid flight level is used, and tshark shows no negative one.
         if (!plot || !shown || (record.Item(90)[0] & 0xe0) != 0) return {};
         shown->insert({{"040_RHO", plot->polar[0] / 1852},
                        {"040_THETA", plot->polar[1]},
                        {"042_X", plot->local[0] / 1852},
                        {"042_Y", plot->local[1] / 1852},
                        {"090_FL", plot->attributes.altitude.value_or(-1) / 30.48}});
         return shown;
       }});
}

TEST(Asterix, AgreesWithTsharkOnRadarSites) {
  ExpectTsharkAgrees(
      {34, 14, {1, 11}, [](const AsterixRecord& record) -> std::optional<Shown> {
         const Coordinates site = DecodeSite(record);
         if (site.empty() || site[2] < 0) return {};
         return Shown{{"120_LAT", site[0]}, {"120_LON", site[1]}, {"120_HGT", site[2]}};
       }});
}

TEST(Asterix, AgreesWithTsharkOnSurfaceMovement) {
  ExpectTsharkAgrees(
      {10, 28, {1, 4, 5, 6, 7, 8, 13, 19}, [](const AsterixRecord& record) -> std::optional<Shown> {
         const std::optional<AsterixPlot> plot = DecodePlot(record);
         auto shown = ShowPlot(plot, {"140_VALUE", "220_VALUE", "200_GSP", "200_TRA"});
         if (!plot || !shown || plot->attributes.size.size() < 2) return {};
         shown->insert({{"041_LAT", plot->geodetic.at(0)},
                        {"041_LON", plot->geodetic.at(1)},
                        {"040_RHO", plot->polar[0]},
                        {"040_TH", plot->polar[1]},
                        {"042_X", plot->local[0]},
                        {"042_Y", plot->local[1]},
                        {"270_LENGTH", plot->attributes.size[0]},
                        {"270_WIDTH", plot->attributes.size[1]}});
         return shown;
       }});
}

TEST(Asterix, AgreesWithTsharkOnAdsB) {
  ExpectTsharkAgrees(
      {21, 49, {1, 5, 6, 11, 21, 26}, [](const AsterixRecord& record) -> std::optional<Shown> {
         const std::optional<AsterixPlot> plot = DecodePlot(record);
         auto shown = ShowPlot(plot, {"071_VALUE", "080_VALUE", "160_GS", "160_TA"});
         if (!plot || !shown || !record.Item(131).empty()) return {};
         shown->insert({{"130_LAT", plot->geodetic.at(0)},
                        {"130_LON", plot->geodetic.at(1)},
                        {"145_VALUE", plot->attributes.altitude.value_or(-1) / 30.48}});
         return shown;
       }});
  ExpectTsharkAgrees(
      {21, 49, {1, 7, 12, 16}, [](const AsterixRecord& record) -> std::optional<Shown> {
         const std::optional<AsterixPlot> plot = DecodePlot(record);
         if (!plot || !record.Item(71).empty() || !record.Item(145).empty()) return {};
         return Shown{{"073_VALUE", plot->time},
                      {"131_LAT", plot->geodetic.at(0)},
                      {"131_LON", plot->geodetic.at(1)},
                      {"140_VALUE", plot->attributes.altitude.value_or(-1) / 0.3048}};
       }});
}

TEST(Asterix, PutsPlotsOnTheEarthOnceTheSiteIsKnown) {
  const Outcome outcome = Read(Block(48, RadarRecord(2, 86398) + RadarRecord(2, 86399)) +
                               NorthMarker(2) + RadarBlock(2, 1));
  ASSERT_EQ(outcome.Text(),
            "86398@1/2: #0 18520 90 | 86399@1/2: #1 18520 90 | 86401@1/2: #2 18520 90");
  EXPECT_EQ(outcome.warnings, "");
  EXPECT_EQ(outcome.source.window.frame, Frame::kGeodetic);
  EXPECT_EQ(outcome.scan().measurement, Measurement::kPolar);
  EXPECT_THAT(outcome.scan().sensor_position, ElementsAre(45, -22.5, 100));
  EXPECT_EQ(outcome.scan(2).time_label, "00:00:01.000");
  EXPECT_EQ(outcome.first().identity, "3C660C");
  EXPECT_NEAR(outcome.first().altitude.value_or(0), 3048, 1e-9);
}

TEST(Asterix, KeepsSensorsApartUnlessTheirSitesAreKnown) {
  EXPECT_EQ(Read(RadarBlock(2, 1)).source.window.frame, Frame::kCartesian);
  const std::string two = RadarBlock(2, 1) + RadarBlock(3, 1) + RadarBlock(2, 5);
  EXPECT_EQ(ReadRecordings(LineReader(Prepend(two), {}), {}).size(), 2);
  EXPECT_THAT(Read(two).warnings, HasSubstr("--site"));
  const Outcome one_sited = Read(two + NorthMarker(2));
  EXPECT_EQ(one_sited.Text(), "1@1/2: #0 18520 90 | 5@1/2: #1 18520 90");
  EXPECT_THAT(one_sited.warnings, HasSubstr("--site 1/3=LAT,LON"));
  const Outcome fused = Read(two + NorthMarker(2), {.sites = {{"1/3", {46, -22, 0}}, {"9/9", {}}}});
  EXPECT_THAT(fused.scan(1).sensor_position, ElementsAre(46, -22, 0));
  EXPECT_THAT(fused.warnings, HasSubstr("no plots from \"9/9\""));
}

TEST(Asterix, PlacesASurfaceSensorsMetresFromItsSite) {
  const std::string plot =
      Block(10, Big(0xd2, 1) + Big(0x104, 2) + Big(1, 1) + Big(128, 3) + Big(0, 2) + Big(-1106, 2));
  EXPECT_EQ(Read(plot).Text(), "1@1/4: #0 0 -1106");
  const Coordinates place = Read(plot, {.sites = {{"1/4", {1, 7, 0}}}}).first().values;
  EXPECT_THAT(place,
              ElementsAre(::testing::DoubleNear(0.99, 1e-5), ::testing::DoubleNear(7, 1e-9)));
}

TEST(Asterix, SkipsAndCountsOtherCategoriesRepeatsAndDamage) {
  const std::string other = Block(62, Big(0x800109, 3));
  std::string too_long = RadarBlock(2, 2);
  too_long[2] += 9;
  const std::string bytes = other + RadarBlock(2, 1) + RadarBlock(2, 1) + too_long +
                            RadarBlock(2, 3) + "noise" + RadarBlock(2, 4) + RadarBlock(2, 99999) +
                            RadarBlock(2, 6).substr(0, 9);
  for (const std::size_t piece : {1, 1000}) {
    const Outcome outcome = Read(bytes, {}, piece);
    EXPECT_EQ(outcome.Text(), "1@1/2: #0 18520 90 | 3@1/2: #1 18520 90 | 4@1/2: #2 18520 90");
    EXPECT_THAT(outcome.warnings,
                AllOf(HasSubstr("1 block of other categories (first: block 1: CAT062"),
                      HasSubstr("1 repeated record"), HasSubstr("4 damaged messages")));
  }
  EXPECT_THAT(Read(bytes, {.strict = true}).error, HasSubstr("block 4"));
  EXPECT_THAT(Read(other).error, HasSubstr("no sound ASTERIX"));
  EXPECT_THROW(ReadTracks(LineReader(Prepend(bytes), {}), {}), Error);
}

TEST(Asterix, TakesTheDateFromACapture) {
  const std::string capture =
      Pcap({RadarBlock(2, 86399) + RadarBlock(2, 1), "hello", RadarBlock(2, 2).substr(0, 9),
            RadarBlock(2, 3), RadarBlock(2, 4)});
  const Outcome outcome = Read(capture.substr(0, capture.size() - 5), {}, 7);
  ASSERT_EQ(
      outcome.Text(),
      "1706659199@1/2: #0 18520 90 | 1706659201@1/2: #1 18520 90 | 1706659203@1/2: #2 18520 90");
  EXPECT_EQ(outcome.scan().time_label, "2024-01-30T23:59:59.000Z");
  EXPECT_THAT(outcome.warnings, AllOf(HasSubstr("1 packet with no ASTERIX"),
                                      HasSubstr("2 damaged messages (first: packet 3")));
  EXPECT_EQ(Read(PcapNg(RadarBlock(2, 1))).Text(), "1706659201@1/2: #0 18520 90");
  EXPECT_EQ(Read("\n\r\r\nt,x,y\n1,2,3\n").Text(), "1: #0 2 3");
}

TEST(Asterix, GivesALivePlotWithoutWaitingForMore) {
  for (const std::string& bytes :
       {NorthMarker(2) + RadarBlock(2, 1), Pcap({NorthMarker(2), RadarBlock(2, 1)})}) {
    const ReadOptions live = {.clock = [] { return 0; }};
    DetectionReader reader(
        LineReader(Prepend(bytes, []() -> std::string_view { throw Interrupted(); }), live), live);
    Report report;
    EXPECT_TRUE(reader.Next(report));
    EXPECT_THROW(reader.Next(report), Interrupted);
  }
}

}  // namespace
}  // namespace hindsight::formats
