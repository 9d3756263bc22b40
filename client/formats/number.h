// Numbers as people and spreadsheets write them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace hindsight::formats {

// A finite number as a program writes it: with a decimal point or none, and nothing around it.
std::optional<double> ParsePlainNumber(std::string_view text);

// A finite number with this decimal mark. Thousands may be set apart by the other mark, by spaces
// or by apostrophes.
std::optional<double> ParseNumber(std::string_view text, char decimal_mark);

// The same where no thousands can occur, so that either mark is a decimal one.
std::optional<double> ParseDecimal(std::string_view text);

// Such as (2) and 2-.
bool IsAccountantsNegative(std::string_view text);
inline constexpr const char* kAccountantsNegativeAdvice =
    "is not a number; save negative ones with a minus sign in front";

// Whether the text is NaN; and whether it is that, empty, or a word for nothing such as NA.
bool IsNan(std::string_view text);
bool IsMissing(std::string_view text);

// An angle with a degree sign or a hemisphere, such as 50°46'22"N or 1.09 W. `hemispheres` holds
// the letters that it may have, in lower case.
std::optional<double> ParseDegrees(std::string_view text, std::string_view hemispheres);

// With this many significant digits at most or, by default, as few as read back exactly.
void AppendNumber(std::string& text, double value, std::optional<int> digits = std::nullopt);

}  // namespace hindsight::formats
