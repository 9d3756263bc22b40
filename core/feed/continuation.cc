#include "core/feed/continuation.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <GeographicLib/LocalCartesian.hpp>
#include <algorithm>
#include <cmath>

namespace hindsight::internal {
namespace {

// Squared Mahalanobis distances. Estimates at a shared time rest on the same detections, so they
// differ by less than their covariances allow.
constexpr double kSharedTimeGate = 9;
constexpr double kPredictionGate = 25;

// What agreement at one shared time counts for, relative to agreement at the next.
constexpr double kAgreementDecay = 0.9;

// A track may be unseen for this many of its usual intervals, or of the model's silence times.
constexpr double kPatienceIntervals = 8;

// Position on three axes, then velocity. What a point lacks has no offset and a variance of 1.
using Offset = Eigen::Matrix<double, 6, 1>;
using Spread = Eigen::Matrix<double, 6, 6>;

int PositionAxes(const TrackPoint& point, Frame frame) {
  return frame != Frame::kImage && point.position.size() == 3 ? 3 : 2;
}

bool HasVelocity(const TrackPoint& point, const Result& result) {
  return result.model.motion.kind != Motion::kCustom &&
         std::ssize(point.velocity) == PositionAxes(point, result.frame);
}

bool HaveOneShape(const TrackPoint& a, const TrackPoint& b) {
  return a.position.size() == b.position.size() && a.velocity.size() == b.velocity.size();
}

Spread SpreadOf(const TrackPoint& point, const Result& result) {
  Spread spread = Spread::Identity();
  const int size = point.position.size() + point.velocity.size();
  if (std::ssize(point.covariance) != size * size) return spread;
  const int axes = PositionAxes(point, result.frame);
  const int used = HasVelocity(point, result) ? 2 * axes : axes;
  const auto to = [&](int i) { return i < axes ? i : i - axes + 3; };
  const auto from = [&](int i) { return i < axes ? i : i - axes + std::ssize(point.position); };
  for (int i = 0; i < used; ++i) {
    for (int j = 0; j < used; ++j)
      spread(to(i), to(j)) = point.covariance[from(i) * size + from(j)];
  }
  return spread;
}

Offset VelocityOf(const TrackPoint& point, const Result& result) {
  Offset velocity = Offset::Zero();
  if (HasVelocity(point, result)) std::ranges::copy(point.velocity, velocity.data() + 3);
  return velocity;
}

Offset OffsetBetween(const TrackPoint& from, const TrackPoint& to, const Result& result) {
  Offset offset = VelocityOf(to, result) - VelocityOf(from, result);
  if (result.frame == Frame::kGeodetic) {
    double up = 0;
    GeographicLib::LocalCartesian(from.position[0], from.position[1])
        .Forward(to.position[0], to.position[1], 0, offset[0], offset[1], up);
  } else {
    const Place start = PlaceOf(result.frame, from.position);
    const Place end = PlaceOf(result.frame, to.position);
    for (int axis = 0; axis < 2; ++axis) offset[axis] = end[axis] - start[axis];
  }
  if (PositionAxes(from, result.frame) == 3) offset[2] = to.position[2] - from.position[2];
  return offset;
}

double GateRadius(const Spread& spread) {
  return std::sqrt(kPredictionGate * (spread(0, 0) + spread(1, 1)));
}

// The mean square rate at which each value has been changing. It stands for the turns and the
// lasting accelerations that a prediction at constant velocity leaves out.
Offset RecentChange(const Track& track, const Result& result) {
  Offset sum = Offset::Zero();
  for (std::size_t i = 1; i < track.points.size(); ++i) {
    const double step = track.points[i].time - track.points[i - 1].time;
    if (step <= 0) continue;
    sum += OffsetBetween(track.points[i - 1], track.points[i], result).cwiseAbs2() / step;
  }
  const double span = track.points.back().time - track.points.front().time;
  return span > 0 ? Offset(sum / span) : sum;
}

// The spectral density of the model's driving noise, for its liveliest behaviour.
double NoiseDensity(const MotionModel& motion, int axis, double step) {
  const double horizontal = motion.acceleration.value_or(0);
  const double deviation =
      axis < 2 ? horizontal : motion.vertical_acceleration.value_or(horizontal);
  double scale = motion.behaviours.empty() ? 1 : 0;
  for (const Behaviour& behaviour : motion.behaviours) {
    scale = std::max(scale, behaviour.acceleration_scale);
  }
  const bool per_step = motion.process_noise != ProcessNoise::kContinuous;
  return std::pow(deviation * scale, 2) * (per_step ? step : 1);
}

Spread PredictedSpread(const Track& track, double gap, double step, const Result& result) {
  const TrackPoint& last = track.points.back();
  const bool moving = HasVelocity(last, result);
  const Offset change = RecentChange(track, result);
  Spread transition = Spread::Identity();
  Spread noise = Spread::Zero();
  for (int p = 0; p < PositionAxes(last, result.frame); ++p) {
    const double white = NoiseDensity(result.model.motion, p, step) * gap;
    if (!moving) {
      noise(p, p) = white + change[p] * gap * gap;
      continue;
    }
    const int v = p + 3;
    const double lasting = change[v] * gap * gap;
    transition(p, v) = gap;
    noise(p, p) = (white / 3 + lasting / 4) * gap * gap;
    noise(p, v) = noise(v, p) = (white + lasting) * gap / 2;
    noise(v, v) = white + lasting;
  }
  return transition * SpreadOf(last, result) * transition.transpose() + noise;
}

// Counts the shared times at which the tracks agree, the closer and the later the more.
double SharedTimeAgreement(const Track& earlier, const Track& later, const Result& result) {
  double agreement = 0;
  for (const TrackPoint& point : earlier.points) {
    const auto twin = std::ranges::lower_bound(later.points, point.time, {}, &TrackPoint::time);
    if (twin == later.points.end() || twin->time != point.time) continue;
    agreement *= kAgreementDecay;
    Offset offset = OffsetBetween(point, *twin, result);
    offset.tail<3>().setZero();
    Spread spread = SpreadOf(point, result) + SpreadOf(*twin, result);
    spread.rightCols<3>().setZero();
    spread.bottomRows<3>() = Spread::Identity().bottomRows<3>();
    const double distance = offset.dot(spread.ldlt().solve(offset));
    if (distance < kSharedTimeGate) agreement += std::exp(-distance / 2);
  }
  return agreement;
}

double MeanDetectionInterval(const Track& track) {
  const auto detections =
      std::ranges::count_if(track.points, [](const TrackPoint& p) { return !!p.detection; });
  if (track.points.empty()) return 0;
  return (track.points.back().time - track.points.front().time) /
         std::max<double>(detections - 1, 1);
}

double MedianOfPositive(std::vector<double> values) {
  std::erase_if(values, [](double value) { return !(value > 0); });
  if (values.empty()) return 0;
  std::ranges::nth_element(values, values.begin() + std::ssize(values) / 2);
  return values[values.size() / 2];
}

}  // namespace

Continuation::Continuation(const Result& result, double blind_time)
    : result_(result), blind_time_(blind_time) {
  std::vector<double> point_intervals;
  std::vector<double> detection_intervals;
  for (const Track& track : result.tracks) {
    if (track.points.size() < 2) continue;
    point_intervals.push_back((track.points.back().time - track.points.front().time) /
                              (track.points.size() - 1));
    detection_intervals.push_back(MeanDetectionInterval(track));
  }
  point_interval_ = MedianOfPositive(point_intervals);
  detection_interval_ = MedianOfPositive(detection_intervals);
}

double Continuation::Patience(const Track& earlier) const {
  return blind_time_ +
         kPatienceIntervals * std::max({MeanDetectionInterval(earlier), detection_interval_,
                                        result_.model.silence_time.value_or(0)});
}

Bounds Continuation::ReachOf(const Track& earlier) const {
  Bounds extent;
  for (const TrackPoint& point : earlier.points) {
    extent.Include(PlaceOf(result_.frame, point.position), GateRadius(SpreadOf(point, result_)));
  }
  const TrackPoint& last = earlier.points.back();
  const double gap = Patience(earlier);
  extent.Include(PlaceOf(result_.frame, last.position),
                 VelocityOf(last, result_).norm() * gap +
                     GateRadius(PredictedSpread(earlier, gap, point_interval_, result_)));
  return extent;
}

Bounds Continuation::StartOf(const Track& later, double until) const {
  Bounds extent;
  for (const TrackPoint& point : later.points) {
    extent.Include(PlaceOf(result_.frame, point.position), GateRadius(SpreadOf(point, result_)));
    if (point.time >= until) break;
  }
  return extent;
}

double Continuation::Weigh(const Track& earlier, const Track& later) const {
  const TrackPoint& last = earlier.points.back();
  const TrackPoint& first = later.points.front();
  if (!HaveOneShape(last, first)) return 0;
  const double gap = first.time - last.time;
  if (gap <= 0) {
    const double agreement = SharedTimeAgreement(earlier, later, result_);
    return agreement > 0 ? 1 + agreement : 0;
  }
  if (gap > Patience(earlier)) return 0;

  Offset miss = OffsetBetween(last, first, result_);
  miss.head<3>() -= gap * VelocityOf(last, result_).tail<3>();
  const Spread own = SpreadOf(first, result_);
  const auto both = (PredictedSpread(earlier, gap, point_interval_, result_) + own).ldlt();
  const double distance = miss.dot(both.solve(miss));
  if (!(distance < kPredictionGate)) return 0;
  // A vague prediction fits anything, so it pays for its volume, as in a likelihood.
  const double vagueness = std::log(both.vectorD().prod() / own.ldlt().vectorD().prod());
  return std::exp(-(distance + (std::isfinite(vagueness) ? vagueness : 0)) / kPredictionGate);
}

}  // namespace hindsight::internal
