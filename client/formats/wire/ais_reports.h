// Ships' positions from AIS sentences.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "client/formats/wire/message_lines.h"
#include "client/formats/wire/nmea.h"

namespace hindsight::formats {

class AisReports : public MessageLines {
 public:
  AisReports(LineReader lines, const ReadOptions& options);

  InputShape Shape() const override { return {.frame = Frame::kGeodetic}; }
  void WarnOfSkipped() const override;

 private:
  // The first sentences of a message that has several.
  struct Parts {
    std::string payload;
    int count = 0;
    std::int64_t line = 0;
  };

  bool Decode(std::string_view text, Report& report) override;
  bool MayUseClock() override;
  std::optional<std::string> Assemble(const NmeaLine& line);

  std::map<std::string, Parts> parts_;  // By talker, number of parts, sequence and channel.
  std::optional<double> time_;          // The last that a line gave.
  std::int64_t time_line_ = 0;
  bool has_date_ = true;
  std::optional<bool> may_use_clock_;
  Skipped unavailable_;
  Skipped incomplete_;
};

}  // namespace hindsight::formats
