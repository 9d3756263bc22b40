// What the readers of line-by-line messages share.
#pragma once

#include <cstdint>
#include <string>

#include "client/formats/line_reader.h"
#include "client/formats/report_source.h"
#include "client/formats/skipped.h"

namespace hindsight::formats {

// Numbers the reports, and skips and counts the lines that are damaged or have no time.
class MessageLines : public ReportSource {
 public:
  bool Next(Report& report) final;
  void WarnOfSkipped() const override;

 protected:
  // `name` is the format's, and `times` says where its times can be.
  MessageLines(LineReader lines, const ReadOptions& options, std::string name, std::string times);

  // False if the line gives no position, and otherwise sets the detection and any time, with its
  // label. Throws Unusable, without a line number, if the line is damaged.
  virtual bool Decode(std::string_view line, Report& report) = 0;

  // Whether a report without a time can take the clock's, in live input.
  virtual bool MayUseClock() { return true; }

  const LineReader& lines() const { return lines_; }
  const ReadOptions& options() const { return options_; }
  std::string Here() const;

 private:
  bool HasTime(Scan& scan);

  LineReader lines_;
  ReadOptions options_;
  std::string name_;
  std::string times_;
  Skipped damaged_;
  Skipped untimed_;
  std::string line_;
  std::int64_t reports_ = 0;
  bool used_clock_ = false;
};

}  // namespace hindsight::formats
