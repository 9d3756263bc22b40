// Target reports from ASTERIX.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>

#include "client/formats/report_source.h"
#include "client/formats/skipped.h"
#include "client/formats/wire/asterix_blocks.h"
#include "client/formats/wire/asterix_plot.h"

namespace hindsight::formats {

// A radar gives its site only once in a turn of its antenna, so its first plots wait for that. The
// frame is geodetic if most of the first plots can be put on the earth. Otherwise each sensor is at
// the origin of a recording of its own.
class AsterixReports : public ReportSource {
 public:
  AsterixReports(ByteSource bytes, const ReadOptions& options);

  InputShape Shape() const override { return shape_; }
  bool Next(Report& report) override;
  void WarnOfSkipped() const override;

 private:
  struct Waiting {
    AsterixPlot plot;  // With its time counted on through midnight.
    std::int64_t number = 0;
  };

  bool ReadBlock();
  void AddPlot(AsterixPlot plot);
  bool IsRepeat(const AsterixRecord& record);
  bool ReadAhead();
  bool IsOnEarth(const AsterixPlot& plot) const;
  void ChooseShape();
  bool Place(AsterixPlot& plot, Report& report) const;

  ReadOptions options_;
  AsterixBlocks blocks_;
  InputShape shape_;
  std::deque<Waiting> waiting_;
  std::map<std::string, Coordinates> sites_;
  std::set<std::string> awaited_;  // The sensors whose sites have been waited for.
  std::set<std::string> heard_;
  std::deque<std::string> recent_;
  std::optional<double> last_time_;
  bool has_date_ = false;
  bool ended_ = false;
  std::int64_t reports_ = 0;
  Skipped repeats_;
  Skipped unplaced_;
};

}  // namespace hindsight::formats
