#include "client/formats/wire/asterix_plot.h"

#include <cmath>

#include "absl/strings/str_format.h"
#include "client/formats/date_time.h"
#include "client/formats/error.h"
#include "client/formats/units.h"
#include "client/formats/wire/bits.h"

namespace hindsight::formats {
namespace {

constexpr double kAngleUnit = 360.0 / (1 << 16);
constexpr double kSpeedUnit = kNauticalMile / (1 << 14);
constexpr double kFlightLevelUnit = 25 * kFoot;

double TimeOfDayIn(std::string_view item) {
  if (item.empty()) throw Unusable("a target report has no time");
  const double seconds = UnsignedAt(item, 0, 24) / 128.0;
  // A day may have a leap second.
  if (seconds > kSecondsPerDay + 1) throw Unusable("a time of day is beyond midnight");
  return seconds;
}

// Two halves of equal size, in which 180° is 2 to the power `exponent`.
Coordinates LatLonIn(std::string_view item, int exponent) {
  if (item.empty()) return {};
  const int bits = 4 * item.size();
  const double lat = std::ldexp(180.0 * SignedAt(item, 0, bits), -exponent);
  const double lon = std::ldexp(180.0 * SignedAt(item, bits, bits), -exponent);
  if (std::abs(lat) > 90 || std::abs(lon) > 180) throw Unusable("a position is not on the earth");
  return lat == 0 && lon == 0 ? Coordinates() : Coordinates{lat, lon};
}

Coordinates PolarIn(std::string_view item, double unit) {
  if (item.empty()) return {};
  return {UnsignedAt(item, 0, 16) * unit, UnsignedAt(item, 16, 16) * kAngleUnit};
}

Coordinates CartesianIn(std::string_view item, double unit) {
  if (item.empty()) return {};
  return {SignedAt(item, 0, 16) * unit, SignedAt(item, 16, 16) * unit};
}

std::vector<double> VelocityIn(std::string_view item) {
  const Coordinates polar = PolarIn(item, kSpeedUnit);
  return polar.empty() ? std::vector<double>() : EastAndNorth(polar[0], polar[1]);
}

std::string AddressIn(std::string_view item) {
  const std::uint32_t address = UnsignedAt(item, 0, 24);
  return address == 0 ? "" : absl::StrFormat("%06X", address);
}

// Unless its first two bits say that it was not validated, or was garbled.
std::optional<double> FlightLevelIn(std::string_view item) {
  if (item.empty() || UnsignedAt(item, 0, 2) != 0) return {};
  return SignedAt(item, 2, 14) * kFlightLevelUnit;
}

// CAT048. Returns the item that has the time, as the next two do.
std::string_view DecodeRadar(const AsterixRecord& record, AsterixPlot& plot) {
  // With "no detection", the position is only the radar's own prediction.
  if (!record.Item(20).empty() && UnsignedAt(record.Item(20), 0, 3) == 0) return {};
  plot.polar = PolarIn(record.Item(40), kNauticalMile / 256);
  plot.local = CartesianIn(record.Item(42), kNauticalMile / 128);
  Detection& target = plot.attributes;
  target.identity = AddressIn(record.Item(220));
  target.velocity = VelocityIn(record.Item(200));
  target.altitude = FlightLevelIn(record.Item(90));
  if (!target.altitude && !record.Item(110).empty()) {
    target.altitude = SignedAt(record.Item(110), 2, 14) * 25 * kFoot;
  }
  return record.Item(140);
}

// CAT010.
std::string_view DecodeSurface(const AsterixRecord& record, AsterixPlot& plot) {
  constexpr int kTargetReport = 1;
  if (ByteAt(record.Item(0), 0) > kTargetReport) return {};
  plot.geodetic = LatLonIn(record.Item(41), 31);
  plot.polar = PolarIn(record.Item(40), 1);
  plot.local = CartesianIn(record.Item(42), 1);
  Detection& target = plot.attributes;
  target.identity = AddressIn(record.Item(220));
  target.velocity = VelocityIn(record.Item(200));
  if (target.velocity.empty()) {
    const Coordinates velocity = CartesianIn(record.Item(202), 0.25);
    target.velocity.assign(velocity.begin(), velocity.end());
  }
  // A length, an orientation and a width.
  for (const std::size_t place : {0, 2}) {
    const int metres = UnsignedAt(record.Item(270), 8 * place, 7);
    if (metres == 0) break;
    target.size.push_back(metres);
  }
  return record.Item(140);
}

// CAT021.
std::string_view DecodeAdsB(const AsterixRecord& record, AsterixPlot& plot) {
  plot.geodetic = LatLonIn(record.Item(131), 30);
  if (plot.geodetic.empty()) plot.geodetic = LatLonIn(record.Item(130), 23);
  Detection& target = plot.attributes;
  target.identity = AddressIn(record.Item(80));
  // The first bit says that the speed is beyond what the item can hold.
  if (UnsignedAt(record.Item(160), 0, 1) == 0) target.velocity = VelocityIn(record.Item(160));
  // The flight level comes first, as it is what radars report.
  constexpr int kBeyondRange = 0x7fff;
  if (!record.Item(145).empty()) {
    target.altitude = SignedAt(record.Item(145), 0, 16) * kFlightLevelUnit;
  } else if (!record.Item(140).empty() && SignedAt(record.Item(140), 0, 16) != kBeyondRange) {
    target.altitude = SignedAt(record.Item(140), 0, 16) * 6.25 * kFoot;
  }
  // When the position applied, when it was received, or when it was passed on.
  for (const int number : {71, 73, 77}) {
    if (!record.Item(number).empty()) return record.Item(number);
  }
  return {};
}

}  // namespace

std::string SensorOf(const AsterixRecord& record) {
  return absl::StrCat(ByteAt(record.Item(10), 0), "/", ByteAt(record.Item(10), 1));
}

std::optional<AsterixPlot> DecodePlot(const AsterixRecord& record) {
  AsterixPlot plot;
  std::string_view time;
  if (record.category == 10) time = DecodeSurface(record, plot);
  if (record.category == 21) time = DecodeAdsB(record, plot);
  if (record.category == 48) time = DecodeRadar(record, plot);
  if (plot.geodetic.empty() && plot.polar.empty() && plot.local.empty()) return {};
  plot.time = TimeOfDayIn(time);
  plot.sensor = SensorOf(record);
  return plot;
}

Coordinates DecodeSite(const AsterixRecord& record) {
  const std::string_view item = record.Item(120);
  if (record.category != 34 || item.empty()) return {};
  Coordinates site = LatLonIn(item.substr(2), 23);
  if (!site.empty()) site.push_back(SignedAt(item, 0, 16));
  return site;
}

}  // namespace hindsight::formats
