#include "client/formats/wire/asterix_reports.h"

#include <GeographicLib/LocalCartesian.hpp>
#include <algorithm>
#include <cmath>
#include <utility>

#include "client/formats/date_time.h"
#include "client/formats/error.h"
#include "client/formats/text.h"
#include "client/formats/wire/message_time.h"

namespace hindsight::formats {
namespace {

// The wait for a site: two turns of a slow antenna, in seconds, or this many plots.
constexpr double kLongestWait = 30;
constexpr std::size_t kMaxWaitingPlots = 100'000;

// Sensors often send everything twice, on two networks.
constexpr std::size_t kRecordsSearchedForRepeat = 128;

}  // namespace

AsterixReports::AsterixReports(ByteSource bytes, const ReadOptions& options)
    : options_(options),
      blocks_(std::move(bytes), options),
      repeats_("repeated record", options),
      unplaced_("plot", options, " that cannot be put beside the others") {
  WarnOfTableOptions(options, "ASTERIX");
  if (options.date_order) options.warn("--date-order has no effect: ASTERIX has no dates");
  if (!options.encoding.empty()) options.warn("--encoding has no effect: ASTERIX is not text");
  for (const auto& [sensor, site] : options.sites) sites_[sensor].assign(site.begin(), site.end());
  ChooseShape();
}

bool AsterixReports::ReadBlock() {
  std::vector<AsterixRecord> records;
  ended_ = ended_ || !blocks_.Next(records);
  if (ended_) return false;
  for (const AsterixRecord& record : records) {
    try {
      if (Coordinates site = DecodeSite(record); !site.empty()) {
        const std::string sensor = SensorOf(record);
        if (!options_.sites.contains(sensor)) sites_[sensor] = std::move(site);
      }
      std::optional<AsterixPlot> plot = DecodePlot(record);
      if (plot && !IsRepeat(record)) AddPlot(*std::move(plot));
    } catch (const Unusable& fault) {
      blocks_.AddFault(fault.what());
    }
  }
  return true;
}

bool AsterixReports::IsRepeat(const AsterixRecord& record) {
  if (std::ranges::find(recent_, record.bytes) != recent_.end()) {
    repeats_.Add(blocks_.Here());
    return true;
  }
  if (recent_.size() == kRecordsSearchedForRepeat) recent_.pop_back();
  recent_.emplace_front(record.bytes);
  return false;
}

// Only a capture has a date.
void AsterixReports::AddPlot(AsterixPlot plot) {
  const std::optional<double> captured = blocks_.capture_time();
  const bool dated = captured && IsCredibleDate(*captured);
  if (!last_time_) {
    has_date_ = dated;
    last_time_ = dated ? *captured : plot.time;
  }
  plot.time = OnNearestDay(plot.time, *last_time_);
  last_time_ = plot.time;
  heard_.insert(plot.sensor);
  waiting_.push_back({std::move(plot), blocks_.number()});
}

// Reads another block, unless the first plot has waited long enough.
bool AsterixReports::ReadAhead() {
  const bool waited =
      !waiting_.empty() && waiting_.back().plot.time - waiting_.front().plot.time >= kLongestWait;
  return !waited && waiting_.size() < kMaxWaitingPlots && ReadBlock();
}

bool AsterixReports::IsOnEarth(const AsterixPlot& plot) const {
  return !plot.geodetic.empty() || sites_.contains(plot.sensor);
}

void AsterixReports::ChooseShape() {
  // Live input is not held up once its first plot can be placed.
  const auto settled = [&] {
    return options_.clock && !waiting_.empty() && IsOnEarth(waiting_[0].plot);
  };
  while (!settled() && ReadAhead()) continue;
  std::size_t on_earth = 0;
  bool needs_earth = false;
  for (const Waiting& each : waiting_) {
    on_earth += IsOnEarth(each.plot) ? 1 : 0;
    needs_earth |= each.plot.polar.empty() && each.plot.local.empty();
  }
  const bool geodetic = needs_earth || settled() || 2 * on_earth > waiting_.size();
  shape_ = {.frame = geodetic ? Frame::kGeodetic : Frame::kCartesian,
            .dimensions = 3,
            .has_recordings = !geodetic && heard_.size() > 1};
  if (!shape_.has_recordings) return;
  std::vector<std::string> unsited;
  std::ranges::copy_if(heard_, std::back_inserter(unsited),
                       [&](const std::string& sensor) { return !sites_.contains(sensor); });
  options_.warn(
      "the sites of " + QuotedList(unsited) +
      " are not known, so each sensor is a "
      "recording of its own, in metres from it; to fuse them, give --site SAC/SIC=LAT,LON");
}

bool AsterixReports::Next(Report& report) {
  while (true) {
    while (waiting_.empty()) {
      if (!ReadBlock()) return false;
    }
    if (shape_.frame == Frame::kGeodetic && !IsOnEarth(waiting_[0].plot) &&
        awaited_.insert(waiting_[0].plot.sensor).second) {
      while (!IsOnEarth(waiting_[0].plot) && ReadAhead()) continue;
    }
    Waiting next = std::move(waiting_.front());
    waiting_.pop_front();
    AsterixPlot& plot = next.plot;
    report = {
        .scan = {.time = plot.time,
                 .time_label = has_date_ ? DateTimeLabel(plot.time) : TimeOfDayLabel(plot.time),
                 .sensor = plot.sensor},
        .line = next.number,
        .recording = shape_.frame == Frame::kCartesian ? plot.sensor : ""};
    if (Place(plot, report)) {
      report.detection->id = reports_++;
      return true;
    }
    unplaced_.Add(shape_.frame == Frame::kGeodetic
                      ? absl::StrCat("the site of ", plot.sensor, " is not known; give --site ",
                                     plot.sensor, "=LAT,LON")
                      : absl::StrCat(plot.sensor,
                                     " gives latitudes, and the sensors before it have no --site"));
  }
}

// What the sensor measured comes before what it worked out from that.
bool AsterixReports::Place(AsterixPlot& plot, Report& report) const {
  const bool geodetic = shape_.frame == Frame::kGeodetic;
  const auto site = sites_.find(plot.sensor);
  const bool sited = !geodetic || site != sites_.end();
  Detection& detection = report.detection.emplace(std::move(plot.attributes));
  if (sited && !plot.polar.empty()) {
    report.scan.measurement = Measurement::kPolar;
    if (geodetic) report.scan.sensor_position = site->second;
    detection.values = plot.polar;
    // A garbled height can put the target further up than it is away.
    const double ground = geodetic ? site->second[2] : 0;
    if (std::abs(detection.altitude.value_or(ground) - ground) >= plot.polar[0])
      detection.altitude.reset();
    return true;
  }
  if (geodetic && !plot.geodetic.empty()) {
    detection.values = plot.geodetic;
  } else if (sited && !plot.local.empty()) {
    detection.values = plot.local;
    if (geodetic) {
      const GeographicLib::LocalCartesian plane(site->second[0], site->second[1], site->second[2]);
      double height = 0;
      plane.Reverse(plot.local[0], plot.local[1], 0, detection.values[0], detection.values[1],
                    height);
    }
  } else {
    return false;
  }
  if (detection.altitude) detection.values.push_back(*detection.altitude);
  detection.altitude.reset();
  return true;
}

void AsterixReports::WarnOfSkipped() const {
  blocks_.WarnOfSkipped();
  repeats_.Warn();
  unplaced_.Warn();
  for (const auto& [sensor, site] : options_.sites) {
    if (heard_.contains(sensor)) continue;
    options_.warn("--site has no effect: there are no plots from " + Quoted(sensor));
  }
  if (heard_.empty()) options_.warn("there are ASTERIX messages, but no target reports");
}

}  // namespace hindsight::formats
