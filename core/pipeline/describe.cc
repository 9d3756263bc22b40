#include "core/pipeline/describe.h"

#include "absl/strings/str_cat.h"
#include "core/base/small_matrix.h"
#include "core/estimation/view.h"
#include "core/filter/birth_cap.h"
#include "core/filter/particle_filter.h"
#include "core/filter/path_gain.h"
#include "core/filter/smoother.h"
#include "core/sensors/implied_values.h"

namespace hindsight::internal {
namespace {

// A custom model reports H x and then all of x, which can be more than a state.
using Readout = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor,
                              kMaxDimensions + kMaxStates, kMaxDimensions + kMaxStates>;

int CountReported(const Dynamics& dynamics) {
  if (dynamics.kind == Motion::kCustom) return dynamics.dimensions + dynamics.states;
  return dynamics.dimensions + (dynamics.order > 1 ? dynamics.moving_axes : 0);
}

// The derivative of the reported position and velocity by the state.
Readout ReadoutAt(const Problem& problem, const ScanInfo& scan, const Point& position) {
  const Dynamics& dynamics = problem.dynamics;
  Readout readout = Readout::Identity(CountReported(dynamics), dynamics.states);
  const auto set_axes = [&](const Eigen::Matrix2d& axes) {
    readout.topLeftCorner<2, 2>() = axes;
    if (dynamics.order > 1) readout.block<2, 2>(dynamics.dimensions, dynamics.dimensions) = axes;
  };
  if (dynamics.kind == Motion::kCustom) {
    readout.bottomRows(dynamics.states) =
        FromRowMajor(dynamics.custom.to_callers_state, dynamics.states, dynamics.states);
  } else if (problem.observations.frame == Frame::kImage) {
    readout(0, 2) = -0.5;
    readout(1, 3) = -0.5 - problem.observations.anchor_drop;
  } else if (problem.observations.frame == Frame::kGeodetic) {
    const auto axes = problem.observations.projection.LocalAxes(position);
    set_axes(Eigen::Matrix<double, 2, 2, Eigen::RowMajor>(axes.data()).inverse());
  } else if (const auto [cosine, sine] = scan.heading; cosine != 1 || sine != 0) {
    set_axes(Eigen::Matrix2d{{cosine, -sine}, {sine, cosine}});
  }
  return readout;
}

Coordinates ToWindowFrame(const Observations& observations, const Point& position) {
  Point place = position;
  if (observations.frame == Frame::kGeodetic) place = observations.projection.ToGeodetic(position);
  if (observations.frame == Frame::kImage) {
    place[0] -= place[2] / 2;
    place[1] -= place[3] * (0.5 + observations.anchor_drop);
  }
  return {place.begin(), place.begin() + observations.dimensions};
}

// A steady turn cannot be told from objects that circle, so a velocity without the common motion
// would be in axes that spin at an unknown rate. With it, it is what the sensor sees.
void AddCommonVelocity(const Observations& observations, const SmoothedPoint& smoothed,
                       Coordinates& velocity) {
  const ScanInfo& before = observations.scans[std::max(smoothed.scan - 1, 0)];
  const ScanInfo& after =
      observations.scans[std::min(smoothed.scan + 1, observations.scan_count() - 1)];
  const Point place = {smoothed.mean[0], smoothed.mean[1]};
  for (int axis = 0; axis < 2 && after.time > before.time; ++axis) {
    velocity[axis] +=
        (after.AsSeen(place)[axis] - before.AsSeen(place)[axis]) / (after.time - before.time);
  }
}

TrackPoint DescribePoint(const Problem& problem, const SmoothedPoint& smoothed) {
  const Observations& observations = problem.observations;
  const ScanInfo& scan = observations.scans[smoothed.scan];
  const Point position =
      scan.AsSeen({smoothed.mean[0], smoothed.mean[1], smoothed.mean[2], smoothed.mean[3]});
  TrackPoint point{.time = scan.time, .time_label = *scan.time_label};
  if (smoothed.detection != kNone) {
    point.detection = observations.id[smoothed.detection];
    const std::span<const std::int64_t> members = observations.MembersOf(smoothed.detection);
    point.other_detections.assign(members.begin(), members.end());
  }
  point.position = ToWindowFrame(observations, position);

  const Readout readout = ReadoutAt(problem, scan, position);
  const auto size = readout.rows();
  point.velocity.resize(size - observations.dimensions);
  point.covariance.resize(size * size);
  // Most of a readout is zero.
  std::array<std::array<double, kMaxStates>, kMaxDimensions + kMaxStates> half;
  for (int row = 0; row < size; ++row) {
    half[row].fill(0);
    for (int i = 0; i < readout.cols(); ++i) {
      if (readout(row, i) == 0) continue;
      if (row >= observations.dimensions)
        point.velocity[row - observations.dimensions] += readout(row, i) * smoothed.mean[i];
      for (int j = 0; j < readout.cols(); ++j)
        half[row][j] += readout(row, i) * smoothed.covariance[i][j];
    }
    for (int column = 0; column <= row; ++column) {
      double sum = 0;
      for (int j = 0; j < readout.cols(); ++j) sum += half[row][j] * readout(column, j);
      point.covariance[row * size + column] = point.covariance[column * size + row] = sum;
    }
  }
  if (!point.velocity.empty() && HasCommonRotation(observations, problem.model))
    AddCommonVelocity(observations, smoothed, point.velocity);
  return point;
}

void SortIds(std::vector<std::int64_t>& ids, std::int64_t detections) {
  // Ids are usually row numbers, which a bitmap sorts in a fraction of the time.
  if (ids.empty()) return;
  const auto [lowest, highest] = std::ranges::minmax(ids);
  if (highest - lowest > 16 * detections) return std::sort(ids.begin(), ids.end());
  std::vector<bool> present(highest - lowest + 1);
  for (const std::int64_t id : ids) present[id - lowest] = true;
  ids.clear();
  for (std::int64_t offset = 0; offset <= highest - lowest; ++offset) {
    if (present[offset]) ids.push_back(lowest + offset);
  }
}

// A box that overlaps the true one by less than half is no use, and shifts of a third do that.
bool IsProbablyRight(const SmoothedPoint& box) {
  constexpr double kMostError = 0.4;
  double error = 0;
  for (int axis = 0; axis < 2; ++axis) {
    if (!(box.mean[axis + 2] > 0)) return false;
    error += std::sqrt(box.covariance[axis][axis] + box.covariance[axis + 2][axis + 2] / 4) /
             box.mean[axis + 2];
  }
  return error < kMostError;
}

void DescribeAttributes(const Observations& observations, const Path& path, Track& track) {
  double scatter = 0;
  double members = 0;
  for (const Index d : path) {
    scatter += observations.DetailsOf(d).scatter;
    members += observations.DetailsOf(d).members;
  }
  if (members > 0) track.extent = std::sqrt(scatter / members);
  if (!observations.catalogue) return;
  const auto commonest = [&](const Vocabulary& vocabulary, int Details::*code) {
    const auto labels = CountLabels(observations, path, code);
    return labels.empty() ? std::string() : vocabulary.names[labels.front().first];
  };
  track.class_label = commonest(observations.catalogue->classes, &Details::class_code);
  track.identity = commonest(observations.catalogue->identities, &Details::identity_code);
}

std::int64_t CountUnseenPoints(const Problem& problem, const Paths& paths) {
  const Observations& observations = problem.observations;
  std::int64_t count = 0;
  for (const Path& path : paths) {
    const Point& place = observations.position[path.back()];
    const bool lasts =
        problem.detection.Lasts({place[0], place[1], 0, 0}, observations.scan_of[path.back()]);
    count += (lasts ? observations.timeline.size() : observations.StepOf(path.back()) + 1) -
             observations.StepOf(path.front()) - std::ssize(path);
  }
  return problem.detection.asynchronous() ? 0 : count;
}

}  // namespace

Result Describe(const Problem& problem, const Paths& paths, std::span<const std::int64_t> set_aside,
                RunControl& run, const AveragePositions& average) {
  const Observations& observations = problem.observations;
  Result result{.frame = observations.frame, .dimensions = observations.dimensions};
  result.model = ForReport(problem.model);
  result.tracks.resize(paths.size());
  const std::int64_t most_unseen = MostUnseenPoints(observations.size());
  const bool fills_gaps = CountUnseenPoints(problem, paths) <= most_unseen;
  if (!fills_gaps) {
    result.warnings.push_back(absl::StrCat(
        "The tracks would have more than ", most_unseen,
        " points at which their object went unseen, so they have only those with a detection."));
  }
  std::vector<std::vector<SmoothedPoint>> scratch(run.max_threads());
  ForEachPart(&run, static_cast<int>(paths.size()), observations.size(), [&](int i, int member) {
    Track& track = result.tracks[i];
    track.id = i + 1;
    track.log_gain = PathGain(problem, paths[i], [&] { return run.IsOver(); });
    SmoothPath(problem, paths[i], scratch[member], fills_gaps);
    average.Apply(scratch[member]);
    track.points.reserve(scratch[member].size());
    for (const SmoothedPoint& point : scratch[member]) {
      if (point.detection != kNone || observations.frame != Frame::kImage || IsProbablyRight(point))
        track.points.push_back(DescribePoint(problem, point));
    }
    DescribeAttributes(observations, paths[i], track);
  });

  std::vector<bool> tracked(observations.size());
  for (const Path& path : paths) {
    for (const Index d : path) tracked[d] = true;
  }
  std::vector<std::int64_t>& false_alarms = result.false_alarms;
  false_alarms.assign(set_aside.begin(), set_aside.end());
  for (Index d = 0; d < observations.size(); ++d) {
    if (tracked[d]) continue;
    false_alarms.push_back(observations.id[d]);
    std::ranges::copy(observations.MembersOf(d), std::back_inserter(false_alarms));
  }
  SortIds(false_alarms, observations.size());
  result.log_gain = BirthCapCost(problem, CountFirstSeen(observations, paths));
  for (const Track& track : result.tracks) result.log_gain += track.log_gain;
  return result;
}

Result DescribeNothing(const Window& window, const Model& model) {
  Result result{.frame = window.frame, .dimensions = CountDimensions(window), .model = model};
  for (const Scan& scan : window.scans) {
    for (const Detection& detection : scan.detections) {
      result.false_alarms.push_back(detection.id.value_or(std::ssize(result.false_alarms)));
    }
  }
  SortIds(result.false_alarms, std::ssize(result.false_alarms));
  return result;
}

void EstimateWritingCost(const Problem& problem, RunControl& run) {
  // Times measured on one current server core, doubled.
  double per_point =
      60e-9 * Square(problem.dynamics.states) + (problem.dynamics.behaviours.plain ? 0 : 4e-7);
  if (problem.observations.frame == Frame::kGeodetic) per_point += 2e-6;
  per_point += ParticleSecondsPerDetection(problem);
  run.SetWritingCost(20e-9 * problem.observations.size(), per_point);
}

}  // namespace hindsight::internal
