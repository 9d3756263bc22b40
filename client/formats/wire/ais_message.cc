#include "client/formats/wire/ais_message.h"

#include <cmath>
#include <string>

#include "absl/strings/str_cat.h"
#include "client/formats/error.h"
#include "client/formats/units.h"
#include "client/formats/wire/bits.h"

namespace hindsight::formats {
namespace {

constexpr std::size_t kBitsPerCharacter = 6;
constexpr double kAisUnitsPerDegree = 600'000;
constexpr int kAisNoSpeed = 1023;   // In tenths of a knot.
constexpr int kAisNoCourse = 3600;  // In tenths of a degree.

std::string Unarmour(std::string_view payload) {
  std::string bytes;
  unsigned pending = 0;
  std::size_t count = 0;
  for (const char c : payload) {
    if (c < '0' || c > 'w' || (c > 'W' && c < '`')) throw Unusable("the payload is not AIS");
    pending = pending << kBitsPerCharacter | (c - (c > 'W' ? '8' : '0'));
    count += kBitsPerCharacter;
    if (count >= 8) bytes += static_cast<char>(pending >> (count -= 8));
  }
  return bytes + static_cast<char>(pending << (8 - count));
}

}  // namespace

std::optional<Detection> DecodeAisPosition(std::string_view payload) {
  if (payload.empty()) throw Unusable("the payload is empty");
  const std::string bits = Unarmour(payload);
  const int type = UnsignedAt(bits, 0, 6);
  const bool class_a = type >= 1 && type <= 3;
  if (!class_a && type != 18 && type != 19) return {};
  if (payload.size() * kBitsPerCharacter < (type == 19 ? 312 : 168)) {
    throw Unusable("the payload is too short");
  }

  // From the speed to the course, the two classes have the same fields.
  const std::size_t start = class_a ? 50 : 46;
  const int speed = UnsignedAt(bits, start, 10);
  const double lon = SignedAt(bits, start + 11, 28) / kAisUnitsPerDegree;
  const double lat = SignedAt(bits, start + 39, 27) / kAisUnitsPerDegree;
  const int course = UnsignedAt(bits, start + 66, 12);

  Detection detection;
  // The standard's 91, 181, and the 0, 0 of a receiver that has no fix.
  if (std::abs(lat) > 90 || std::abs(lon) > 180 || (lat == 0 && lon == 0)) return detection;
  detection.values = {lat, lon};
  if (const std::uint32_t mmsi = UnsignedAt(bits, 8, 30); mmsi != 0) {
    detection.identity = absl::StrCat(mmsi);
  }
  if (speed == 0 || (speed != kAisNoSpeed && course < kAisNoCourse)) {
    detection.velocity = EastAndNorth(speed / 10.0 * kKnot, course / 10.0);
  }
  return detection;
}

}  // namespace hindsight::formats
