#include "core/estimation/estimate.h"

namespace hindsight::internal {

Slice::Slice(SharedObservations returns, const Model& model, RunControl& run)
    : ungrouped(std::move(returns)),
      grouped(Grouped(ungrouped, model, run)),
      usual_step(UsualStep(ungrouped->timeline)) {
  constexpr Index kMostSampled = 20'000;
  // Grouping must not change the area, or evidence would not compare across it.
  const Observations& observations = *ungrouped;
  const bool geodetic = observations.frame == Frame::kGeodetic;
  const bool bearings_only = std::ranges::all_of(observations.sensors, &SensorInfo::bearing);
  struct Points {
    std::vector<MapPoint> mapped, on_plane;
  };
  Points all;
  std::vector<Points> by_sensor(observations.sensors.size());
  const Index stride = 1 + observations.size() / kMostSampled;
  for (Index d = 0; d < observations.size(); ++d) {
    Points& own = by_sensor[observations.SensorOf(d)];
    if (d % stride != 0 && std::ssize(own.mapped) > kMostSampled / 100) continue;
    const MapPoint place = {observations.position[d][0], observations.position[d][1]};
    own.mapped.push_back(observations.SensorValues(d));
    own.on_plane.push_back(place);
    if (observations.IsBearing(d) && !bearings_only) continue;
    all.on_plane.push_back(place);
    if (observations.sensors[observations.SensorOf(d)].measurement == Measurement::kPosition ||
        !geodetic)
      all.mapped.push_back(observations.FrameValues(d));
  }
  const auto measure = [&](const Points& points, bool positions) {
    return geodetic && positions ? GeodeticExtent(points.mapped, points.on_plane)
                                 : ExtentOf(points.mapped, positions);
  };
  sensor_extents.resize(by_sensor.size());
  ForEachPart(&run, static_cast<int>(by_sensor.size()) + 1, observations.size(), [&](int i, int) {
    if (i == 0) {
      extent = measure(all, true);
    } else {
      sensor_extents[i - 1] = measure(
          by_sensor[i - 1], observations.sensors[i - 1].measurement == Measurement::kPosition);
    }
  });
  extent.can_be_mapped &= all.mapped.size() == all.on_plane.size() && !bearings_only;
}

}  // namespace hindsight::internal
