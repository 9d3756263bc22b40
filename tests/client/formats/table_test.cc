#include <gmock/gmock.h>

#include "tests/client/formats/reading.h"

namespace hindsight::formats {
namespace {

using ::testing::HasSubstr;

TEST(Table, NumbersDataRowsOnlyAndSaysWhatItSkips) {
  const Outcome outcome =
      Read("Positions x y over time\n\ntime,x,y\n1,2,3\n\n,,\n# note\n2,,\ntime,x,y\n1,4,5\n");
  EXPECT_EQ(outcome.Text(), "1: #0 2 3 #2 4 5 | 2:");
  EXPECT_EQ(outcome.source.LineOf(0, 1), 10);
  EXPECT_EQ(outcome.source.LineOf(1, std::nullopt), 8);
  EXPECT_THAT(outcome.warnings,
              AllOf(HasSubstr("above line 3"), HasSubstr("line 7"), HasSubstr("line 9")));
  EXPECT_EQ(Read("time,x,y\n1,2,3\n").warnings, "");
}

TEST(Table, ReadsOtherLayouts) {
  for (const char* text :
       {"# t x y\n1  2\t3", "sep=;\nt;x;y;\n1;2;3;\n\x1a", "t,x,y\n1,2,3,,\r\r\n",
        "| t | x | y |\n|---|---|---|\n| 1 | 2 | 3 |", ",t,x,y\n0, \"1\" ,2,3",
        "(1),(2),(3),(4),(5),(6)\nt,x,y,p,q,r\n1,2,3,4,5,6"}) {
    EXPECT_EQ(Read(text).Text(), "1: #0 2 3") << text;
  }
  EXPECT_EQ(Read("1;2;3", {.header = "y,time,x"}).Text(), "2: #0 3 1");
  EXPECT_EQ(Read("sensor,t,x,y\n#1,1,2,3\n\"a,\"\"b\"\"\r\nc\",1,4,5").Text(),
            "1@#1: #0 2 3 | 1@a,\"b\"\nc: #1 4 5");
}

TEST(Table, NamesTheLineAndTheCause) {
  const std::vector<std::pair<std::string, const char*>> cases = {
      {"", "the input is empty"},
      {"1,2,3\n4,5,6\n", "--header"},
      {"time,x\n1,2\n", "line 1: no column for y"},
      {"when,x,y\n1,2,3\n", "--column time=NAME"},
      {"time,a,b\n1,2,3\n", "no columns for a position"},
      {"time,x,X,y\n1,2,3,4\n", "both \"x\" and \"X\" could be x"},
      {"time,x,y\n1,2,3\n1,NaN,3\n", "line 3: x: \"NaN\" is not a finite number"},
      {"time,x,y\n1,2\n", "line 2: y has no value"},
      {"time,x,y\n,2,3\n", "line 2: time has no value"},
      {"time,x,y\n#N/A,2,3\n", "line 2: time: \"#N/A\""},
      {"time,x,y\n1,2,5,3,5\n", "line 2: 5 cells"},
      {"time,x,y\n1,\"2,3\n4,5,6\n", "line 2: a quote is opened"},
      {"time,x,y\n1,\x1b[2J,3\n", "\"?[2J\""},
      {"time,lat,lon\n1,91,3\n", "line 2: lat: \"91\" is beyond"},
      {"1,-1,oops,2,3,4,1\n2,-1,1,2,3,4,1\n", "line 1: left: \"oops\""},
      {"1,(1),(5),2,3,4,1\n2,(1),1,2,3,4,1\n", "line 1: \"(1)\" is not a number; save negative"},
      {"1;1-;5,5;2;3;4;1;1-;1-;1-;\n", "line 1: \"1-\" is not a number; save negative"},
      {"scorer,a,a,a,a\ncoords,x,y,x,y\n0,1,2,3,4\n", "its own row "},
      {"frame,nose_x,nose_y,tail_x,tail_y\n0,1,2,3,4\n", "its own row "},
      {"frame,x1,y1,x2,y2,x3,y3\n0,1,2,3,4,5,6\n", "its own row "},
      {std::string("\7\0\0\0\1\0\0\xd8", 8), "binary file"},
      {std::string("\0\0\0\x18"
                   "ftypmp42",
                   12),
       "binary file"},
      {"\x89PNG\r\n", "an image"},
      {"PK\3\4", "save the sheet as CSV"},
      {std::string("time,x,y\n1,2\0,3", 15), "line 2: a zero byte"},
      {"time,x,y\n" + std::string(kMaxLineBytes + 1, '1'), "line 2: longer than"},
  };
  for (const auto& [text, message] : cases) EXPECT_THAT(Read(text).error, HasSubstr(message));
}

TEST(Table, SkipsNamesAndTakesUnitsBelowTheHeader) {
  const Outcome spots = Read(
      "LABEL,POSITION_X,POSITION_Y,POSITION_T,FRAME\nLabel,X,Y,T,Frame\n"
      "Label,X,Y,T,Frame\n,(micron),(micron),(min),\nID7,1.5,2.5,2,4\n");
  EXPECT_EQ(spots.Text(), "120: #0 1.5 2.5");
  EXPECT_EQ(spots.first().class_label, "");
  EXPECT_EQ(Read("t,range,azimuth\ns,km,rad\n1,2,3.14159265358979\n").Text(), "1: #0 2 180");
  EXPECT_EQ(Read("t,x,y\nNaN,NaN,NaN\n1,2,3\n1,4,5\n").Text(), "1: #1 2 3 #2 4 5");
}

TEST(Table, SaysThatThereAreNoRows) {
  const Outcome outcome = Read("time,frame,x,y\n\n");
  EXPECT_EQ(outcome.Text(), "");
  EXPECT_THAT(outcome.warnings, HasSubstr("a header, but no rows"));
}

TEST(Table, ReadsCodePages) {
  const Outcome guessed = Read("t,sensor,x,y\n1,K\xfcste \x80,2,3\n");
  EXPECT_EQ(guessed.scan().sensor, "Küste €");
  EXPECT_EQ(Read("t,sensor,x,y\n1,Süd\u00a0\xb0,2,3\n").scan().sensor, "Süd °");
  EXPECT_THAT(guessed.warnings, HasSubstr("--encoding"));
  EXPECT_EQ(Read("t,sensor,x,y\n1,\xd0\xcb\xd1,2,3\n", {.encoding = "CP1251"}).scan().sensor,
            "РЛС");
  EXPECT_THAT(Read("t,x,y\n", {.encoding = "runes"}).error, HasSubstr("--encoding: \"runes\""));
  EXPECT_THAT(Read("t,x,y\n\xff\n", {.encoding = "UTF-8"}).error, HasSubstr("line 2"));
}

TEST(Table, SettlesTheDecimalMarkFromLaterRowsOrAsks) {
  EXPECT_EQ(Read("t\tx\ty\n1\t1,234\t5\n1\t0,5\t6\n").Text(), "1: #0 1.234 5 #1 0.5 6");
  EXPECT_EQ(Read("t;x;y\n1;1.234;5\n1;2;6,5\n").Text(), "1: #0 1234 5 #1 2 6.5");
  EXPECT_EQ(Read("t;x;y\n1.5;1,234;5\n1.5;2,5;6\n").Text(), "1.5: #0 1.234 5 #1 2.5 6");
  EXPECT_THAT(Read("t;x;y\n1;1.234;5,5\n").warnings, HasSubstr("thousands"));
  EXPECT_THAT(Read("t;x;y\n1;1,234;5\n").warnings, HasSubstr("--decimal"));
  const char* unclear = "t,x,y\n1,\"1,234\",5\n";
  EXPECT_THAT(Read(unclear).error, AllOf(HasSubstr("line 2"), HasSubstr("--decimal")));
  EXPECT_EQ(Read(unclear, {.decimal_mark = '.'}).Text(), "1: #0 1234 5");
  EXPECT_EQ(Read(unclear, {.decimal_mark = ','}).Text(), "1: #0 1.234 5");
  EXPECT_THAT(Read("t;x;y\n1;1.5;5\n1;1,5;5\n").error, HasSubstr("line 3"));
}

}  // namespace
}  // namespace hindsight::formats
