// The reports in a table's rows.
#pragma once

#include <cstdint>
#include <vector>

#include "client/formats/detection_parser.h"
#include "client/formats/frame_clock.h"
#include "client/formats/parse_ahead.h"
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
  void AppendRestOfScan(std::vector<Detection>& detections) override;
  void WarnOfSkipped() const override { unusable_.Warn(); }

 private:
  void ConfirmRecordings();
  void ReadRow(Report& report);

  Table table_;
  FrameClock frames_;  // Before the readers below, as it may change the columns.
  ValueReader values_;
  TimeReader times_;
  DetectionParser parser_;
  ParseAhead ahead_;
  Placeholders placeholders_;
  Skipped unusable_;
  std::int64_t rows_ = 0;
};

}  // namespace hindsight::formats
