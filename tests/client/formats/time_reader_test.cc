#include <gmock/gmock.h>

#include "tests/client/formats/reading.h"

namespace hindsight::formats {
namespace {

using ::testing::HasSubstr;

Outcome ReadTimes(const std::vector<std::string>& times, const ReadOptions& options = {}) {
  std::string text = "time;x;y\n";
  for (const std::string& time : times) text += time + ";;\n";
  return Read(text, options);
}

TEST(TimeReader, ReadsOneInstantInEveryFormAndKeepsItsText) {
  for (const char* text :
       {"1706711445.5", "1706711445500", "1706711445500000", "2024-01-31T14:30:45.5Z",
        "2024-01-31 14:30:45,500", "2024/01/31 14:30:45.5 UTC", "2024-01-31T16:00:45.5+01:30",
        "2024-01-31 09:30:45.5 -0500", "2024-02-01 00:30:45.5 GMT+10", "31.01.2024 15:30:45.5 CET",
        "1/31/24 2:30:45.5\u202fPM", "31/1/2024, 14:30:45.5", "Wed, 31 Jan 2024 14:30:45.5 GMT",
        "January 31st, 2024 at 2:30:45.5 pm", "31-Jan-24 14:30:45.5", "20240131T143045.5Z",
        "20240131143045.5"}) {
    const Outcome outcome = ReadTimes({text});
    ASSERT_EQ(outcome.Text(), "1706711445.5:") << text;
    EXPECT_EQ(outcome.scan().time_label, text);
  }
}

TEST(TimeReader, ReadsTimesOfDayAndSeparateDates) {
  EXPECT_EQ(ReadTimes({"12:05 AM", "02:11.5", "13:00:01"}).Text(), "300: | 131.5: | 46801:");
  EXPECT_EQ(Read("Date,Time,x,y\n1970-01-01,23:59:59,,\n1970-01-02,00:00:01,,\n").Text(),
            "86399: | 86401:");
}

TEST(TimeReader, RunsOnThroughMidnightOnlyInALogThatIsInOrder) {
  const Outcome log = ReadTimes({"23:59:58", "00:00:01", "23:59:59", "11:00", "22:00", "00:00:02"});
  EXPECT_EQ(log.Text(), "86398: | 86401: | 86399: | 126000: | 165600: | 172802:");
  EXPECT_THAT(log.warnings, HasSubstr("through midnight"));
  const Outcome shuffled = ReadTimes({"23:00", "01:00", "15:00", "09:00"});
  EXPECT_EQ(shuffled.Text(), "82800: | 3600: | 54000: | 32400:");
  EXPECT_THAT(shuffled.warnings, HasSubstr("not in order"));
  EXPECT_EQ(ReadTimes({"86399", "1"}).Text(), "86399: | 86401:");
  EXPECT_EQ(ReadTimes({"70000", "1"}).Text(), "70000: | 1:");
}

TEST(TimeReader, TellsFramesApartUnderACoarseClock) {
  const char* running = "time,frame,x,y\n00:00:01,7,,\n00:00:01,8,,\n00:00:02,9,,\n";
  EXPECT_EQ(Read(running).Text(), "7: | 8: | 9:");
  EXPECT_THAT(Read(running).warnings, HasSubstr("\"frame\" is the time"));
  EXPECT_EQ(Read(running, {.columns = {{"time", "time"}}}).Text(), "1: | 2:");
  EXPECT_EQ(Read("time,frame,x,y\n1,0,,\n1,1,,\n2,0,,\n2,1,,\n").Text(), "1: | 1.5: | 2: | 2.5:");
  EXPECT_EQ(Read("time,sensor,frame,x,y\n1,a,10,,\n1,b,50,,\n1,a,11,,\n").Text(),
            "1@a: | 1@b: | 1.5@a:");
  EXPECT_EQ(Read("time,frame,x,y\n1.5,7,,\n1.5,7,,\n2,8,,\n").Text(), "1.5: | 2:");
}

TEST(TimeReader, ConvertsUnitsThatAreStated) {
  EXPECT_EQ(Read("Time [ms],x,y\n1500,,\n").Text(), "1.5:");
  EXPECT_EQ(ReadTimes({"2"}, {.time_unit = "min"}).Text(), "120:");
  EXPECT_EQ(ReadTimes({"1706711445500"}, {.time_unit = "s"}).Text(), "1706711445500:");
  EXPECT_THAT(ReadTimes({"1706711445500"}).warnings, HasSubstr("--time-unit"));
  EXPECT_THAT(ReadTimes({"45304.99935185"}).warnings, HasSubstr("--time-unit d"));
  EXPECT_THAT(ReadTimes({"1"}, {.time_unit = "utc"}).error, HasSubstr("--time-unit"));
}

TEST(TimeReader, ReadsASpreadsheetsDaysWhereSpeedsMustAgreeWithThem) {
  const auto read = [](double step) {
    std::string text = "time,lat,lon,sog_kn,cog\n";
    for (int row = 0; row < 8; ++row)
      text += "45304." + std::to_string(std::lround((0.500011574 + row * step) * 1e9)) +
              ",50,1,10,90\n";
    return Read(text);
  };
  const Outcome days = read(7.0 / 86'400);
  EXPECT_NEAR(days.scan(7).time - days.scan(0).time, 49, 1e-3);
  EXPECT_THAT(days.warnings, HasSubstr("read as a spreadsheet's days"));

  const Outcome seconds = read(0.0123457);
  EXPECT_NEAR(seconds.scan(1).time - seconds.scan(0).time, 0.0123457, 1e-6);
  EXPECT_THAT(seconds.warnings, HasSubstr("will spoil the tracks"));
}

TEST(TimeReader, TellsDaysThatBeginAtMidnightFromRoundSeconds) {
  const auto span = [](const std::vector<std::string>& times) {
    std::string text = "time,lat,lon,sog_kn,cog\n";
    for (const std::string& time : times) text += time + ",50,1,10,90\n";
    const Outcome outcome = Read(text);
    return outcome.scan(6).time - outcome.scan(0).time;
  };
  EXPECT_NEAR(span({"44012", "44012.00001157", "44012.00002315", "44012.00003472", "44012.0000463",
                    "44012.00005787", "44012.00006944"}),
              6, 0.01);
  EXPECT_EQ(span({"44012", "44013", "44014", "44015", "44016", "44017", "44018"}), 6);
  EXPECT_NEAR(span({"44012.100000", "44012.200000", "44012.300000", "44012.400000", "44012.500000",
                    "44012.600000", "44012.700000"}),
              0.6, 1e-6);
}

TEST(TimeReader, SettlesTheDateOrderFromLaterRowsOrAsks) {
  EXPECT_EQ(ReadTimes({"01/01/1970", "02/01/1970", "13/01/1970"}).Text(), "0: | 86400: | 1036800:");
  EXPECT_EQ(ReadTimes({"01/02/1970", "01/13/1970"}).Text(), "86400: | 1036800:");
  const std::vector<std::string> unclear = {"01/02/1970", "01/03/1970"};
  EXPECT_THAT(ReadTimes(unclear).error, AllOf(HasSubstr("line 2"), HasSubstr("--date-order")));
  EXPECT_EQ(ReadTimes(unclear, {.date_order = DateOrder::kMonthFirst}).Text(), "86400: | 172800:");
  EXPECT_THAT(ReadTimes({"24-01-30", "24-01-31"}).error, HasSubstr("--date-order"));
  EXPECT_THAT(ReadTimes({"13/01/1970", "01/14/1970"}).error, HasSubstr("line 3"));
}

TEST(TimeReader, GuessesTheOrderOnlyWhileThereIsOneDate) {
  const Outcome one = ReadTimes({"01/02/1970 00:00", "01/02/1970 00:01"});
  EXPECT_EQ(one.scan(1).time - one.scan(0).time, 60);
  EXPECT_THAT(one.warnings, HasSubstr("--date-order"));
  EXPECT_THAT(ReadTimes({"01/02/1970", "01/03/1970"}, {.look_ahead_rows = 0}).error,
              AllOf(HasSubstr("line 3"), HasSubstr("--date-order")));
}

TEST(TimeReader, RefusesWhatIsNoTime) {
  for (const char* text : {"2023-02-29", "2024-13-01", "2024-01-31 25:00", "12:60", "13:00 PM",
                           "2024-01-31 12:00 IST", "2024-01-31T12:00+25", "NaN", "Total", "1:"}) {
    EXPECT_THAT(ReadTimes({text}).error, HasSubstr("line 2: time: ")) << text;
  }
  EXPECT_THAT(ReadTimes({"1", "2024-01-31"}).error, HasSubstr("cannot be mixed"));
  EXPECT_THAT(ReadTimes({"2024-01-31 12:00Z", "2024-01-31 12:01"}).warnings, HasSubstr("zone"));
}

}  // namespace
}  // namespace hindsight::formats
