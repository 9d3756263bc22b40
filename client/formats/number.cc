#include "client/formats/number.h"

#include <GeographicLib/DMS.hpp>
#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "client/formats/text.h"

namespace hindsight::formats {
namespace {

constexpr std::array kPowers = {1e-4, 1e-3, 1e-2, 1e-1, 1e0,  1e1,  1e2,  1e3,  1e4,  1e5,
                                1e6,  1e7,  1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
constexpr int kPlaceOfOne = 4;

// Appends the digits of a whole number. False if a separator is not followed by exactly three.
bool AppendUngrouped(std::string_view whole, std::string& plain) {
  const auto separator = std::ranges::find_if_not(whole, IsDigit);
  const std::ptrdiff_t lead = separator - whole.begin();
  plain += whole.substr(0, lead);
  if (separator == whole.end()) return true;
  if (lead < 1 || lead > 3 || whole[0] == '0') return false;
  if (std::string_view(".,' ").find(*separator) == std::string_view::npos) return false;
  for (std::string_view rest = whole.substr(lead); !rest.empty(); rest.remove_prefix(4)) {
    if (rest.size() < 4 || rest[0] != *separator) return false;
    if (!std::ranges::all_of(rest.substr(1, 3), IsDigit)) return false;
    plain += rest.substr(1, 3);
  }
  return true;
}

// Up to 15 digits, with a sign and a point at most. Those digits and their power of ten are exact
// as doubles, so the one division rounds rightly.
bool ParseShortDecimal(std::string_view text, double& value) {
  constexpr int kMostDigits = 15;
  const bool negative = text.starts_with('-');
  const char* at = text.data() + (negative ? 1 : 0);
  const char* const end = text.data() + text.size();
  if (at == end || end - at > kMostDigits || !IsDigit(*at)) return false;
  std::int64_t digits = 0;
  for (; at != end && IsDigit(*at); ++at) digits = 10 * digits + (*at - '0');
  if (at != end && *at == '.') ++at;
  const std::ptrdiff_t decimals = end - at;
  for (; at != end && IsDigit(*at); ++at) digits = 10 * digits + (*at - '0');
  value = static_cast<double>(digits) / kPowers[kPlaceOfOne + decimals] * (negative ? -1 : 1);
  return at == end;
}

// As %g does, but several times as fast. Returns false, with nothing appended, for what needs an
// exponent or lies so near a tie that scaling could tip it.
bool AppendRounded(std::string& text, double value, int digits) {
  constexpr int kMostDigits = 12;
  const double size = std::abs(value);
  if (digits < 1 || digits > kMostDigits ||
      !(size >= kPowers[0] && size < kPowers[kPlaceOfOne + digits]))
    return false;
  int decimals = 0;
  while (size < kPowers[kPlaceOfOne + digits - 1 - decimals]) ++decimals;
  const double scaled = size * kPowers[kPlaceOfOne + decimals];
  auto whole = static_cast<std::int64_t>(scaled);
  const double fraction = scaled - static_cast<double>(whole);
  whole += fraction > 0.5 ? 1 : 0;
  if (std::abs(fraction - 0.5) < 1e-3 ||
      static_cast<double>(whole) >= kPowers[kPlaceOfOne + digits])
    return false;
  for (; decimals > 0 && whole % 10 == 0; --decimals) whole /= 10;
  std::array<char, 24> buffer;
  char* const last = buffer.data() + buffer.size();
  char* first = last;
  for (int place = 0; whole > 0 || place <= decimals; ++place, whole /= 10) {
    if (place == decimals && place > 0) *--first = '.';
    *--first = static_cast<char>('0' + whole % 10);
  }
  if (value < 0) *--first = '-';
  text.append(first, last - first);
  return true;
}

}  // namespace

std::optional<double> ParsePlainNumber(std::string_view text) {
  double value = 0;
  if (ParseShortDecimal(text, value)) return value;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return {};
  return value;
}

std::optional<double> ParseNumber(std::string_view text, char decimal_mark) {
  if (decimal_mark == '.') {
    if (const std::optional<double> value = ParsePlainNumber(text)) return value;
  }
  const bool ascii = std::ranges::all_of(text, [](char c) { return (c & 0x80) == 0; });
  const std::string folded = ascii ? "" : Fold(text);
  text = WithoutTextGuard(ascii ? text : folded);

  std::string plain = text.starts_with('-') ? "-" : "";
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  const std::size_t mark = std::min({text.find(decimal_mark), text.find('e'), text.find('E')});
  if (!AppendUngrouped(text.substr(0, mark), plain)) return {};
  if (mark != std::string_view::npos) {
    plain += text[mark] == decimal_mark ? '.' : 'e';
    plain += text.substr(mark + 1);
  }
  return ParsePlainNumber(plain);
}

std::optional<double> ParseDecimal(std::string_view text) {
  return ParseNumber(
      text, text.find('.') == std::string_view::npos && text.find(',') != std::string_view::npos
                ? ','
                : '.');
}

bool IsAccountantsNegative(std::string_view text) {
  if (text.starts_with('(') && text.ends_with(')'))
    text.remove_prefix(1);
  else if (!text.ends_with('-'))
    return false;
  text.remove_suffix(1);
  return ParseNumber(text, '.') || ParseNumber(text, ',');
}

bool IsNan(std::string_view text) {
  return !text.empty() && !IsDigit(text.back()) && HasWord("nan -nan", Fold(text));
}

bool IsMissing(std::string_view text) {
  if (text.empty()) return true;
  return !IsDigit(text.back()) &&
         (IsNan(text) || HasWord("na n/a #n/a <na> null none - \\n", Fold(text)));
}

std::optional<double> ParseDegrees(std::string_view text, std::string_view hemispheres) {
  const std::string folded = Fold(text);
  const bool lettered = folded.find_first_of("nsew") != std::string::npos;
  if (lettered ? folded.find_first_of(hemispheres) == std::string::npos ||
                     folded.find_first_of("+-") != std::string::npos
               : folded.find("°") == std::string::npos) {
    return {};
  }
  // A space between digits is kept, and refused: "50 46 N" is not 5046.
  std::string packed;
  for (std::size_t i = 0; i < folded.size(); ++i) {
    const bool between_digits = i > 0 && IsDigit(folded[i - 1]) && IsDigit(folded[i + 1]);
    if (folded[i] != ' ' || between_digits) packed += folded[i] == ',' ? '.' : folded[i];
  }
  try {
    GeographicLib::DMS::flag hemisphere{};
    const double degrees = GeographicLib::DMS::Decode(packed, hemisphere);
    return std::isfinite(degrees) ? std::optional(degrees) : std::nullopt;
  } catch (const GeographicLib::GeographicErr&) {
    return {};
  }
}

void AppendNumber(std::string& text, double value, std::optional<int> digits) {
  if (digits && AppendRounded(text, value, *digits)) return;
  std::array<char, 48> buffer;
  char* const first = buffer.data();
  char* const last = first + buffer.size();
  value += 0.0;  // No "-0".
  const bool ordinary = std::abs(value) >= 1e-4 && std::abs(value) < 1e20;
  const auto format = !digits && ordinary ? std::chars_format::fixed : std::chars_format::general;
  text.append(first, digits ? std::to_chars(first, last, value, format, *digits).ptr
                            : std::to_chars(first, last, value, format).ptr);
}

}  // namespace hindsight::formats
