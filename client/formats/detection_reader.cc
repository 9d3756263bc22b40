#include "client/formats/detection_reader.h"

#include <utility>

#include "client/formats/table_reports.h"

namespace hindsight::formats {

DetectionReader::DetectionReader(LineReader lines, const ReadOptions& options)
    : source_(std::make_unique<TableReports>(std::move(lines), options)),
      shape_(source_->Shape()) {}

bool DetectionReader::Next(Report& report) {
  if (source_->Next(report)) return true;
  WarnOfSkipped();
  return false;
}

void DetectionReader::WarnOfSkipped() {
  if (!std::exchange(warned_, true)) source_->WarnOfSkipped();
}

}  // namespace hindsight::formats
