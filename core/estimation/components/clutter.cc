// The density of each sensor's false alarms, and its map.
#include <numeric>

#include "core/base/random.h"
#include "core/estimation/components/components.h"

namespace hindsight::internal {
namespace {

// `of_object` gives each detection's chance of being of an object. Returns the terms of the
// evidence.
double CountFalseAlarms(const Setting& setting, const Estimate& estimate,
                        absl::FunctionRef<double(Index)> of_object, int most_cells, Model& model) {
  constexpr Index kMostMapped = 10'000;
  const Observations& observations = estimate.observations();
  struct Tally {
    double scans = 0, count = 0;
    std::vector<MapPoint> places;
  };
  std::vector<Tally> tallies(observations.sensors.size());
  const Index stride = 1 + observations.size() / kMostMapped;
  for (const ScanInfo& scan : observations.scans) {
    Tally& tally = tallies[scan.sensor];
    ++tally.scans;
    for (Index d = scan.begin; d < scan.end; ++d) {
      const double chance = 1 - of_object(d);
      tally.count += chance;
      if (chance > 0.5 && Random::Mix(d) % stride == 0)
        tally.places.push_back(observations.SensorValues(d));
    }
  }
  double terms = 0;
  for (std::size_t i = 0; i < tallies.size(); ++i) {
    const SensorModel& given = setting.given.sensors.at(observations.sensors[i].name);
    SensorModel& sensor = model.sensors.at(observations.sensors[i].name);
    const Extent& extent = estimate.slice->sensor_extents[i];
    const double exposure = model.reporting == Reporting::kScans
                                ? std::max(tallies[i].scans, 1.0)
                                : observations.timeline.duration() + estimate.slice->usual_step;
    if (!given.false_alarm_density) {
      sensor.false_alarm_density = (tallies[i].count + 0.5) / extent.area / exposure;
      terms -= PriceOfRate(tallies[i].count);
      // Many sources have no false alarms at all, so the prior has a spike there.
      constexpr double kOddsOfSpike = 30;
      terms += std::log1p(kOddsOfSpike * std::exp(-3 * tallies[i].count));
    }
    if (!given.false_alarm_density && given.clutter_map.empty()) {
      DensityMap map = FitDensityMap(std::move(tallies[i].places), extent, most_cells);
      sensor.clutter_map = std::move(map.cells);
      terms -= map.price;
    }
    terms -= *sensor.false_alarm_density * extent.area * exposure;
  }
  return terms;
}

class ClutterFit : public Component {
 public:
  void Start(const Setting& setting, Estimate& estimate) const override {
    const Model before = estimate.model;
    if (std::ranges::all_of(before.sensors, [](const auto& each) {
          return each.second.false_alarm_density.has_value();
        }))
      return;
    const double of_objects = estimate.scales.clean ? 0.98 : 0.2;
    CountFalseAlarms(
        setting, estimate, [&](Index) { return of_objects; }, kCoarseMap, estimate.model);
    for (const auto& [name, sensor] : before.sensors) {
      if (sensor.false_alarm_density) estimate.model.sensors.at(name) = sensor;
    }
  }

  double Update(const Setting& setting, const Estimate& estimate, Model& model) const override {
    return CountFalseAlarms(
        setting, estimate, [&](Index d) { return estimate.of_object[d]; }, kFineMap, model);
  }

  // A map can close in on objects that are not yet tracked, and keep them so.
  std::vector<Alternative> Offer(const Setting& setting, const Estimate& estimate,
                                 std::span<const Estimate> /*rivals*/) const override {
    constexpr double kThinning = 10;
    const double objects = std::reduce(estimate.of_object.begin(), estimate.of_object.end());
    // Where most is clutter, some way of stringing it together always pays, at great cost in time.
    if (2 * objects < estimate.observations().size() ||
        objects > estimate.observations().size() - 2)
      return {};
    Model other = estimate.model;
    for (const SensorInfo& info : estimate.observations().sensors) {
      const SensorModel& given = setting.given.sensors.at(info.name);
      if (given.false_alarm_density) continue;
      SensorModel& sensor = other.sensors.at(info.name);
      *sensor.false_alarm_density /= kThinning;
      sensor.clutter_map = given.clutter_map;
    }
    if (other == estimate.model) return {};
    return {{other, Alternative::Tracks::kExtended}};
  }
};

}  // namespace

const Component& ClutterComponent() {
  static const ClutterFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal
