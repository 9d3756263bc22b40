#include "client/formats/detection_reader.h"

#include <utility>

#include "client/formats/table_reports.h"
#include "client/formats/wire/ais_reports.h"
#include "client/formats/wire/asterix_reports.h"
#include "client/formats/wire/base_station_reports.h"

namespace hindsight::formats {
namespace {

enum class TextFormat { kTable, kNmea, kBaseStation };

// The first line that is plainly of one format decides, as a stream may be joined in mid-line.
TextFormat FindTextFormat(LineReader& lines, const ReadOptions& options) {
  TextFormat format = TextFormat::kTable;
  if (!options.header.empty()) return format;
  lines.set_tolerant(true);
  lines.Mark();
  std::size_t bytes = 0;
  for (std::string line; format == TextFormat::kTable && lines.number() < kMaxTitleLines &&
                         bytes < kMaxLineBytes && lines.Next(line);) {
    bytes += line.size();
    if (LooksLikeNmea(line)) {
      format = TextFormat::kNmea;
    } else if (LooksLikeBaseStation(line)) {
      format = TextFormat::kBaseStation;
    } else if (StartsTable(line, lines.number(), options)) {
      break;
    }
  }
  lines.Rewind();
  lines.set_tolerant(false);
  return format;
}

std::unique_ptr<ReportSource> OpenSource(LineReader lines, const ReadOptions& options) {
  if (lines.is_asterix())
    return std::make_unique<AsterixReports>(std::move(lines).TakeBytes(), options);
  if (!options.sites.empty()) options.warn("--site has no effect: this is not ASTERIX");
  switch (FindTextFormat(lines, options)) {
    case TextFormat::kNmea:
      return std::make_unique<AisReports>(std::move(lines), options);
    case TextFormat::kBaseStation:
      return std::make_unique<BaseStationReports>(std::move(lines), options);
    case TextFormat::kTable:
      break;
  }
  return std::make_unique<TableReports>(std::move(lines), options);
}

}  // namespace

DetectionReader::DetectionReader(LineReader lines, const ReadOptions& options)
    : source_(OpenSource(std::move(lines), options)), shape_(source_->Shape()) {}

bool DetectionReader::Next(Report& report) {
  if (source_->Next(report)) return true;
  WarnOfSkipped();
  return false;
}

void DetectionReader::WarnOfSkipped() {
  if (!std::exchange(warned_, true)) source_->WarnOfSkipped();
}

}  // namespace hindsight::formats
