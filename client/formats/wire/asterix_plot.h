// What ASTERIX records say of targets and of sensors.
#pragma once

#include <optional>
#include <string>

#include "client/formats/wire/asterix_records.h"
#include "hindsight/window.h"

namespace hindsight::formats {

// A target report. It has at least one of the three forms of position, and lengths in metres.
struct AsterixPlot {
  std::string sensor;
  double time = 0;  // Since midnight.

  Coordinates geodetic;
  Coordinates polar;
  Coordinates local;  // East and north of the sensor.

  // The identity, velocity, size and altitude.
  Detection attributes;
};

// The SAC and the SIC, such as "25/201".
std::string SensorOf(const AsterixRecord& record);

// Unset unless the record gives a target's measured position. Throws Unusable if it is damaged.
std::optional<AsterixPlot> DecodePlot(const AsterixRecord& record);

// The sensor's latitude, longitude and height, if the record gives them.
Coordinates DecodeSite(const AsterixRecord& record);

}  // namespace hindsight::formats
