#include "core/sensors/detection_probability.h"

#include "core/base/fast_log.h"
#include "core/base/run_control.h"
#include "core/base/statistics.h"
#include "core/sensors/density_map.h"
#include "core/sensors/overlap.h"

namespace hindsight::internal {
namespace {

// Beyond this many scans a straight line says little of where an object is, so it counts as gone.
constexpr int kLongestExtrapolation = 1024;
constexpr double kFarBelow = 8;

// Clockwise, in [0, 360).
double Turn(double from_deg, double to_deg) {
  const double turn = to_deg - from_deg;
  return turn - 360 * std::floor(turn / 360);
}

// A range that is given across the antimeridian, or as a whole circle, holds as it reads.
bool WithinArc(double angle, double from, double to) {
  return to - from >= 360 || Turn(from, angle) <= Turn(from, to);
}

std::vector<float> ListHiding(const Observations& observations, const std::vector<double>& scales) {
  std::vector<float> by_step;
  by_step.reserve(scales.size());
  for (const double scale : scales) by_step.push_back(static_cast<float>(std::log(scale)));
  std::vector<float> hiding;
  hiding.reserve(observations.size());
  for (const Details& details : observations.details)
    hiding.push_back(by_step[OverlapStep(details, scales.size())]);
  return hiding;
}

}  // namespace

DetectionProbability::DetectionProbability(const Observations& observations, const Model& model,
                                           const std::vector<SensorModel>& sensors, RunControl* run)
    : observations_(observations),
      asynchronous_(model.reporting == Reporting::kAsynchronous),
      log_death_(std::log(*model.death_credibility)),
      death_rate_(DeathRate(model)),
      log_occlusion_(std::log(model.occlusion_credibility.value_or(0))),
      occlusion_rate_(1 / model.occlusion_time.value_or(1)) {
  if (asynchronous_) {
    clock_ = ReportClock(*model.silence_time, model.report_intervals);
    if (model.life_interval) SumWaysToVanish();
    return;
  }
  for (const SensorModel& sensor : sensors) {
    log_miss_.push_back(std::log(*sensor.miss_credibility));
    coverage_.push_back(sensor.coverage);
    limited_ |= sensor.coverage.has_value();
  }
  if (!model.overlap_miss_scales.empty() && CanUseOverlaps(observations, model))
    hiding_ = ListHiding(observations, model.overlap_miss_scales);
  misses_before_.push_back(0);
  for (const ScanInfo& scan : observations.scans) {
    misses_before_.push_back(misses_before_.back() + log_miss_[scan.sensor]);
  }
  if (model.life_interval) SumWaysToVanish();
  if (model.life_interval && !model.death_map.empty()) ListExits(model.death_map, run);
  if (CanUseBorder(observations, model)) border_ = model.border;
}

double DetectionProbability::ChanceOfSlippingOut(const Region& border, const Kinematics& motion,
                                                 Index last) const {
  if ((motion.vx == 0 && motion.vy == 0) || observations_.IsBearing(last)) return 0;
  const MapPoint place = observations_.FrameValues(last);
  const auto time_to_edge = [](double from, double speed, double low, double high) {
    return speed == 0 ? kInfinity : ((speed > 0 ? high : low) - from) / speed;
  };
  const double time =
      std::min(time_to_edge(place[0], motion.vx, border.min_first, border.max_first),
               time_to_edge(place[1], motion.vy, border.min_second, border.max_second));
  const std::vector<ScanInfo>& scans = observations_.scans;
  const int from = observations_.scan_of[last];
  const double crossing = scans[from].time + time;
  if (!Holds(border, place) || !(crossing < scans.back().time)) return 0;
  const auto beyond = static_cast<int>(
      std::ranges::upper_bound(scans.begin() + from, scans.end(), crossing, {}, &ScanInfo::time) -
      scans.begin());
  // The time is uncertain, so the scans on either side of it count by fractions.
  const double share = (crossing - scans[beyond - 1].time) / Elapsed(beyond - 1, beyond) - 0.5;
  const int nearest = share > 0 ? beyond : beyond - 1;
  const double unseen = misses_before_[beyond] - misses_before_[from + 1] - death_rate_ * time +
                        (nearest > from ? share * log_miss_[scans[nearest].sensor] : 0);
  return unseen > log_death_ - kFarBelow ? std::exp(unseen) : 0;
}

double DetectionProbability::OrSlippingOut(double ending, const Kinematics& motion,
                                           Index last) const {
  const double chance = ChanceOfSlippingOut(*border_, motion, last);
  return chance > 0 ? FastLog(std::lerp(std::exp(ending), 1.0, chance)) : ending;
}

// Living on unseen to the end of the window is as likely anywhere. The rest follows the map.
void DetectionProbability::ListExits(const std::vector<ClutterCell>& death_map, RunControl* run) {
  const int last = observations_.scan_count() - 1;
  exits_.resize(observations_.size());
  ForEachPart(run, last + 1, observations_.size(), [&](int scan, int) {
    const double all = std::exp(never_seen_again_[scan]);
    const double lasts = std::min(
        std::exp(Survival(scan, last) + misses_before_.back() - misses_before_[scan + 1]), all);
    for (Index d = observations_.scans[scan].begin; d < observations_.scans[scan].end; ++d) {
      const double scale =
          observations_.IsBearing(d) ? 1 : DensityScaleAt(death_map, observations_.FrameValues(d));
      const double ending = std::clamp(lasts + (all - lasts) * scale, 1e-300, 1.0);
      exits_[d] = {static_cast<float>(scale), static_cast<float>(FastLog(ending / all))};
    }
  });
}

void DetectionProbability::SumWaysToVanish() {
  const int last = observations_.scan_count() - 1;
  never_seen_again_.assign(last + 1, 0);
  const double death = std::exp(log_death_);
  double chance = 1;
  for (int scan = last - 1; scan >= 0; --scan) {
    if (asynchronous_) {
      chance = death + (1 - death) * std::exp(clock_.AtLeast(Elapsed(scan, last)));
    } else {
      const double ends = -std::expm1(Survival(scan, scan + 1));
      chance =
          ends + (1 - ends) * chance * std::exp(log_miss_[observations_.scans[scan + 1].sensor]);
    }
    never_seen_again_[scan] = std::log(std::max(chance, 1e-300));
  }
  // Not the least: between the scans of two sensors there may be no time at all in which to end.
  std::vector<double> all = never_seen_again_;
  if (!asynchronous_ && last > 0) log_death_ = std::max(log_death_, Quantile(all, 0.25));
}

double DetectionProbability::CoveredMissesBetween(const Kinematics& motion, int from, int to,
                                                  MissTally* tally) const {
  MissTally own;
  MissTally& missed = tally != nullptr && from + tally->scans < to ? *tally : own;
  const int first = std::min(from, to) + 1;
  for (; first + missed.scans < std::max(from, to); ++missed.scans)
    missed.sum += Miss(motion, from, first + missed.scans);
  return missed.sum;
}

double DetectionProbability::ToTheEnd(const Kinematics& motion, int from) const {
  const int scans = observations_.scan_count();
  double sum = Survival(from, scans - 1);
  if (asynchronous_) return sum + clock_.AtLeast(Elapsed(from, scans - 1));
  if (!limited_) return sum + misses_before_[scans] - misses_before_[from + 1];
  if (scans - from > kLongestExtrapolation) return -kInfinity;
  for (int scan = from + 1; scan < scans && sum >= log_death_ - kFarBelow; ++scan) {
    sum += Miss(motion, from, scan);
  }
  return sum;
}

double DetectionProbability::BeforeFirst(int scan) const {
  const std::vector<ScanInfo>& scans = observations_.scans;
  if (!asynchronous_) return log_miss_[scans[scan].sensor];
  return (scans[scan].time - scans[scan + 1].time) / clock_.silence_time();
}

bool DetectionProbability::Covers(const Kinematics& motion, int from, int scan) const {
  const ScanInfo& info = observations_.scans[scan];
  if (!limited_ || !coverage_[info.sensor]) return true;
  const Coverage& coverage = *coverage_[info.sensor];
  const double elapsed = info.time - observations_.scans[from].time;
  Point place = {motion.x + motion.vx * elapsed, motion.y + motion.vy * elapsed};
  auto [east, north] = info.Turned(place[0] - info.origin[0], place[1] - info.origin[1]);
  const double range_squared = east * east + north * north;
  if (range_squared < Square(coverage.min_range.value_or(0)) ||
      range_squared > Square(coverage.max_range.value_or(kInfinity))) {
    return false;
  }
  const bool geodetic = observations_.frame == Frame::kGeodetic;
  if (coverage.from_azimuth_deg) {
    if (geodetic) {
      const auto axes = observations_.projection.LocalAxes(info.origin);
      const double x = east;
      east = axes[3] * x - axes[1] * north;
      north = axes[0] * north - axes[2] * x;
    }
    if (!WithinArc(std::atan2(east, north) / kRadiansPerDegree, *coverage.from_azimuth_deg,
                   *coverage.to_azimuth_deg)) {
      return false;
    }
  }
  if (!coverage.region) return true;
  const Region& region = *coverage.region;
  place = geodetic ? observations_.projection.ToGeodetic(place) : info.AsSeen(place);
  return place[0] >= region.min_first && place[0] <= region.max_first &&
         (geodetic ? WithinArc(place[1], region.min_second, region.max_second)
                   : place[1] >= region.min_second && place[1] <= region.max_second);
}

}  // namespace hindsight::internal
