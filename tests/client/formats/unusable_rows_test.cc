#include <gmock/gmock.h>

#include "client/formats/track_reader.h"
#include "tests/client/formats/reading.h"

namespace hindsight::formats {
namespace {

using ::testing::HasSubstr;

TEST(UnusableRows, AreSkippedAndCountedAndKeepTheirNumbers) {
  for (const std::string row : {"2,nan,nan", "2,91,181", "2,50,", "2,inf,1", "2,50,3.4e38", "2,0,0",
                                "Total,50,1", ",50,1", "2,50,1,7", "12:00,50,1"}) {
    const std::string text =
        absl::StrCat("t,lat,lon\n1,50,1\n", row, "\n", row, "\n3,51,1\n3,52,1\n");
    const Outcome outcome = Read(text);
    EXPECT_EQ(outcome.Text(), "1: #0 50 1 | 3: #3 51 1 #4 52 1") << row;
    EXPECT_THAT(outcome.warnings, HasSubstr("skipped 2 unusable rows (first: line 3")) << row;
    EXPECT_THAT(Read(text, {.strict = true}).error, HasSubstr("line 3")) << row;
  }
  EXPECT_EQ(Read("t,x1,y1,x2,y2\n1,0,0,0,0\n1,5,5,4,9\n1,0,0,1,1\n2,,,,\n3,,,,\n").Text(),
            "1: #2 0 0 1 1 | 2: | 3:");
}

TEST(UnusableRows, IncludeTotalsButNotAccountantsNegatives) {
  EXPECT_EQ(Read("note,t,x,y\na,1,2,3\na,2,4,5\nTotal,3,6,8\n").Text(), "1: #0 2 3 | 2: #1 4 5");
  EXPECT_THAT(Read("t,x,y\n1,2,3\n2,4,5\n3,(2.5),1\n").error, HasSubstr("minus sign"));
}

TEST(UnusableRows, AreAnErrorWhereTheyAreMostOfAFile) {
  EXPECT_THAT(Read("t,x,y\n1,2,3\n2,a,b\n3,c,d\n").error,
              AllOf(HasSubstr("line 3"), HasSubstr("2 of 3")));
}

TEST(UnusableRows, AreSkippedAmongTracksToo) {
  const Result result =
      ReadTracks(LineReader(Prepend("track,t,x,y\na,1,2,3\nb,2,nan,nan\na,3,4,5\n"), {}), {});
  ASSERT_EQ(result.tracks.size(), 1);
  EXPECT_EQ(result.tracks[0].points.size(), 2);
}

TEST(UnusableRows, IncludePlaceholdersOnlyFarFromTheOtherPositions) {
  const auto kept = [](const char* header, const std::vector<std::string>& rows) {
    std::string text = header;
    for (const std::string& row : rows) absl::StrAppend(&text, "\n1,", row);
    return Read(text).scan().detections.size();
  };
  EXPECT_EQ(kept("t,lat,lon", {"0,0", "50,1", "-50,-1"}), 2);
  EXPECT_EQ(kept("t,lat,lon", {"0,0", "50,1", "0.001,0.002"}), 3);
  EXPECT_EQ(kept("t,x,y", {"5,6", "-999,-999", "7,8"}), 2);
  EXPECT_EQ(kept("t,x,y", {"5,6", "-999,-999", "-1200,-1100"}), 3);
  EXPECT_EQ(kept("t,x,y", {"0,0", "1.1,1.2", "2.1,2.2"}), 3);
  EXPECT_EQ(kept("t,x,y", {"0,0", "50.5,60", "0,0", "70,80", "0,0", "90,70", "99,99"}), 4);
  EXPECT_EQ(kept("t,x,y", {"0,0", "50,60", "0,0", "70,80", "0,0", "90,70", "99,99"}), 7);
}

}  // namespace
}  // namespace hindsight::formats
