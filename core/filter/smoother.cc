#include "core/filter/smoother.h"

#include "core/filter/eigen_views.h"
#include "core/filter/objective.h"
#include "core/filter/surprise.h"

namespace hindsight::internal {
namespace {

// What the filter that scored a path made of each of its detections.
struct Reading {
  bool stale = false;
  Behaviour behaviour;  // On the way to the detection, and at it.
};

// Weighs behaviours by the whole path, and blends them into one for each detection.
template <int N>
void BlendBehaviours(const Objective<ImmFilter<N>>& objective, const Path& path,
                     std::vector<typename ImmFilter<N>::Weights> weights,
                     std::vector<Reading>& readings) {
  const std::vector<Behaviour>& behaviours = objective.problem.dynamics.behaviours;
  const int count = static_cast<int>(behaviours.size());
  for (int i = static_cast<int>(path.size()) - 2; i >= 0; --i) {
    const double keep =
        objective.filter.ChanceToKeep(objective.observations.ScanOf(path[i]).step,
                                      objective.observations.ScanOf(path[i + 1]).step);
    typename ImmFilter<N>::Weights ratio{};
    double after_switch = 0;
    for (int b = 0; b < count; ++b) {
      const double arriving = (1 - keep) * behaviours[b].share;
      ratio[b] = weights[i + 1][b] / std::max(keep * weights[i][b] + arriving, 1e-300);
      after_switch += arriving * ratio[b];
    }
    for (int b = 0; b < count; ++b) weights[i][b] *= keep * ratio[b] + after_switch;
  }
  for (std::size_t i = 0; i < path.size(); ++i) {
    for (const auto scale :
         {&Behaviour::acceleration_scale, &Behaviour::speed_scale, &Behaviour::noise_scale}) {
      double variance = 0;
      for (int b = 0; b < count; ++b) variance += weights[i][b] * Square(behaviours[b].*scale);
      readings[i].behaviour.*scale = std::sqrt(variance);
    }
  }
}

// Also says whether the object lasts to the end of the window.
template <Filter F>
bool ReadPath(const Objective<F>& objective, const Path& path, std::vector<Reading>& readings) {
  const Observations& observations = objective.observations;
  typename F::State state{};
  constexpr bool kSwitches = requires { state.weights; };
  std::vector<std::array<double, kMaxBehaviours>> weights;
  readings.assign(path.size(), {.behaviour = objective.problem.dynamics.behaviours.front()});
  for (std::size_t i = 0; i < path.size(); ++i) {
    if (i == 0) {
      objective.Begin(path[0], state);
    } else {
      objective.filter.Predict(state, observations.ScanOf(path[i - 1]).step,
                               observations.ScanOf(path[i]).step, state);
      readings[i].stale = objective.IsStale(state, path[i - 1], path[i]);
      if (!readings[i].stale) objective.filter.Update(state, path[i]);
    }
    if constexpr (kSwitches) weights.push_back(state.weights);
  }
  if constexpr (kSwitches) BlendBehaviours(objective, path, std::move(weights), readings);
  return objective.End(state, path.back()) > objective.problem.detection.log_death();
}

void ListPoints(const Problem& problem, const Path& path, bool lasts,
                std::vector<SmoothedPoint>& points) {
  const Observations& observations = problem.observations;
  points.clear();
  for (std::size_t i = 0; i < path.size(); ++i) {
    const int scan = observations.scan_of[path[i]];
    points.push_back({scan, path[i]});
    const bool last = i + 1 == path.size();
    if (problem.detection.asynchronous() || (last && !lasts)) continue;
    const int next_step = last ? static_cast<int>(observations.step_times.size())
                               : observations.ScanOf(path[i + 1]).step;
    for (int unseen = scan + 1;
         unseen < observations.scan_count() && observations.scans[unseen].step < next_step;
         ++unseen) {
      if (observations.scans[unseen].step > observations.scans[unseen - 1].step)
        points.push_back({unseen, kNone});
    }
  }
}

template <class Corrections>
double SquaredDistance(const Corrections& corrections) {
  double sum = 0;
  for (int c = 0; c < corrections.count; ++c)
    sum += Square(corrections.each[c].innovation) * corrections.each[c].precision;
  return sum;
}

// The modified Bryson–Frazier smoother. It inverts nothing, which matters because Q is singular.
template <int N>
void SmoothPoints(const Problem& problem, const std::vector<Reading>& readings,
                  std::vector<SmoothedPoint>& points) {
  using Kalman = KalmanFilter<N>;
  using Matrix = Eigen::Matrix<double, N, N>;
  using Vector = Eigen::Matrix<double, N, 1>;
  struct Stage {
    typename Kalman::State filtered;
    typename Kalman::Matrix jacobian;
    typename Kalman::Corrections corrections;
  };
  std::vector<Stage> stages(points.size());
  std::size_t seen = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Reading& reading = readings[std::min(seen, readings.size() - 1)];
    const Kalman filter(problem, reading.behaviour);
    const Index detection = points[i].detection;
    Stage& stage = stages[i];
    seen += detection != kNone ? 1 : 0;
    if (i == 0) {
      filter.Start(detection, stage.filtered);
      continue;
    }
    const int from = problem.observations.scans[points[i - 1].scan].step;
    const int to = problem.observations.scans[points[i].scan].step;
    stage.jacobian = filter.Jacobian(stages[i - 1].filtered, from, to);
    stage.filtered = stages[i - 1].filtered;
    if (problem.dynamics.degrees_of_freedom > 0) {
      // To the smoother this is more process noise, which the backward pass need not know.
      WidenAfterSurprise<N>(SquaredDistance(stages[i - 1].corrections), stage.filtered.covariance);
    }
    filter.Predict(stage.filtered, from, to, stage.filtered);
    if (detection != kNone && !reading.stale)
      filter.Update(stage.filtered, detection, &stage.corrections);
  }

  // The gradient and curvature, at each stage, of the log likelihood of the later detections.
  Vector pull = Vector::Zero();
  Matrix curvature = Matrix::Zero();
  for (std::size_t i = points.size(); i-- > 0;) {
    const Stage& stage = stages[i];
    const auto filtered = ViewAs<N, N>(stage.filtered.covariance);
    const Vector mean = ViewAs<N, 1>(stage.filtered.mean) + filtered.lazyProduct(pull);
    const Matrix covariance =
        filtered - Matrix(filtered.lazyProduct(curvature)).lazyProduct(filtered);
    for (int row = 0; row < N; ++row) {
      points[i].mean[row] = mean(row);
      for (int column = 0; column < N; ++column) {
        points[i].covariance[row][column] = (covariance(row, column) + covariance(column, row)) / 2;
      }
    }
    if (i == 0) break;
    for (int c = stage.corrections.count; c-- > 0;) {
      const auto& correction = stage.corrections.each[c];
      const auto row = ViewAs<N, 1>(correction.row);
      const auto gain = ViewAs<N, 1>(correction.gain);
      const Vector bent = curvature.lazyProduct(gain);
      pull += row * (correction.innovation * correction.precision - gain.dot(pull));
      curvature +=
          (row * (correction.precision + gain.dot(bent)) - bent).lazyProduct(row.transpose()) -
          row.lazyProduct(bent.transpose());
    }
    const auto jacobian = ViewAs<N, N>(stage.jacobian);
    pull = jacobian.transpose().lazyProduct(pull).eval();
    curvature = Matrix(jacobian.transpose().lazyProduct(curvature)).lazyProduct(jacobian);
  }
}

// An object that lasts only because no sensor could have seen it is not followed out there.
void DropPointsBeyondCoverage(const Problem& problem, std::vector<SmoothedPoint>& points) {
  const std::vector<ScanInfo>& scans = problem.observations.scans;
  for (; points.back().detection == kNone; points.pop_back()) {
    const SmoothedPoint& last = points.back();
    for (int scan = last.scan;
         scan < std::ssize(scans) && scans[scan].step == scans[last.scan].step; ++scan) {
      if (problem.detection.Covers({last.mean[0], last.mean[1], 0, 0}, scan, scan)) return;
    }
  }
}

}  // namespace

void SmoothPath(const Problem& problem, const Path& path, std::vector<SmoothedPoint>& points) {
  std::vector<Reading> readings;
  const bool lasts = WithObjective(
      problem, [&](const auto& objective) { return ReadPath(objective, path, readings); });
  ListPoints(problem, path, lasts, points);
  if (problem.dynamics.states <= 4) {
    SmoothPoints<4>(problem, readings, points);
  } else if (problem.dynamics.states <= 6) {
    SmoothPoints<6>(problem, readings, points);
  } else {
    SmoothPoints<kMaxStates>(problem, readings, points);
  }
  DropPointsBeyondCoverage(problem, points);
}

}  // namespace hindsight::internal
