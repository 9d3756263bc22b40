#include "client/formats/lat_lon.h"

#include <cmath>
#include <string>
#include <utility>

#include "client/formats/number.h"
#include "client/formats/text.h"

namespace hindsight::formats {
namespace {

constexpr std::size_t kMaxLatLonBytes = 128;

std::optional<double> ParseCoordinate(std::string_view text, std::string_view hemispheres) {
  text = Trim(text);
  const std::optional<double> plain = ParseDecimal(text);
  return plain ? plain : ParseDegrees(text, hemispheres);
}

// The two sides of the one `separator` at which both are coordinates.
std::optional<LatLon> SplitLatLon(std::string_view text, char separator, bool longitude_first) {
  std::optional<LatLon> found;
  for (std::size_t at = 1; at < text.size(); ++at) {
    if (text[at] != separator || text[at - 1] == separator) continue;
    std::pair sides(text.substr(0, at), text.substr(at + 1));
    if (sides.first.ends_with(',')) sides.first.remove_suffix(1);
    if (longitude_first) std::swap(sides.first, sides.second);
    const std::optional<double> lat = ParseCoordinate(sides.first, "ns");
    const std::optional<double> lon = ParseCoordinate(sides.second, "ew");
    if (!lat || !lon) continue;
    if (found) return {};
    found = {*lat, *lon};
  }
  return found;
}

}  // namespace

std::optional<LatLon> ParseLatLon(std::string_view text, bool longitude_first) {
  if (text.size() > kMaxLatLonBytes) return {};
  const std::string folded = Fold(text);
  text = folded;
  const bool well_known_text = text.starts_with("point");
  if (well_known_text) text = Trim(text.substr(5));
  if (text.size() > 2 && (text[0] == '(' || text[0] == '[') &&
      (text.back() == ')' || text.back() == ']')) {
    text = Trim(text.substr(1, text.size() - 2));
  }
  const bool lettered = text.find_first_of("ns") != std::string_view::npos;
  if (lettered) longitude_first = text.find_first_of("ew") < text.find_first_of("ns");
  for (const char separator : {';', '/', ' ', ','}) {
    std::optional<LatLon> place = SplitLatLon(text, separator, longitude_first || well_known_text);
    if (!place) continue;
    if (std::abs(place->lat) > 90 || std::abs(place->lon) > 360) return {};
    place->order_is_assumed = !well_known_text && !lettered;
    return place;
  }
  return {};
}

}  // namespace hindsight::formats
