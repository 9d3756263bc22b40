#include "client/formats/wire/ais_reports.h"

#include <algorithm>
#include <utility>

#include "client/formats/error.h"
#include "client/formats/text.h"
#include "client/formats/wire/ais_message.h"
#include "client/formats/wire/message_time.h"

namespace hindsight::formats {
namespace {

constexpr std::size_t kMaxPartialMessages = 256;
constexpr std::size_t kMaxPayloadCharacters = 256;

// Sequence numbers come round again, so a part this many lines after the last is of another
// message.
constexpr std::int64_t kMaxLinesBetweenParts = 100;

// A time serves the sentences after it that have none, but not for ever.
constexpr std::int64_t kMaxLinesAfterTime = 1000;

int PartNumber(std::string_view field) {
  if (field.size() != 1 || field[0] < '1' || field[0] > '9')
    throw Unusable("the parts are not numbered");
  return field[0] - '0';
}

bool GivesTime(std::string_view text, std::optional<DateOrder> order) {
  try {
    return LooksLikeNmea(text) && ParseNmeaLine(text, order).time;
  } catch (const Unusable&) {
    return false;
  }
}

}  // namespace

AisReports::AisReports(LineReader lines, const ReadOptions& options)
    : MessageLines(std::move(lines), options, "AIS",
                   "log each with a tag block such as \\c:SECONDS*hh\\ or a time before it"),
      unavailable_("report", options, " whose position is not available"),
      incomplete_("message", options, " with a part missing") {}

bool AisReports::Decode(std::string_view text, Report& report) {
  const NmeaLine line = ParseNmeaLine(text, options().date_order);
  if (line.time) {
    time_line_ = lines().number();
    has_date_ = line.has_date || (time_ && has_date_);
    time_ = line.has_date ? *line.time : OnNearestDay(*line.time, time_.value_or(*line.time));
  }
  if (line.Type() != "VDM" && line.Type() != "VDO") return false;
  const std::optional<std::string> payload = Assemble(line);
  if (!payload) return false;
  report.detection = DecodeAisPosition(*payload);
  if (!report.detection) return false;
  if (report.detection->values.empty()) {
    unavailable_.Add(Here());
    return false;
  }
  report.scan.sensor = "ais";
  if (time_ && lines().number() - time_line_ <= kMaxLinesAfterTime) {
    report.scan.time = *time_;
    report.scan.time_label = has_date_ ? DateTimeLabel(*time_) : TimeOfDayLabel(*time_);
  }
  return true;
}

// A log that is piped in may have its first time after its first position.
bool AisReports::MayUseClock() {
  if (!may_use_clock_) {
    may_use_clock_ = std::ranges::none_of(
        SplitAt(lines().Buffered(), '\n'),
        [&](std::string_view text) { return GivesTime(Trim(text), options().date_order); });
  }
  return *may_use_clock_;
}

std::optional<std::string> AisReports::Assemble(const NmeaLine& line) {
  const std::vector<std::string_view>& fields = line.fields;
  if (fields.size() < 7) throw Unusable("the sentence has too few fields");
  const int total = PartNumber(fields[1]);
  const int number = PartNumber(fields[2]);
  if (number > total) throw Unusable("the parts are not numbered");
  if (fields[5].size() > kMaxPayloadCharacters) throw Unusable("the payload is too long");
  if (total == 1) return std::string(fields[5]);

  std::string key;
  for (const int i : {0, 1, 3, 4}) (key += fields[i].substr(0, 8)) += ',';
  if (parts_.size() == kMaxPartialMessages && !parts_.contains(key)) {
    parts_.erase(std::ranges::min_element(parts_, {}, [](auto& each) { return each.second.line; }));
  }
  Parts& parts = parts_[key];
  const bool follows = number == parts.count + 1 &&
                       (number == 1 || lines().number() - parts.line <= kMaxLinesBetweenParts);
  if (!follows) {
    if (options().strict) throw Unusable("a part of a message is missing");
    incomplete_.Add(Here());
    parts = {};
    if (number != 1) return {};
  }
  parts.payload += fields[5];
  parts.count = number;
  parts.line = lines().number();
  if (number < total) return {};
  return std::exchange(parts, {}).payload;
}

void AisReports::WarnOfSkipped() const {
  MessageLines::WarnOfSkipped();
  incomplete_.Warn();
  unavailable_.Warn();
}

}  // namespace hindsight::formats
