#include <gmock/gmock.h>

#include "tests/client/formats/reading.h"

namespace hindsight::formats {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

// `rest` is from the altitude to the rate of climb.
std::string SbsLine(int type, const std::string& address, const std::string& second,
                    const std::string& rest) {
  return absl::StrCat("MSG,", type, ",1,1,", address, ",1,1970/01/02,00:00:", second,
                      ",1970/01/02,00:00:59.000,,", rest, ",,0,0,0,0\r\n");
}

TEST(BaseStation, JoinsEachFreshVelocityToOnePosition) {
  const Outcome outcome = Read(SbsLine(4, "4ca2d6", "00.000", ",360,90,,,600") +
                               SbsLine(4, "AAAAAA", "00.000", ",9,9,,,0") +
                               SbsLine(3, "4CA2D6", "00.500", "10000,,,51.5,-1,") +
                               SbsLine(3, "4CA2D6", "01.000", ",,,51.5,-0.9,") +
                               "AIR,,1,1,4CA2D7,1,1970/01/02,00:00:01.000,,\n" +
                               SbsLine(3, "AAAAAA", "09.000", "0,,,52,2,") +
                               SbsLine(2, "BBBBBB", "10.000", ",36,180,53,3,"));
  ASSERT_EQ(outcome.Text(),
            "86400.5@adsb: #0 51.5 -1 3048 | 86401@adsb: #1 51.5 -0.9 | "
            "86409@adsb: #2 52 2 0 | 86410@adsb: #3 53 3");
  EXPECT_EQ(outcome.warnings, "");
  EXPECT_EQ(outcome.first().identity, "4CA2D6");
  EXPECT_THAT(outcome.first().velocity,
              ElementsAre(DoubleNear(185.2, 1e-9), 0, DoubleNear(3.048, 1e-9)));
  EXPECT_THAT(outcome.scan(1).detections[0].velocity, ElementsAre());
  EXPECT_THAT(outcome.scan(2).detections[0].velocity, ElementsAre());
  EXPECT_THAT(outcome.scan(3).detections[0].velocity, ElementsAre(0, DoubleNear(-18.52, 1e-9)));
}

TEST(BaseStation, SkipsAndCountsDamagedLines) {
  const std::string sound = SbsLine(3, "4CA2D6", "01.000", ",,,51.5,-1.25,");
  const Outcome outcome =
      Read("0,0,0\n" + sound + sound.substr(0, sound.find(".25")) + "\n" +
           SbsLine(3, "4CA2D6", "02.000", ",,,95,1,") + SbsLine(3, "=1+1", "02.000", ",,,5,1,") +
           SbsLine(3, "4CA2D6", "99.000", ",,,5,1,"));
  EXPECT_EQ(outcome.Text(), "86401@adsb: #0 51.5 -1.25");
  EXPECT_THAT(outcome.warnings, HasSubstr("skipped 5 damaged messages"));
}

TEST(BaseStation, NeedsTimesUnlessItIsLive) {
  const char* line = "MSG,3,,,4CA2D6,,,,,,,,,,51.5,-1,,,0,0,0,0\n";
  EXPECT_THAT(Read(line).error, HasSubstr("have no times"));
  EXPECT_EQ(Read(line, {.clock = [] { return 7; }}).Text(), "7@adsb: #0 51.5 -1");
  EXPECT_THAT(Read(line, {.time_unit = "ms"}).warnings, HasSubstr("--time-unit has no effect"));
}

}  // namespace
}  // namespace hindsight::formats
