#include "core/estimation/rates.h"

#include "core/base/statistics.h"
#include "core/estimation/clutter_map.h"
#include "core/sensors/repeats.h"

namespace hindsight::internal {
namespace {

double Duration(const Observations& observations) {
  const double duration = observations.step_times.back() - observations.step_times.front();
  return duration > 0 ? duration : 1;
}

// The area of the window, times its number of scans or its duration.
double Volume(const Observations& observations, const Model& model) {
  std::vector<MapPoint> points;
  for (Index d = 0; d < observations.size(); d += 1 + observations.size() / 20'000) {
    points.push_back({observations.position[d][0], observations.position[d][1]});
  }
  return AreaOf(Extent(points, true)) * (model.reporting == Reporting::kAsynchronous
                                             ? Duration(observations)
                                             : observations.scan_count());
}

// A geodetic map is laid out in degrees, whose width on the ground must then be much the same all
// over it. Near a pole it is not.
bool DegreesAreEven(const Region& extent) {
  const auto width = [](double latitude) { return std::cos(latitude * kRadiansPerDegree); };
  const auto [narrow, wide] = std::minmax({width(extent.min_first), width(extent.max_first)});
  return narrow > 0.7 * wide;
}

void SetStaleShares(const Observations& observations, const std::vector<bool>& stale,
                    const std::vector<bool>& counted, const Model& given, Model& model) {
  constexpr int kLeastRepeats = 5;
  constexpr double kLeastShare = 0.01;
  std::vector<std::array<double, 2>> counts(observations.sensors.size());
  for (Index d = 0; d < observations.size(); ++d) {
    if (counted[d]) ++counts[observations.SensorOf(d)][stale[d] ? 1 : 0];
  }
  for (std::size_t i = 0; i < counts.size(); ++i) {
    const std::string& name = observations.sensors[i].name;
    if (given.sensors.at(name).stale_share || given.sensors.at(name).false_alarm_density) continue;
    const double share = counts[i][1] / (counts[i][0] + counts[i][1] + 1);
    model.sensors.at(name).stale_share = counts[i][1] >= kLeastRepeats && share > kLeastShare
                                             ? std::optional(std::min(share, 0.9))
                                             : std::nullopt;
  }
}

}  // namespace

void GuessRates(const Observations& observations, const Model& given, const Scales& scales,
                Model& model) {
  constexpr double kMiss = 0.3;
  constexpr double kDetectionsPerLife = 30;
  const bool asynchronous = scales.reporting == Reporting::kAsynchronous;
  model.reporting = scales.reporting;
  if (asynchronous && !given.silence_time) model.silence_time = 2 * scales.interval;
  if (model.motion.behaviours.size() > 1 && !given.motion.behaviour_time)
    model.motion.behaviour_time = 10 * scales.interval;
  for (const SensorInfo& info : observations.sensors) {
    std::optional<double>& miss = model.sensors.at(info.name).miss_credibility;
    if (asynchronous || miss) continue;
    // Several sensors seldom all cover the same place.
    miss = observations.sensors.size() > 1 ? 2 * kMiss : kMiss;
    if (given.occlusion_time) continue;
    model.occlusion_time = 10 * SlowestInterval(observations);
    model.occlusion_credibility = 1e-3 / observations.sensors.size();
  }
  if (!given.death_credibility) model.death_credibility = 1 / kDetectionsPerLife;
  if (!given.birth_credibility && !given.birth_density) {
    // As if a tenth of the detections came from objects.
    model.birth_density =
        (1 + observations.size() / kDetectionsPerLife / 10) / Volume(observations, model);
  }
  CountFalseAlarms(observations, {}, given, model, kCoarseMap);
  const Repeats repeats(observations);
  std::vector<bool> stale(observations.size());
  for (Index d = 0; d < observations.size(); ++d) {
    const Index earlier = repeats.Of(d, Direction::kBackward);
    stale[d] = earlier != kNone &&
               observations.TimeOf(d) - observations.TimeOf(earlier) < 1.5 * scales.interval;
  }
  SetStaleShares(observations, stale, std::vector<bool>(observations.size(), true), given, model);
}

void DiscountClutter(const Observations& observations, const Model& given, Model& model) {
  for (const SensorInfo& info : observations.sensors) {
    const SensorModel& callers = given.sensors.at(info.name);
    SensorModel& sensor = model.sensors.at(info.name);
    if (sensor.miss_credibility && !callers.miss_credibility) sensor.miss_credibility = 0.1;
    if (callers.false_alarm_density) continue;
    *sensor.false_alarm_density /= 100;
    sensor.clutter_map = callers.clutter_map;
  }
}

void CountFalseAlarms(const Observations& observations, const Paths& paths, const Model& given,
                      Model& model, int most_cells) {
  const bool geodetic = observations.frame == Frame::kGeodetic;
  struct Tally {
    std::vector<MapPoint> all, false_alarms, in_metres;
    int scans = 0;
    double doubt = 0, doubted = 0;  // Of the scores of detections on tracks.
  };
  std::vector<Tally> tallies(observations.sensors.size());
  std::vector<bool> tracked(observations.size());
  for (const Path& path : paths) {
    for (const Index d : path) tracked[d] = true;
  }
  for (const ScanInfo& scan : observations.scans) {
    Tally& tally = tallies[scan.sensor];
    ++tally.scans;
    for (Index d = scan.begin; d < scan.end; ++d) {
      tally.all.push_back(observations.MapValues(d));
      if (geodetic)
        tally.in_metres.push_back({observations.position[d][0], observations.position[d][1]});
      if (!tracked[d]) tally.false_alarms.push_back(tally.all.back());
      if (observations.score_log_odds.empty() || (!tracked[d] && !paths.empty())) continue;
      tally.doubt += std::exp(-observations.score_log_odds[d]);
      ++tally.doubted;
    }
  }
  for (std::size_t i = 0; i < tallies.size(); ++i) {
    const SensorInfo& info = observations.sensors[i];
    if (given.sensors.at(info.name).false_alarm_density) continue;
    Tally& tally = tallies[i];
    const bool in_degrees = geodetic && !info.polar;
    const Region extent = Extent(tally.all, !info.polar);
    const double volume = AreaOf(in_degrees ? Extent(tally.in_metres, true) : extent) *
                          (model.reporting == Reporting::kAsynchronous ? Duration(observations)
                                                                       : std::max(tally.scans, 1));

    SensorModel& sensor = model.sensors.at(info.name);
    sensor.false_alarm_density = (tally.false_alarms.size() + 0.5) / volume;
    // Scores shift weight between detections, and must add none on the whole.
    if (tally.doubted > 0) *sensor.false_alarm_density *= tally.doubted / tally.doubt;
    if (given.sensors.at(info.name).clutter_map.empty() && (!in_degrees || DegreesAreEven(extent)))
      sensor.clutter_map = MapClutter(std::move(tally.false_alarms), extent, most_cells);
  }
}

void CountLives(const Observations& observations, const Paths& paths, const Model& given,
                Model& model) {
  double deaths = 0;
  double chances_to_die = 0;
  std::vector<bool> stale(observations.size());
  std::vector<bool> linked(observations.size());
  for (const Path& path : paths) {
    double longest_silence = 0;
    for (std::size_t i = 1; i < path.size(); ++i) {
      linked[path[i]] = true;
      stale[path[i]] = observations.SamePlace(path[i - 1], path[i]);
      longest_silence = std::max(longest_silence,
                                 observations.TimeOf(path[i]) - observations.TimeOf(path[i - 1]));
    }
    if (observations.step_times.back() - observations.TimeOf(path.back()) > longest_silence)
      ++deaths;
    // An object may have ceased at any of the scans after its last detection, so the chances are
    // counted by detection.
    chances_to_die += path.size();
  }
  if (!given.death_credibility) model.death_credibility = (deaths + 0.5) / (chances_to_die + 20);
  if (!given.birth_credibility && !given.birth_density)
    model.birth_density = (paths.size() + 0.5) / Volume(observations, model);
  SetStaleShares(observations, stale, linked, given, model);
}

void CountIntervals(const Observations& observations, const Paths& paths, const Model& given,
                    Model& model) {
  if (given.silence_time) return;
  std::vector<double> intervals;
  for (const Path& path : paths) {
    for (std::size_t i = 1; i < path.size(); ++i)
      intervals.push_back(observations.TimeOf(path[i]) - observations.TimeOf(path[i - 1]));
  }
  constexpr std::size_t kLeastIntervals = 5;
  if (intervals.size() < kLeastIntervals) return;
  const double usual = Median(intervals);
  if (!(usual > 0)) return;
  model.silence_time = 2 * usual;
  if (!given.report_intervals.empty()) return;

  // Bars grow geometrically and reach well beyond the longest interval seen, so that objects that
  // report less often than any so far can still be found.
  constexpr double kGrowth = 1.25;
  constexpr double kLongestOverUsual = 100;
  const double longest =
      std::clamp(4 * Quantile(intervals, 0.995), 20 * usual, kLongestOverUsual * usual);
  std::sort(intervals.begin(), intervals.end());
  const double spare = 0.3 + 0.001 * intervals.size();
  model.report_intervals.clear();
  auto counted = intervals.begin();
  for (double up_to = usual / std::pow(kGrowth, 12.5); up_to < longest * kGrowth;
       up_to *= kGrowth) {
    const auto end = std::upper_bound(counted, intervals.end(), up_to);
    model.report_intervals.push_back({up_to, (end - counted + spare) / intervals.size()});
    counted = end;
  }
}

}  // namespace hindsight::internal
