#include "core/filter/credibilities.h"

#include "core/attributes/scores.h"
#include "core/base/fast_log.h"
#include "core/base/statistics.h"
#include "core/sensors/arrivals.h"
#include "core/sensors/background.h"
#include "core/sensors/bearing.h"
#include "core/sensors/density_map.h"

namespace hindsight::internal {
namespace {

// Scores with a smaller share of real detections than this are weak.
constexpr double kMostRealShareOfWeakScores = 0.5;

// Relative to the chance of a detection within it.
constexpr double kChanceBeyondCoverage = 0.2;

// Per unit of horizontal area or, for bearings, per radian.
double ClutterDensity(const StateSpace& space, Index d) {
  const Observations& observations = space.observations;
  const SensorInfo& info = observations.sensors[observations.SensorOf(d)];
  const SensorModel& sensor = space.sensors[observations.SensorOf(d)];
  if (info.measurement == Measurement::kPosition && sensor.clutter_map.empty())
    return *sensor.false_alarm_density;
  const MapPoint values = observations.SensorValues(d);
  const double density = *sensor.false_alarm_density * DensityScaleAt(sensor.clutter_map, values);
  if (info.measurement == Measurement::kPosition) return density;
  const double range = std::max(values[0], std::sqrt(space.noise[d].largest_variance));
  return density / kRadiansPerDegree / (info.bearing() ? 1 : range);
}

// In the same terms, over the scan's density of arrivals.
double BirthScale(const Observations& observations, const Model& model, Index d) {
  if (observations.IsBearing(d))
    return AreaPerRadian(observations.sensors[observations.SensorOf(d)]);
  return model.birth_map.empty() ? 1 : DensityScaleAt(model.birth_map, observations.FrameValues(d));
}

// What a score in one bin says, as logs.
struct ScoreEvidence {
  double odds;                       // Of a real detection against a false one.
  std::optional<double> persistent;  // The fit of false ones that persist, over the odds of real.
};

std::vector<ScoreEvidence> WeighScoreBins(const SensorModel& sensor) {
  std::vector<ScoreEvidence> bins;
  for (const ScoreBin& bin : sensor.score_bins) {
    bins.push_back({-FastLog(bin.false_alarm_scale)});
    if (sensor.persistent_clutter_fit && bin.real_share < kMostRealShareOfWeakScores)
      bins.back().persistent = *sensor.persistent_clutter_fit - Logit(bin.real_share);
  }
  return bins;
}

// The logs that all of a sensor's detections share.
struct SensorTerms {
  SensorTerms(const SensorModel& sensor, const Model& model, const DetectionProbability& detection)
      : fresh(std::log1p(-sensor.stale_share.value_or(0))),
        false_alarm(std::log(sensor.false_alarm_credibility.value_or(1))),
        seen(detection.asynchronous() ? -std::log(*model.silence_time)
                                      : std::log(ChanceOfDetection(sensor))),
        bins(WeighScoreBins(sensor)) {}

  double fresh, false_alarm;
  double seen;  // The chance of a detection in a scan, or the rate of reports.
  std::vector<ScoreEvidence> bins;
};

}  // namespace

Credibilities::Credibilities(const StateSpace& space, const Model& model,
                             const DetectionProbability& detection, RunControl* run)
    : first(space.observations.size()), later(first.size()), log_clutter(first.size()) {
  const Observations& observations = space.observations;
  const std::vector<Arrivals> arrivals =
      ListArrivals(observations, model, space.sensors, detection);
  const double log_birth = std::log(model.birth_credibility.value_or(1));
  const double least_noise = -Highest(0 - space.dynamics.behaviours.factors.noise)[0];
  std::vector<double> least_boxes(observations.scan_count(), 1);
  std::vector<SensorTerms> terms;
  terms.reserve(space.sensors.size());
  for (const SensorModel& sensor : space.sensors) terms.emplace_back(sensor, model, detection);
  const auto fill_scan = [&](int number, int /*member*/) {
    const ScanInfo& scan = observations.scans[number];
    if (scan.begin == scan.end) return;
    const SensorModel& sensor = space.sensors[scan.sensor];
    const auto& [log_fresh, log_false_alarm, log_seen, bins] = terms[scan.sensor];
    const double births = model.birth_density.value_or(1) * arrivals[number].born +
                          model.initial_density.value_or(0) * arrivals[number].initial;
    for (Index d = scan.begin; d < scan.end; ++d) {
      const Details& details = observations.DetailsOf(d);
      const auto [score, persistent] = bins.empty() || std::isnan(details.score)
                                           ? ScoreEvidence{details.score_log_odds}
                                           : bins[FindScoreBin(sensor.score_bins, details.score)];
      const double box = space.BoxFactorOf(d);
      least_boxes[number] = std::min(least_boxes[number], box);
      double weight = std::max(score - log_false_alarm, 0.0);
      if (sensor.false_alarm_credibility) {
        first[d] = log_birth + weight;
      } else {
        const Noise& noise = space.noise[d];
        double clutter = FastLog(ClutterDensity(space, d)) - score;
        const double on_track = log_seen - noise.log_volume -
                                LogBackgroundDensity(observations, d, noise, least_noise * box);
        if (persistent) {
          // A false detection that persists fits its last one as well as a real one does.
          const double typical = *persistent - noise.rows * FastLog(box) / 2;
          clutter = LogAdd(clutter, on_track + noise.log_volume + typical);
        }
        log_clutter[d] = clutter;
        weight = on_track - clutter;
        // Misses are free beyond a sensor's coverage, so detections there must not come cheap.
        const Point& place = observations.position[d];
        if (detection.limited() && !observations.IsBearing(d) &&
            !detection.Covers({place[0], place[1], 0, 0}, number, number))
          weight += std::log(kChanceBeyondCoverage);
        first[d] = model.birth_credibility
                       ? log_birth + weight
                       : FastLog(births * BirthScale(observations, model, d)) - clutter;
      }
      first[d] = std::max(first[d], kProhibitive);
      later[d] = weight + log_fresh;
    }
  };
  ForEachPart(run, observations.scan_count(), observations.size(), fill_scan);
  for (const double each : later) highest_later = std::max(highest_later, each);
  double least_box = 1;
  for (const double each : least_boxes) least_box = std::min(least_box, each);
  const int measured = observations.dimensions + (space.noise.measures_velocity() ? 2 : 0);
  highest_fit = std::max(0.0, -measured * std::log(least_noise * least_box) / 2);
  const auto repeats = [](const SensorModel& sensor) { return sensor.stale_share > 0; };
  if (std::ranges::none_of(space.sensors, repeats)) return;
  for (const SensorModel& sensor : space.sensors)
    stale.push_back(Logit(sensor.stale_share.value_or(0)));
}

void Credibilities::Bar(const std::vector<Index>& detections) {
  for (const Index d : detections) first[d] = later[d] = kProhibitive;
}

}  // namespace hindsight::internal
