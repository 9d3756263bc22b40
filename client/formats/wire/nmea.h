// Lines of NMEA 0183, and the times that loggers put around them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "client/formats/read_options.h"

namespace hindsight::formats {

struct NmeaLine {
  // Of the sentence, such as "AIVDM", "1", "1" and so on. They point into the line.
  std::vector<std::string_view> fields;

  // In seconds since 1970: from a tag block, from before or after the sentence, or from a $PGHP,
  // RMC or ZDA sentence itself. Without a date, since midnight.
  std::optional<double> time;
  bool has_date = true;

  // The last three letters of the first field, such as "VDM".
  std::string_view Type() const;
};

// Throws Unusable, without a line number, unless there is a sentence and each checksum is right.
NmeaLine ParseNmeaLine(std::string_view line, std::optional<DateOrder> order);

// Whether the line holds the start of a sentence and a checksum, right or wrong.
bool LooksLikeNmea(std::string_view line);

}  // namespace hindsight::formats
