// What a column can mean, and the names by which it is known.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "client/formats/units.h"

namespace hindsight::formats {

// The values of one position or vector are consecutive.
// clang-format off
enum class Role {
  kTime, kDate, kSensor,
  kX, kY, kZ,
  kLat, kLon, kAlt,
  kRange, kAzimuth, kElevation, kRangeRate,
  kLeft, kTop, kWidth, kHeight, kRight, kBottom,
  kScore,
  kSensorX, kSensorY, kSensorZ,
  kSensorLat, kSensorLon, kSensorAlt,
  kSensorVx, kSensorVy, kSensorVz,
  kSigma, kSigmaX, kSigmaY, kSigmaZ,
  kSigmaRange, kSigmaAzimuth, kSigmaElevation,
  kCovXx, kCovYy, kCovZz, kCovXy, kCovXz, kCovYz,
  kFrame, kCentreX, kCentreY,
  kVx, kVy, kVz, kSpeed, kCourse,
  kSizeLength, kSizeWidth, kSizeHeight,
  kLatLon, kLonLat,
  kClass, kIdentity, kEmbedding, kRecording,
  kTrack, kDetection, kOtherDetections,
};
// clang-format on
inline constexpr int kRoleCount = static_cast<int>(Role::kOtherDetections) + 1;

inline Role operator+(Role role, int steps) {
  return static_cast<Role>(static_cast<int>(role) + steps);
}

// As --column takes it.
std::string NameOf(Role role);
Quantity QuantityOf(Role role);

// What a column's name says.
struct Heading {
  Role role = Role::kTime;
  int rank = 0;  // Among the names of the role. The lowest is the surest.
  Unit unit;
  bool unknown_unit = false;
};

// Letter case, spaces and punctuation do not count, and a unit may follow the name.
std::optional<Heading> ReadHeading(std::string_view name);

// In lower case, split at punctuation and at the humps of camelCase.
std::vector<std::string> WordsOf(std::string_view name);

// The unit at the end of any name.
Unit UnitAtEnd(std::string_view name, Quantity quantity);

}  // namespace hindsight::formats
