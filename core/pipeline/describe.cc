#include "core/pipeline/describe.h"

#include "core/base/small_matrix.h"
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
Readout ReadoutAt(const Problem& problem, const Point& position) {
  const Dynamics& dynamics = problem.dynamics;
  Readout readout = Readout::Identity(CountReported(dynamics), dynamics.states);
  if (dynamics.kind == Motion::kCustom) {
    readout.bottomRows(dynamics.states) =
        FromRowMajor(dynamics.custom.to_callers_state, dynamics.states, dynamics.states);
  } else if (problem.observations.frame == Frame::kImage) {
    readout(0, 2) = readout(1, 3) = -0.5;
  } else if (problem.observations.frame == Frame::kGeodetic) {
    const auto axes = problem.observations.projection.LocalAxes(position);
    const Eigen::Matrix2d to_local =
        Eigen::Matrix<double, 2, 2, Eigen::RowMajor>(axes.data()).inverse();
    readout.topLeftCorner<2, 2>() = to_local;
    if (dynamics.order > 1)
      readout.block<2, 2>(dynamics.dimensions, dynamics.dimensions) = to_local;
  }
  return readout;
}

TrackPoint DescribePoint(const Problem& problem, const SmoothedPoint& smoothed) {
  const Observations& observations = problem.observations;
  const ScanInfo& scan = observations.scans[smoothed.scan];
  const Point position = {smoothed.mean[0], smoothed.mean[1], smoothed.mean[2], smoothed.mean[3]};
  TrackPoint point{.time = scan.time, .time_label = *scan.time_label};
  if (smoothed.detection != kNone) point.detection = observations.id[smoothed.detection];
  point.position = ToWindowFrame(observations, position);

  const Readout readout = ReadoutAt(problem, position);
  const auto size = readout.rows();
  point.velocity.resize(size - observations.dimensions);
  point.covariance.resize(size * size);
  // Most of a readout is zero.
  for (int row = 0; row < size; ++row) {
    for (int i = 0; i < readout.cols(); ++i) {
      if (readout(row, i) == 0) continue;
      if (row >= observations.dimensions) {
        point.velocity[row - observations.dimensions] += readout(row, i) * smoothed.mean[i];
      }
      for (int column = 0; column < size; ++column) {
        double sum = 0;
        for (int j = 0; j < readout.cols(); ++j)
          sum += smoothed.covariance[i][j] * readout(column, j);
        point.covariance[row * size + column] += readout(row, i) * sum;
      }
    }
  }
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

}  // namespace

Coordinates ToWindowFrame(const Observations& observations, const Point& position) {
  Point place = position;
  if (observations.frame == Frame::kGeodetic) place = observations.projection.ToGeodetic(position);
  if (observations.frame == Frame::kImage) {
    place[0] -= place[2] / 2;
    place[1] -= place[3] / 2;
  }
  return {place.begin(), place.begin() + observations.dimensions};
}

Result Describe(const Problem& problem, const Paths& paths, RunControl& run) {
  const Observations& observations = problem.observations;
  Result result{.frame = observations.frame, .dimensions = observations.dimensions};
  result.model = ForReport(problem.model);
  result.tracks.resize(paths.size());
  std::vector<std::vector<SmoothedPoint>> scratch(run.max_threads());
  run.ForEach(static_cast<int>(paths.size()), 64, [&](int i, int member) {
    Track& track = result.tracks[i];
    track.id = i + 1;
    track.log_gain = PathGain(problem, paths[i]);
    SmoothPath(problem, paths[i], scratch[member]);
    track.points.reserve(scratch[member].size());
    for (const SmoothedPoint& point : scratch[member])
      track.points.push_back(DescribePoint(problem, point));
  });

  std::vector<bool> tracked(observations.size());
  for (const Path& path : paths) {
    for (const Index d : path) tracked[d] = true;
  }
  for (Index d = 0; d < observations.size(); ++d) {
    if (!tracked[d]) result.false_alarms.push_back(observations.id[d]);
  }
  SortIds(result.false_alarms, observations.size());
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
      60e-9 * Square(problem.dynamics.states) + 1e-6 * (problem.dynamics.behaviours.size() - 1);
  if (problem.observations.frame == Frame::kGeodetic) per_point += 2e-6;
  per_point += ParticleSecondsPerDetection(problem);
  run.SetWritingCost(20e-9 * problem.observations.size(), per_point);
}

}  // namespace hindsight::internal
