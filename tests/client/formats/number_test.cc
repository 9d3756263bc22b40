#include "client/formats/number.h"

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <cstdio>
#include <random>

namespace hindsight::formats {
namespace {

TEST(ParseNumber, ReadsWhatPeopleWrite) {
  for (const char* text :
       {"-1234.5", "−1234.5", "-1,234.50", "-1 234.5", "-1\u202f234.5", "-1'234.5", "-1.2345E+03",
        "=\"-1234.5\"", "'-1234.5", "－１２３４．５"}) {
    EXPECT_EQ(ParseNumber(text, '.'), -1234.5) << text;
  }
  for (const char* text : {"1234,5", "+1.234,5", "1\u00a0234,5", "1,2345e3"}) {
    EXPECT_EQ(ParseNumber(text, ','), 1234.5) << text;
  }
}

TEST(ParseNumber, RoundsDecimalsOfEveryLengthAsTheStandardLibraryDoes) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 20'000; ++trial) {
    std::string text = std::to_string(random()).substr(0, 1 + trial % 18);
    if (trial % 5 != 0) text.insert(random() % (text.size() + 1), ".");
    if (trial % 7 == 0) text.insert(0, "-");
    ASSERT_EQ(ParsePlainNumber(text), std::stod(text)) << text;
  }
  for (const char* text : {"", "-", ".", "1.2.3", "1-", "--1", "1 ", "12e"})
    EXPECT_EQ(ParsePlainNumber(text), std::nullopt) << text;
  EXPECT_EQ(ParsePlainNumber("1.5e3"), 1500);
}

TEST(ParseNumber, RefusesAllElse) {
  for (const char* text : {"", "-", "nan", "inf", "1e999", "1,5", "12,34.5", "0,123", "1,234 567",
                           "1.2.3", "0x10", "5 m", "--1", "+-1", "1e", "5-"}) {
    EXPECT_EQ(ParseNumber(text, '.'), std::nullopt) << text;
  }
  EXPECT_EQ(ParseNumber("1.5", ','), std::nullopt);
}

TEST(ParseDegrees, ReadsSignsMinutesAndHemispheres) {
  EXPECT_EQ(ParseDegrees("50°30'00\" N", "ns"), 50.5);
  EXPECT_EQ(ParseDegrees("1,25 W", "ew"), -1.25);
  EXPECT_EQ(ParseDegrees("-12.5°", ""), -12.5);
  for (const char* text : {"50.5 E", "50 30 N", "-5 S", "nan", "n"}) {
    EXPECT_EQ(ParseDegrees(text, "ns"), std::nullopt) << text;
  }
}

TEST(AppendNumber, ReadsBackExactly) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const double value =
        std::ldexp(static_cast<std::int64_t>(random()), static_cast<int>(random() % 300) - 200);
    std::string text;
    AppendNumber(text, value);
    ASSERT_EQ(ParseNumber(text, '.'), value) << text;
  }
  std::string time;
  AppendNumber(time, 1600000000);
  EXPECT_EQ(time, "1600000000");
}

TEST(AppendNumber, RoundsAsPrintfDoes) {
  std::mt19937_64 random(1);
  std::vector<double> values = {0.5,       2.5,  0.125,        999999.5, 999999.4,
                                9.9999996, 1e-4, 9.9999996e-5, 1e6};
  for (int trial = 0; trial < 50'000; ++trial) {
    const double any =
        std::uniform_real_distribution(-1.0, 1.0)(random) * std::pow(10, trial % 21 - 6);
    values.push_back(trial % 2 == 0 ? any : std::ceil(any * 2000) / 2000 + 0.0);
  }
  for (const double value : values) {
    for (const int digits : {1, 4, 6, 12}) {
      std::array<char, 40> expected{};
      std::snprintf(expected.data(), expected.size(), "%.*g", digits, value);
      std::string text;
      AppendNumber(text, value, digits);
      ASSERT_EQ(text, expected.data());
    }
  }
}

}  // namespace
}  // namespace hindsight::formats
