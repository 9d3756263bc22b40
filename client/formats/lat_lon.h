// A latitude and a longitude in one piece of text.
#pragma once

#include <optional>
#include <string_view>

namespace hindsight::formats {

struct LatLon {
  double lat = 0;
  double lon = 0;
  bool order_is_assumed = true;
};

// Such as "47.6,8.5", "(47.6 8.5)", "47,6; 8,5", "47°36'N 8°30'E" or "POINT(8.5 47.6)". The last
// two state their order themselves. Unset if either value is out of range.
std::optional<LatLon> ParseLatLon(std::string_view text, bool longitude_first);

}  // namespace hindsight::formats
