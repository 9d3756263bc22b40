#include "core/feed/natural_lag.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <string_view>
#include <vector>

namespace hindsight::internal {

double NaturalLag(const Window& window, const Result& result) {
  constexpr double kLagInRevisits = 10;
  constexpr double kLongestLagInRevisits = 60;
  constexpr double kLagInOcclusionTimes = 2;
  constexpr double kLeastCredibleOcclusion = 1e-3;

  // A high quantile, so that slow sensors are served too. Objects that keep their own clocks differ
  // far more, and the slowest show only a few times.
  const bool own_clocks = result.model.reporting == Reporting::kAsynchronous;
  const double quantile = own_clocks ? 0.9 : 0.75;
  const std::size_t least_detections = own_clocks ? 3 : 4;

  std::vector<const Scan*> scan_of;
  for (const Scan& scan : window.scans)
    scan_of.insert(scan_of.end(), scan.detections.size(), &scan);
  std::vector<double> revisits;
  for (const Track& track : result.tracks) {
    std::map<std::string_view, std::vector<double>> times_by_sensor;
    for (const TrackPoint& point : track.points) {
      if (point.detection) times_by_sensor[scan_of[*point.detection]->sensor].push_back(point.time);
    }
    for (const auto& [sensor, times] : times_by_sensor) {
      if (times.size() < least_detections || times.back() == times.front()) continue;
      revisits.push_back((times.back() - times.front()) / static_cast<double>(times.size() - 1));
    }
  }
  if (revisits.empty()) return 0;
  const auto revisit = revisits.begin() +
                       static_cast<std::ptrdiff_t>(quantile * static_cast<double>(revisits.size()));
  std::ranges::nth_element(revisits, revisit);
  // An occlusion counts for as long as it stays credible, and as far as the window can show it.
  const double span = window.scans.back().time - window.scans.front().time;
  const double credibility = result.model.occlusion_credibility.value_or(kLeastCredibleOcclusion);
  const double hidden =
      result.model.occlusion_time.value_or(0) *
      std::min(kLagInOcclusionTimes, std::log(credibility / kLeastCredibleOcclusion));
  return std::clamp(std::min(hidden, span / 2), kLagInRevisits * *revisit,
                    kLongestLagInRevisits * *revisit);
}

}  // namespace hindsight::internal
