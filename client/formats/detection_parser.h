// The detection in a table's current row.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "client/formats/attribute_reader.h"
#include "client/formats/placeholders.h"
#include "client/formats/table.h"
#include "client/formats/value_reader.h"
#include "hindsight/window.h"

namespace hindsight::formats {

class DetectionParser {
 public:
  DetectionParser(Table& table, ValueReader& values);

  // For a piece of the table, with what `whole` has settled so far.
  DetectionParser(Table& piece, ValueReader& values, const DetectionParser& whole);

  // Returns what the row measures, and leaves `detection` unset if it is an empty scan. The id is
  // not set. `placeholders` may be null, and positions are then left to be checked.
  Measurement Read(Placeholders* placeholders, std::optional<Detection>& detection);

 private:
  Coordinates ReadValues(Placeholders* placeholders, Measurement& measurement);
  bool MeasuresRange(const std::string& sensor);
  std::vector<double> Covariance(Measurement measurement, int size);

  Table& table_;
  ValueReader& values_;
  AttributeReader attributes_;
  std::map<std::string, bool> measures_range_;  // By sensor.
  bool has_covariance_ = false;
};

// The first of the roles that say where the sensor is.
Role SensorPlaceRole(const Columns& columns);

}  // namespace hindsight::formats
