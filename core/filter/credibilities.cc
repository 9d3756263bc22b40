#include "core/filter/credibilities.h"

#include "core/base/statistics.h"

namespace hindsight::internal {
namespace {

// Densities are given per horizontal area. Along each further value (height, size, range rate),
// false alarms and new objects are taken to be spread as the window's detections are.
class Spread {
 public:
  explicit Spread(std::vector<double> values) {
    if (values.empty()) return;
    low_ = Quantile(values, 0.01);
    width_ = (Quantile(values, 0.99) - low_) / kBins;
    if (!(width_ > 0)) return;
    std::array<double, kBins> counts;
    counts.fill(1);
    for (const double value : values) ++counts[Bin(value)];
    for (int bin = 0; bin < kBins; ++bin) {
      log_density_[bin] = std::log(counts[bin] / (values.size() + kBins) / width_);
    }
  }

  // No higher than noise of this variance allows.
  double LogDensity(double value, double variance) const {
    const double highest = -std::log(2 * std::numbers::pi * variance) / 2;
    return width_ > 0 ? std::min(highest, log_density_[Bin(value)]) : highest;
  }

 private:
  static constexpr int kBins = 8;

  int Bin(double value) const {
    return static_cast<int>(std::clamp((value - low_) / width_, 0.0, kBins - 1.0));
  }

  double low_ = 0;
  double width_ = 0;
  std::array<double, kBins> log_density_{};
};

class FurtherValues {
 public:
  explicit FurtherValues(const Observations& observations) : observations_(observations) {
    for (int axis = 2; axis <= observations.dimensions; ++axis) {
      const bool rate = axis == observations.dimensions;
      std::vector<double> values;
      for (Index d = 0; d < observations.size(); ++d) {
        const double value = rate ? observations.source[d]->range_rate.value_or(std::nan(""))
                                  : observations.position[d][axis];
        if (!std::isnan(value)) values.push_back(value);
      }
      spreads_.emplace_back(std::move(values));
    }
  }

  double LogDensity(Index d, const Noise& noise, const SensorModel& sensor) const {
    double sum = 0;
    for (int axis = 2; axis < noise.rows; ++axis) {
      sum += spreads_[axis - 2].LogDensity(observations_.position[d][axis],
                                           noise.covariance[axis][axis]);
    }
    if (!noise.has_rate) return sum;
    return sum + spreads_.back().LogDensity(*observations_.source[d]->range_rate,
                                            Square(*sensor.range_rate_noise));
  }

 private:
  const Observations& observations_;
  std::vector<Spread> spreads_;
};

// Per unit of horizontal area.
double LogClutterDensity(const Observations& observations, Index d, const SensorModel& sensor,
                         const Noise& noise) {
  double density = *sensor.false_alarm_density;
  const bool polar = observations.sensors[observations.SensorOf(d)].polar;
  if (!polar && sensor.clutter_map.empty()) return std::log(density);
  const std::array<double, 2> values = observations.MapValues(d);
  const int cell = FindClutterCell(sensor.clutter_map, values);
  if (cell != kNone) density *= sensor.clutter_map[cell].density_scale;
  if (polar) density /= std::max(values[0], std::sqrt(noise.largest_variance)) * kRadiansPerDegree;
  return std::log(density);
}

}  // namespace

int FindClutterCell(const std::vector<ClutterCell>& map, const std::array<double, 2>& values) {
  for (int cell = 0; cell < std::ssize(map); ++cell) {
    const Region& region = map[cell].region;
    if (values[0] >= region.min_first && values[0] <= region.max_first &&
        values[1] >= region.min_second && values[1] <= region.max_second) {
      return cell;
    }
  }
  return kNone;
}

Credibilities::Credibilities(const Observations& observations, const Model& model,
                             const std::vector<SensorModel>& sensors, const SensorNoise& noise)
    : first(observations.size()), later(observations.size()) {
  const bool asynchronous = model.reporting == Reporting::kAsynchronous;
  const FurtherValues further(observations);
  const double log_birth = std::log(model.birth_credibility.value_or(1));
  const double log_birth_density = std::log(model.birth_density.value_or(1));
  for (const ScanInfo& scan : observations.scans) {
    const SensorModel& sensor = sensors[scan.sensor];
    const double log_fresh = std::log1p(-sensor.stale_share.value_or(0));
    const double log_false_alarm = std::log(sensor.false_alarm_credibility.value_or(1));
    // The chance of a detection in a scan, or the rate of reports.
    const double log_seen = asynchronous ? -std::log(*model.silence_time)
                                         : std::log(std::max(1 - *sensor.miss_credibility, 1e-3));
    for (Index d = scan.begin; d < scan.end; ++d) {
      const double score = observations.score_log_odds.empty() ? 0 : observations.score_log_odds[d];
      double weight = std::max(score - log_false_alarm, 0.0);
      if (sensor.false_alarm_credibility) {
        first[d] = log_birth + weight;
      } else {
        const double log_clutter = LogClutterDensity(observations, d, sensor, noise[d]) - score;
        weight =
            log_seen - log_clutter - further.LogDensity(d, noise[d], sensor) - noise[d].log_volume;
        first[d] = model.birth_credibility ? log_birth + weight : log_birth_density - log_clutter;
      }
      later[d] = weight + log_fresh;
      highest_later = std::max(highest_later, later[d]);
    }
  }
  const auto repeats = [](const SensorModel& sensor) { return sensor.stale_share > 0; };
  if (std::none_of(sensors.begin(), sensors.end(), repeats)) return;
  for (const SensorModel& sensor : sensors) {
    const double share = sensor.stale_share.value_or(0);
    stale.push_back(std::log(share / (1 - share)));
  }
}

void Credibilities::Bar(const std::vector<Index>& detections) {
  constexpr double kProhibitive = -1e6;
  for (const Index d : detections) first[d] = later[d] = kProhibitive;
}

}  // namespace hindsight::internal
