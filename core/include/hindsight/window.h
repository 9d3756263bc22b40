// The input of the smoother: scans of anonymous detections.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/inlined_vector.h"

namespace hindsight {

using Coordinates = absl::InlinedVector<double, 4>;

// The terms in which positions are given, and in which tracks come back.
enum class Frame {
  kCartesian,  // x, y[, z] in any one unit of length; +y is north.
  kGeodetic,   // Latitude and longitude in WGS 84 degrees[, altitude in metres].
  kImage,      // A box: left, top, width, height, in pixels.
};

// What the values of a scan's detections are.
enum class Measurement {
  kPosition,  // A position in the window's frame.
  kPolar,     // Range, azimuth in degrees clockwise from north[, elevation in degrees].
  kBearing,   // Azimuth[, elevation], likewise, with no range.
};

inline constexpr std::size_t kMaxLabelBytes = 256;  // Of a class or an identity.
inline constexpr std::size_t kMaxEmbeddingLength = 2048;

struct Detection {
  // How results refer to this detection. Give a distinct id of 0 or more to every detection of a
  // window, or to none: they are then numbered from 0 in the order given.
  std::optional<std::int64_t> id;

  // See Frame and Measurement. In a 3-D window some detections may lack the third value. With a
  // custom motion model there is one value for each row of H.
  Coordinates values;

  // The rate at which the distance from the sensor grows (Doppler), in length per unit of time.
  // Not for boxes or bearings.
  std::optional<double> range_rate;

  // The detector's own score, such as a probability or a logit. Higher means more likely real.
  std::optional<double> score;

  // The row-major covariance of `values`, in their units (geodetic: east, north, up, in square
  // metres). It replaces the sensor's noise. May be empty.
  std::vector<double> covariance;

  // The velocity that the object or the sensor reported: along x, y[, z], or east, north[, up] in
  // metres per unit of time. May be empty. Not for boxes or bearings.
  std::vector<double> velocity;

  // Polar without elevation only: the object's height, as z or as an altitude in metres. The range
  // is then a slant range.
  std::optional<double> altitude;

  // The rest is evidence about which detections belong together. Each may be empty, and wrong.
  std::string class_label;       // Such as "car". UTF-8.
  std::string identity;          // Such as an MMSI or an ICAO address. UTF-8.
  std::vector<double> size;      // Length[, width[, height]]. Not for boxes.
  std::vector<float> embedding;  // Appearance. All of a window's have one length.
};

// Everything that one sensor reported at one time. An empty scan says that it looked and saw
// nothing. Scans with the same time and sensor are joined.
struct Scan {
  // In any one unit; every rate and speed is then per that unit.
  double time = 0;

  // The time as the source wrote it, copied to track points. May be empty.
  std::string time_label;

  // Names the sensor, for Model::sensors. May be empty.
  std::string sensor;

  Measurement measurement = Measurement::kPosition;

  // Where the sensor was, in the window's frame. Empty means the origin, which polar scans of a
  // geodetic window cannot use.
  Coordinates sensor_position;

  // How the sensor moved (east, north[, up]); only range rates need it. Empty means that it is
  // taken from the sensor's successive positions.
  Coordinates sensor_velocity;

  std::vector<Detection> detections;
};

struct Window {
  Frame frame = Frame::kCartesian;

  // In any order.
  std::vector<Scan> scans;
};

std::int64_t CountDetections(const Window& window);

}  // namespace hindsight
