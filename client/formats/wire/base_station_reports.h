// Aircraft's positions from BaseStation (SBS) lines, which ADS-B receivers serve on port 30003.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "client/formats/wire/message_lines.h"

namespace hindsight::formats {

bool LooksLikeBaseStation(std::string_view line);

// An airborne velocity comes in a message of its own, and joins the aircraft's next position.
class BaseStationReports : public MessageLines {
 public:
  BaseStationReports(LineReader lines, const ReadOptions& options);

  InputShape Shape() const override { return {.frame = Frame::kGeodetic, .dimensions = 3}; }

 private:
  struct Velocity {
    double time = 0;
    std::vector<double> values;
  };

  bool Decode(std::string_view line, Report& report) override;

  std::map<std::string, Velocity> velocities_;  // By address.
};

}  // namespace hindsight::formats
