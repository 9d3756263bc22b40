// The reports in a table's rows.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "client/formats/attribute_reader.h"
#include "client/formats/frame_clock.h"
#include "client/formats/placeholders.h"
#include "client/formats/report_source.h"
#include "client/formats/skipped.h"
#include "client/formats/table.h"
#include "client/formats/time_reader.h"
#include "client/formats/value_reader.h"

namespace hindsight::formats {

class TableReports : public ReportSource {
 public:
  TableReports(LineReader lines, const ReadOptions& options);

  InputShape Shape() const override;
  bool Next(Report& report) override;
  void WarnOfSkipped() const override { unusable_.Warn(); }

 private:
  void ConfirmRecordings();
  void ReadRow(Report& report);
  Coordinates ReadValues(Scan& scan);
  bool MeasuresRange(const std::string& sensor);
  std::vector<double> Covariance(Measurement measurement, int size);

  Table table_;
  FrameClock frames_;  // Before the readers below, as it may change the columns.
  ValueReader values_;
  TimeReader times_;
  AttributeReader attributes_;
  Placeholders placeholders_;
  Skipped unusable_;
  std::map<std::string, bool> measures_range_;  // By sensor.
  bool has_covariance_ = false;
  std::int64_t rows_ = 0;
};

}  // namespace hindsight::formats
