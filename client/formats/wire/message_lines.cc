#include "client/formats/wire/message_lines.h"

#include <utility>

#include "client/formats/error.h"
#include "client/formats/text.h"
#include "client/formats/wire/message_time.h"

namespace hindsight::formats {

MessageLines::MessageLines(LineReader lines, const ReadOptions& options, std::string name,
                           std::string times)
    : lines_(std::move(lines)),
      options_(options),
      name_(std::move(name)),
      times_(std::move(times)),
      damaged_("damaged message", options),
      untimed_("position", options, " with no time") {
  lines_.set_tolerant(true);
  WarnOfTableOptions(options, name_);
}

std::string MessageLines::Here() const { return absl::StrCat("line ", lines_.number()); }

bool MessageLines::Next(Report& report) {
  while (lines_.Next(line_)) {
    const std::string_view line = Trim(line_);
    if (line.empty() || line.starts_with('#')) continue;
    report = {.line = lines_.number()};
    try {
      if (!Decode(line, report) || !HasTime(report.scan)) continue;
      report.detection->id = reports_++;
      return true;
    } catch (const Unusable& fault) {
      damaged_.AddFault(absl::StrCat(Here(), ": ", fault.what()));
    } catch (const Error& error) {
      Fail(Here(), ": ", error.what());
    }
  }
  if (reports_ > 0) return false;
  if (untimed_.count() > 0) {
    Fail("these ", name_, " messages have no times; ", times_,
         ", or pipe a live stream in to use the clock");
  }
  damaged_.RefuseIfMostOf(lines_.number());
  options_.warn(absl::StrCat("there are ", name_, " messages, but no positions"));
  return false;
}

bool MessageLines::HasTime(Scan& scan) {
  if (!scan.time_label.empty()) return true;
  if (!options_.clock || !(used_clock_ || MayUseClock())) {
    untimed_.Add(Here());
    return false;
  }
  if (!std::exchange(used_clock_, true)) {
    options_.warn("messages have no times, so each is given the time at which it is read");
  }
  scan.time = options_.clock();
  scan.time_label = DateTimeLabel(scan.time);
  return true;
}

void MessageLines::WarnOfSkipped() const {
  damaged_.Warn();
  untimed_.Warn();
}

}  // namespace hindsight::formats
