#include "client/formats/wire/base_station_reports.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/ascii.h"
#include "client/formats/date_time.h"
#include "client/formats/error.h"
#include "client/formats/number.h"
#include "client/formats/text.h"
#include "client/formats/units.h"
#include "client/formats/wire/message_time.h"

namespace hindsight::formats {
namespace {

// The places of the fields that are used. A time of day follows each date.
enum SbsField {
  kSbsAddress = 4,
  kSbsDateSent = 6,
  kSbsDateLogged = 8,
  kSbsAltitude = 11,
  kSbsSpeed,
  kSbsCourse,
  kSbsLat,
  kSbsLon,
  kSbsClimb,
  kSbsFewestFields = 18,
};

using SbsFields = std::vector<std::string_view>;

constexpr double kMaxVelocityAge = 2;  // In seconds. Velocities are sent twice a second.
constexpr std::size_t kMaxWaitingVelocities = 50'000;

bool IsTransmission(const SbsFields& fields) { return fields[0] == "MSG" || fields[0] == "MLAT"; }

std::optional<double> SbsNumber(const SbsFields& fields, SbsField field, double most) {
  std::string_view text = Trim(fields[field]);
  // Marks a height that is from satellites, and not from pressure.
  if (text.ends_with('H')) text.remove_suffix(1);
  if (text.empty()) return {};
  const std::optional<double> value = ParseNumber(text, '.');
  if (!value || std::abs(*value) > most) throw Unusable(Quoted(text) + " is not a number in range");
  return value;
}

std::optional<double> SbsTime(const SbsFields& fields) {
  for (const int date : {kSbsDateSent, kSbsDateLogged}) {
    if (fields[date].empty() && fields[date + 1].empty()) continue;
    const std::string text = std::string(fields[date]) + " " + std::string(fields[date + 1]);
    const std::optional<DateTime> time = ParseDateTime(text, DateOrder::kYearFirst);
    if (!time || !time->day || fields[date + 1].empty())
      throw Unusable(Quoted(text) + " is not a time");
    return time->seconds;
  }
  return {};
}

// A tilde marks an address that ICAO did not give out.
std::string SbsAddress(const SbsFields& fields) {
  const std::string_view digits =
      fields[kSbsAddress].substr(fields[kSbsAddress].starts_with('~') ? 1 : 0);
  if (digits.empty() || digits.size() > 6 || !std::ranges::all_of(digits, absl::ascii_isxdigit)) {
    throw Unusable(Quoted(fields[kSbsAddress]) + " is not an address");
  }
  return absl::AsciiStrToUpper(std::string(fields[kSbsAddress]));
}

std::vector<double> SbsVelocity(const SbsFields& fields) {
  const std::optional<double> speed = SbsNumber(fields, kSbsSpeed, 1e4);
  const std::optional<double> course = SbsNumber(fields, kSbsCourse, 360);
  const std::optional<double> climb = SbsNumber(fields, kSbsClimb, 1e5);
  if (!speed || *speed < 0 || !course) return {};
  std::vector<double> velocity = EastAndNorth(*speed * kKnot, *course);
  if (climb) velocity.push_back(*climb * kFoot / 60);
  return velocity;
}

}  // namespace

bool LooksLikeBaseStation(std::string_view line) {
  const SbsFields fields = SplitAt(line, ',');
  return IsTransmission(fields) && fields.size() >= kSbsFewestFields && fields[1].size() == 1 &&
         IsDigit(fields[1][0]);
}

BaseStationReports::BaseStationReports(LineReader lines, const ReadOptions& options)
    : MessageLines(std::move(lines), options, "BaseStation",
                   "log them with their dates and times") {
  if (options.date_order)
    options.warn("--date-order has no effect: BaseStation has the year first");
}

bool BaseStationReports::Decode(std::string_view line, Report& report) {
  const SbsFields fields = SplitAt(line, ',');
  if (HasWord("SEL ID AIR STA CLK", fields[0])) return false;
  if (!IsTransmission(fields)) throw Unusable("this is not a BaseStation message");
  if (fields.size() < kSbsFewestFields) throw Unusable("the message is cut short");
  const std::optional<double> lat = SbsNumber(fields, kSbsLat, 90);
  const std::optional<double> lon = SbsNumber(fields, kSbsLon, 180);
  if (lat.has_value() != lon.has_value()) throw Unusable("half of the position is missing");
  const bool placed = lat && (*lat != 0 || *lon != 0);
  std::vector<double> velocity = SbsVelocity(fields);
  if (!placed && velocity.empty()) return false;

  const std::string address = SbsAddress(fields);
  const std::optional<double> time = SbsTime(fields);
  const double now = time ? *time : options().clock ? options().clock() : 0;
  if (!placed) {
    // Aircraft that give no position would otherwise stay for ever.
    if (velocities_.size() == kMaxWaitingVelocities) velocities_.clear();
    velocities_[address] = {now, std::move(velocity)};
    return false;
  }

  Detection& detection = report.detection.emplace();
  detection.values = {*lat, *lon};
  if (const auto altitude = SbsNumber(fields, kSbsAltitude, 1e6))
    detection.values.push_back(*altitude * kFoot);
  if (address != "000000") detection.identity = address;
  const auto waiting = velocities_.extract(address);
  if (velocity.empty() && waiting && std::abs(now - waiting.mapped().time) <= kMaxVelocityAge) {
    velocity = waiting.mapped().values;
  }
  velocity.resize(std::min(velocity.size(), detection.values.size()));
  detection.velocity = std::move(velocity);
  // Multilateration is far less exact than what an aircraft reports itself.
  report.scan.sensor = fields[0] == "MLAT" ? "mlat" : "adsb";
  if (time) {
    report.scan.time = *time;
    report.scan.time_label = DateTimeLabel(*time);
  }
  return true;
}

}  // namespace hindsight::formats
