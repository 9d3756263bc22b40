// The numbers that the tabular and map formats give for each point of a track.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "hindsight/result.h"

namespace hindsight::formats {

// Significant digits. Positions keep millimetres on the earth, whatever their origin.
inline constexpr int kPositionDigits = 12;
inline constexpr int kEstimateDigits = 6;

struct PointField {
  std::string name;
  std::function<std::optional<double>(const TrackPoint&)> value;
};

std::vector<std::string> PositionNames(const Result& result);

// Velocity and uncertainty, as far as the result's frame and motion have them.
std::vector<PointField> EstimateFields(const Result& result);

// As the source wrote it or, failing that, as a number.
std::string TimeText(double time, std::string label);
std::string TimeText(const TrackPoint& point);

}  // namespace hindsight::formats
