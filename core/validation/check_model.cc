#include "absl/strings/escaping.h"
#include "core/base/small_matrix.h"
#include "core/sensors/observations.h"
#include "core/validation/checker.h"

namespace hindsight::internal {
namespace {

constexpr Range kScale = {kSmallestScale, kLargestScale, "positive, and within 1e-40 to 1e40"};
constexpr Range kScaleOrZero = {0, kLargestScale, "in [0, 1e40]"};
constexpr Range kFactor = {1e-6, 1e6, "in [1e-6, 1e6]"};
constexpr Range kDensity = {1e-200, 1e200, "positive and finite"};
constexpr Range kCredibility = {1e-300, 1, "a credibility in (0, 1]"};
constexpr Range kCredibilityBelowOne = {1e-300, 1 - 1e-15, "a credibility in (0, 1)"};
constexpr Range kShareBelowOne = {0, 1 - 1e-15, "in [0, 1)"};
constexpr std::size_t kMostTableEntries = 256;

void CheckRegion(const std::string& field, const Region& region, bool may_wrap, Checker& check) {
  check.Within(field + ".min_first", region.min_first, kAnyValue);
  check.Within(field + ".max_first", region.max_first, kAnyValue);
  check.Within(field + ".min_second", region.min_second, kAnyValue);
  check.Within(field + ".max_second", region.max_second, kAnyValue);
  if (region.min_first > region.max_first || (!may_wrap && region.min_second > region.max_second)) {
    check.Fail(field, "has a minimum above its maximum");
  }
}

void CheckCoverage(const std::string& field, const Coverage& coverage, Frame frame,
                   Checker& check) {
  check.Within(field + ".min_range", coverage.min_range, kScaleOrZero);
  check.Within(field + ".max_range", coverage.max_range, kScale);
  if (coverage.max_range && coverage.min_range > coverage.max_range) {
    check.Fail(field + ".min_range", "must not exceed max_range");
  }
  check.Within(field + ".from_azimuth_deg", coverage.from_azimuth_deg, kAnyValue);
  check.Within(field + ".to_azimuth_deg", coverage.to_azimuth_deg, kAnyValue);
  if (coverage.from_azimuth_deg.has_value() != coverage.to_azimuth_deg.has_value()) {
    check.Fail(field, "needs both from_azimuth_deg and to_azimuth_deg, or neither");
  }
  if (coverage.region)
    CheckRegion(field + ".region", *coverage.region, frame == Frame::kGeodetic, check);
}

void CheckMap(const std::string& field, const std::vector<ClutterCell>& map, Checker& check) {
  if (map.size() > kMostTableEntries)
    check.Fail(field, "must have at most ", kMostTableEntries, " cells");
  for (std::size_t i = 0; i < map.size(); ++i) {
    const std::string cell = absl::StrCat(field, "[", i, "]");
    CheckRegion(cell + ".region", map[i].region, false, check);
    check.Within(cell + ".density_scale", map[i].density_scale, kScale);
  }
}

void CheckScoreBins(const std::string& field, const SensorModel& sensor, Checker& check) {
  const std::vector<ScoreBin>& bins = sensor.score_bins;
  if (bins.size() > kMostTableEntries)
    check.Fail(field + ".score_bins", "must be at most ", kMostTableEntries);
  for (std::size_t i = 0; i < bins.size(); ++i) {
    const std::string bin = absl::StrCat(field, ".score_bins[", i, "]");
    check.Within(bin + ".up_to", bins[i].up_to, kAnyValue);
    if (i > 0 && bins[i].up_to <= bins[i - 1].up_to)
      check.Fail(bin + ".up_to", "must be above the one before");
    check.Within(bin + ".false_alarm_scale", bins[i].false_alarm_scale, kScale);
    check.Within(bin + ".real_share", bins[i].real_share, {1e-15, 1 - 1e-15, "in (0, 1)"});
  }
  check.Within(field + ".persistent_clutter_fit", sensor.persistent_clutter_fit,
               {-1e3, 1e3, "within ±1000"});
  if (sensor.persistent_clutter_fit && bins.empty())
    check.Fail(field + ".persistent_clutter_fit", "needs score_bins");
  check.Within(field + ".weak_track_share", sensor.weak_track_share, {1e-15, 1, "in (0, 1]"});
}

void CheckSensor(const std::string& field, const SensorModel& sensor, Frame frame, Checker& check) {
  check.Within(field + ".noise", sensor.noise, kScale);
  check.Within(field + ".vertical_noise", sensor.vertical_noise, kScale);
  check.Within(field + ".size_noise", sensor.size_noise, kScale);
  check.Within(field + ".range_noise", sensor.range_noise, kScale);
  check.Within(field + ".azimuth_noise_deg", sensor.azimuth_noise_deg, kScale);
  check.Within(field + ".elevation_noise_deg", sensor.elevation_noise_deg, kScale);
  check.Within(field + ".range_rate_noise", sensor.range_rate_noise, kScale);
  check.Within(field + ".miss_credibility", sensor.miss_credibility, kCredibility);
  check.Within(field + ".false_alarm_credibility", sensor.false_alarm_credibility,
               kCredibilityBelowOne);
  check.Within(field + ".false_alarm_density", sensor.false_alarm_density, kDensity);
  check.Within(field + ".stale_share", sensor.stale_share, kShareBelowOne);
  check.Within(field + ".object_extent", sensor.object_extent, kScaleOrZero);
  if (sensor.coverage) CheckCoverage(field + ".coverage", *sensor.coverage, frame, check);
  CheckMap(field + ".clutter_map", sensor.clutter_map, check);
  check.Within(field + ".velocity_noise", sensor.velocity_noise, kScale);
  check.Within(field + ".cluster_radius", sensor.cluster_radius,
               frame == Frame::kImage ? kShareBelowOne : kScaleOrZero);
  if (sensor.offset) {
    const auto [x, y, range, azimuth_deg, time] = *sensor.offset;
    for (const double value : {x, y, range, azimuth_deg, time})
      check.Within(field + ".offset", value, kAnyValue);
  }
  CheckScoreBins(field, sensor, check);
}

void CheckCustom(const std::string& field, const CustomModel& custom, const Window& window,
                 Checker& check) {
  const int states = SideOf(custom.transition);
  const int values = SideOf(custom.observation_noise);
  if (states < 2 || states > kMaxStates || states * states != std::ssize(custom.transition)) {
    return check.Fail(field + ".transition", "must be a square matrix with 2 to 9 rows");
  }
  if (values < 2 || values > std::min(states, kMaxDimensions)) {
    return check.Fail(field + ".observation_noise",
                      "must have 2 to 4 rows, and no more than the state");
  }
  if (std::ssize(custom.observation) != values * states) {
    return check.Fail(field + ".observation", "must be ", values, " by ", states);
  }
  for (const double entry : custom.transition)
    check.Within(field + ".transition", entry, kAnyValue);
  for (const double entry : custom.observation)
    check.Within(field + ".observation", entry, kAnyValue);
  if (const char* fault =
          FindCovarianceFault(custom.process_noise, states, Definiteness::kNonNegative)) {
    check.Fail(field + ".process_noise", fault);
  }
  if (const char* fault =
          FindCovarianceFault(custom.observation_noise, values, Definiteness::kPositive)) {
    check.Fail(field + ".observation_noise", fault);
  }
  if (check.ok() && FromRowMajor(custom.observation, values, states).fullPivLu().rank() < values) {
    check.Fail(field + ".observation", "must have independent rows");
  }
  if (window.frame != Frame::kCartesian) check.Fail(field, "needs a Cartesian window");
  for (const Scan& scan : window.scans) {
    for (const Detection& detection : scan.detections) {
      if (scan.measurement != Measurement::kPosition || std::ssize(detection.values) != values) {
        return check.Fail(field, "needs every detection to be a position of ", values, " values");
      }
    }
  }
}

void CheckMotion(const std::string& field, const MotionModel& motion, const Window& window,
                 Checker& check) {
  check.Within(field + ".acceleration", motion.acceleration, kScaleOrZero);
  check.Within(field + ".speed", motion.speed, kScaleOrZero);
  check.Within(field + ".vertical_acceleration", motion.vertical_acceleration, kScaleOrZero);
  check.Within(field + ".vertical_speed", motion.vertical_speed, kScaleOrZero);
  check.Within(field + ".initial_acceleration", motion.initial_acceleration, kScaleOrZero);
  check.Within(field + ".turn_rate_deg", motion.turn_rate_deg, kScaleOrZero);
  check.Within(field + ".turn_rate_change_deg", motion.turn_rate_change_deg, kScaleOrZero);
  check.Within(field + ".size_change", motion.size_change, kScaleOrZero);
  check.Within(field + ".diffusion", motion.diffusion, kScaleOrZero);
  check.Within(field + ".vertical_diffusion", motion.vertical_diffusion, kScaleOrZero);
  check.Within(field + ".abrupt_change_time", motion.abrupt_change_time, kScale);
  check.Within(field + ".abrupt_change_speed", motion.abrupt_change_speed, kScaleOrZero);
  check.Within(field + ".abrupt_change_size", motion.abrupt_change_size, kScaleOrZero);
  check.Within(field + ".box_size", motion.box_size, kScale);
  check.Within(field + ".box_anchor", motion.box_anchor, {0, 1, "in [0, 1]"});
  check.Within(field + ".height_scale", motion.height_scale, kFactor);
  if (motion.kind == Motion::kCustom && (motion.box_anchor || motion.height_scale))
    check.Fail(field + ".kind", "cannot be custom with a box_anchor or a height_scale");
  check.Within(field + ".behaviour_time", motion.behaviour_time, kScale);
  check.Within(field + ".velocity_time", motion.velocity_time, kScale);
  if (motion.velocity_time && motion.kind != Motion::kConstantVelocity)
    check.Fail(field + ".velocity_time", "needs the constant-velocity kind of motion");
  if (motion.velocity_time && motion.process_noise == ProcessNoise::kPerStep)
    check.Fail(field + ".velocity_time", "needs continuous process noise");
  check.Within(field + ".degrees_of_freedom", motion.degrees_of_freedom, {1, 300, "in [1, 300]"});
  if (motion.behaviours.size() > kMaxBehaviours)
    check.Fail(field + ".behaviours", "must be at most three");
  for (std::size_t i = 0; i < motion.behaviours.size(); ++i) {
    const std::string own = absl::StrCat(field, ".behaviours[", i, "]");
    check.Within(own + ".share", motion.behaviours[i].share, kFactor);
    check.Within(own + ".acceleration_scale", motion.behaviours[i].acceleration_scale, kFactor);
    check.Within(own + ".speed_scale", motion.behaviours[i].speed_scale, kFactor);
    check.Within(own + ".noise_scale", motion.behaviours[i].noise_scale, kFactor);
    check.Within(own + ".diffusion_scale", motion.behaviours[i].diffusion_scale, kFactor);
  }
  if (motion.kind == Motion::kCustom)
    return CheckCustom(field + ".custom", motion.custom, window, check);
  if (motion.custom != CustomModel{})
    check.Fail(field + ".custom", "needs the custom kind of motion");
  if (window.frame == Frame::kCartesian && CountDimensions(window) > 3) {
    check.Fail("window.scans", "positions of four values need a custom motion model");
  }
}

void CheckReporting(const std::string& field, const Model& model, Checker& check) {
  check.Within(field + ".occlusion_credibility", model.occlusion_credibility, kCredibility);
  check.Within(field + ".occlusion_time", model.occlusion_time, kScale);
  if (model.occlusion_credibility.has_value() != model.occlusion_time.has_value()) {
    check.Fail(field + ".occlusion_time", "and occlusion_credibility must be given together");
  }
  if (model.overlap_miss_scales.size() > kMostTableEntries)
    return check.Fail(field + ".overlap_miss_scales", "must be at most ", kMostTableEntries);
  for (std::size_t i = 0; i < model.overlap_miss_scales.size(); ++i) {
    check.Within(absl::StrCat(field, ".overlap_miss_scales[", i, "]"), model.overlap_miss_scales[i],
                 kFactor);
  }
  check.Within(field + ".silence_time", model.silence_time, kScale);
  check.Within(field + ".rhythm_share", model.rhythm_share, kShareBelowOne);
  if (model.report_intervals.size() > kMostTableEntries) {
    check.Fail(field + ".report_intervals", "must have at most ", kMostTableEntries, " bars");
  }
  double start = 0;
  for (std::size_t i = 0; i < model.report_intervals.size(); ++i) {
    const std::string own = absl::StrCat(field, ".report_intervals[", i, "]");
    const ReportInterval& interval = model.report_intervals[i];
    check.Within(own + ".up_to", interval.up_to, kScale);
    check.Within(own + ".share", interval.share, kScale);
    if (interval.up_to <= std::exchange(start, interval.up_to)) {
      check.Fail(own + ".up_to", "must be above the one before");
    }
  }
}

}  // namespace

void CheckModel(const std::string& field, const Model& model, const Window& window,
                Checker& check) {
  CheckMotion(field + ".motion", model.motion, window, check);
  CheckSensor(field + ".all_sensors", model.all_sensors, window.frame, check);
  for (const auto& [name, sensor] : model.sensors) {
    CheckSensor(absl::StrCat(field, ".sensors[\"", absl::Utf8SafeCEscape(name), "\"]"), sensor,
                window.frame, check);
  }
  check.Within(field + ".death_credibility", model.death_credibility, kCredibility);
  check.Within(field + ".birth_credibility", model.birth_credibility, kCredibility);
  check.Within(field + ".birth_density", model.birth_density, kDensity);
  check.Within(field + ".max_births_per_scan", model.max_births_per_scan, {0, 1e10, "0 or more"});
  CheckReporting(field, model, check);
  check.Within(field + ".life_interval", model.life_interval, kScale);
  check.Within(field + ".initial_density", model.initial_density, kDensity);
  CheckMap(field + ".birth_map", model.birth_map, check);
  CheckMap(field + ".death_map", model.death_map, check);
  if (model.border) CheckRegion(field + ".border", *model.border, false, check);
  constexpr Range kNoiseShare = {1e-6, 1, "in [1e-6, 1]"};
  check.Within(field + ".class_error", model.class_error, kNoiseShare);
  check.Within(field + ".identity_error", model.identity_error, kNoiseShare);
  check.Within(field + ".identity_reuse", model.identity_reuse, kNoiseShare);
  check.Within(field + ".size_noise_share", model.size_noise_share, kNoiseShare);
  check.Within(field + ".embedding_noise_share", model.embedding_noise_share, kNoiseShare);
  if (model.division) {
    const auto& [chance, drift, separation] = *model.division;
    if (chance == 0 || drift == 0 || separation == 0)
      check.Fail(field + ".division", "needs a chance, a drift and a separation, each above 0");
    check.Within(field + ".division.chance", model.division->chance, kCredibilityBelowOne);
    check.Within(field + ".division.drift", model.division->drift, kScale);
    check.Within(field + ".division.separation", model.division->separation, kScale);
  }
  if (model.likelihood != Likelihood::kParticle) return;
  const auto has_bearings = [](const Scan& scan) {
    return scan.measurement == Measurement::kBearing && !scan.detections.empty();
  };
  if (model.motion.abrupt_change_time || model.motion.box_size || model.motion.velocity_time ||
      std::ranges::any_of(window.scans, has_bearings))
    check.Fail(field + ".likelihood",
               "particles cannot go with abrupt changes, a box_size, a velocity_time or bearings");
  if (model.motion.height_scale)
    check.Fail(field + ".likelihood", "particles cannot go with a height_scale");
  check.Within(field + ".particles", model.particles, {2, 1e5, "from 2 to 100000"});
  if (model.motion.behaviours.size() > 1 || model.motion.degrees_of_freedom) {
    check.Fail(field + ".likelihood", "particles need a single behaviour and Gaussian noise");
  }
}

}  // namespace hindsight::internal
