#include "core/filter/smoother.h"

#include "core/filter/eigen_views.h"
#include "core/filter/objective.h"

namespace hindsight::internal {
namespace {

// What the filter that scored a path made of each of its detections.
struct Reading {
  bool stale = false;
  Lanes modes;  // Their chances on the way to the detection, and at it.
};

// Turns the chances that a filter gave the modes into those given the whole path.
void SmoothModes(const Problem& problem, const Path& path, std::vector<Reading>& readings) {
  const Behaviours& behaviours = problem.dynamics.behaviours;
  for (std::size_t i = path.size() - 1; i-- > 0;) {
    const auto [stay, redraw, abrupt] = problem.dynamics.SwitchingBetween(
        problem.observations.StepOf(path[i]), problem.observations.StepOf(path[i + 1]));
    Lanes& modes = readings[i].modes;
    const Lanes predicted = modes * stay + Total(modes * redraw) * behaviours.shares + abrupt;
    const Lanes ratio = readings[i + 1].modes / Max(predicted, 1e-200);
    modes *= stay * ratio + redraw * Total(behaviours.shares * ratio) + Total(abrupt * ratio);
    modes = modes / Max(Total(modes), 1e-200);
  }
}

// Also says whether the object lasts to the end of the window.
template <Filter F>
bool ReadPath(const Objective<F>& objective, const Path& path, std::vector<Reading>& readings) {
  const Observations& observations = objective.observations;
  const Behaviours& behaviours = objective.problem.dynamics.behaviours;
  typename F::State state{};
  readings.assign(path.size(), {.modes = behaviours.shares});
  for (std::size_t i = 0; i < path.size(); ++i) {
    objective.problem.PrefetchBeyond(path, i);
    if (i == 0) {
      objective.Begin(path[0], state);
    } else {
      objective.filter.Predict(state, observations.StepOf(path[i - 1]),
                               observations.StepOf(path[i]), state);
      readings[i].stale = objective.IsStale(state, path[i - 1], path[i]);
      if (!readings[i].stale) objective.filter.Update(state, path[i]);
    }
    if constexpr (requires { state.weights; }) readings[i].modes = state.weights;
  }
  if (behaviours.switches) SmoothModes(objective.problem, path, readings);
  return objective.problem.detection.Lasts(objective.Whereabouts(state),
                                           observations.scan_of[path.back()]);
}

void ListPoints(const Problem& problem, const Path& path, bool lasts, bool fills_gaps,
                std::vector<SmoothedPoint>& points) {
  const Observations& observations = problem.observations;
  points.clear();
  for (std::size_t i = 0; i < path.size(); ++i) {
    const int scan = observations.scan_of[path[i]];
    points.push_back({scan, path[i]});
    const bool last = i + 1 == path.size();
    if (!fills_gaps || problem.detection.asynchronous() || (last && !lasts)) continue;
    const int next_step = last ? observations.timeline.size() : observations.StepOf(path[i + 1]);
    for (int unseen = scan + 1;
         unseen < observations.scan_count() && observations.scans[unseen].step < next_step;
         ++unseen) {
      if (observations.scans[unseen].step > observations.scans[unseen - 1].step)
        points.push_back({unseen, kNone});
    }
  }
}

// The modified Bryson–Frazier smoother. It inverts nothing, which matters because Q is singular.
template <int N>
class BrysonFrazierSmoother {
 public:
  explicit BrysonFrazierSmoother(const Problem& problem) : problem_(problem), kalman_(problem) {}

  void Smooth(const Path& path, const std::vector<Reading>& readings,
              std::vector<SmoothedPoint>& points) {
    FilterForwards(path, readings, points);
    CorrectBackwards(points);
  }

 private:
  using Kalman = DenseKalman<double, N>;
  using Matrix = Eigen::Matrix<double, N, N>;
  using Vector = Eigen::Matrix<double, N, 1>;

  struct Stage {
    typename Kalman::State filtered;
    typename Kalman::Matrix jacobian;
    std::size_t first_correction;
  };

  void FilterForwards(const Path& path, const std::vector<Reading>& readings,
                      std::vector<SmoothedPoint>& points) {
    const Observations& observations = problem_.observations;
    stages_.resize(points.size());
    corrections_.reserve(path.size() * observations.dimensions);
    double surprise = 0;
    for (std::size_t i = 0, seen = 0; i < points.size(); ++i) {
      const Reading& reading = readings[std::min(seen, readings.size() - 1)];
      ModeFactors<double> factors = problem_.dynamics.behaviours.Blend(reading.modes);
      Stage& stage = stages_[i];
      stage.first_correction = corrections_.size();
      if (i == 0) {
        kalman_.Start(path[seen++], factors, stage.filtered);
        continue;
      }
      const int from = observations.scans[points[i - 1].scan].step;
      const int to = observations.scans[points[i].scan].step;
      // An abrupt change is shared out over the steps between two detections.
      const double span =
          seen < path.size() ? observations.TimeOf(path[seen]) - observations.TimeOf(path[seen - 1])
                             : 0;
      factors.abrupt_change *= span > 0 ? observations.timeline.Elapsed(from, to) / span : 0;
      stage.filtered = stages_[i - 1].filtered;
      stage.jacobian = kalman_.Jacobian(stage.filtered, from, to);
      // To the smoother this is more process noise, which the backward pass need not know.
      for (double& entry : stage.filtered.covariance) entry *= WideningAfter(surprise);
      surprise = 0;
      kalman_.Predict(from, to, factors, stage.filtered);
      if (points[i].detection == kNone) continue;
      ++seen;
      points[i].stale = reading.stale;
      if (reading.stale) continue;
      const double distance =
          kalman_.Update(points[i].detection, factors, stage.filtered, &corrections_).distance;
      if (problem_.degrees_of_freedom > 0) surprise = distance;
    }
  }

  void CorrectBackwards(std::vector<SmoothedPoint>& points) {
    // The gradient and curvature, at each stage, of the log likelihood of the later detections.
    Vector pull = Vector::Zero();
    Matrix curvature = Matrix::Zero();
    for (std::size_t i = points.size(); i-- > 0;) {
      const Stage& stage = stages_[i];
      const Matrix filtered = Matrix::NullaryExpr([&](Eigen::Index row, Eigen::Index column) {
        return stage.filtered.covariance[Kalman::PlaceOf(row, column)];
      });
      const Vector mean = ViewAs<N, 1>(stage.filtered.mean) + filtered.lazyProduct(pull);
      const Matrix covariance =
          filtered - Matrix(filtered.lazyProduct(curvature)).lazyProduct(filtered);
      for (int row = 0; row < N; ++row) {
        points[i].mean[row] = mean(row);
        for (int column = 0; column < N; ++column)
          points[i].covariance[row][column] =
              (covariance(row, column) + covariance(column, row)) / 2;
      }
      if (i == 0) break;
      for (; corrections_.size() > stage.first_correction; corrections_.pop_back()) {
        const auto& correction = corrections_.back();
        const auto row = ViewAs<N, 1>(correction.row);
        const auto gain = ViewAs<N, 1>(correction.gain);
        const Vector bent = curvature.lazyProduct(gain);
        pull += row * (correction.innovation * correction.precision - gain.dot(pull));
        curvature +=
            (row * (correction.precision + gain.dot(bent)) - bent).lazyProduct(row.transpose()) -
            row.lazyProduct(bent.transpose());
      }
      const Matrix transposed = Matrix::NullaryExpr(
          [&](Eigen::Index row, Eigen::Index column) { return stage.jacobian[column][row]; });
      pull = transposed.lazyProduct(pull).eval();
      curvature = Matrix(transposed.lazyProduct(curvature)).lazyProduct(transposed.transpose());
    }
  }

  const Problem& problem_;
  Kalman kalman_;
  std::vector<Stage> stages_;
  std::vector<typename Kalman::Correction> corrections_;
};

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

void SmoothPath(const Problem& problem, const Path& path, std::vector<SmoothedPoint>& points,
                bool fills_gaps) {
  std::vector<Reading> readings;
  const bool lasts = WithObjective(
      problem, [&](const auto& objective) { return ReadPath(objective, path, readings); });
  ListPoints(problem, path, lasts, fills_gaps, points);
  const int capacity = DenseCapacity(problem.dynamics);
  if (capacity == 4) {
    BrysonFrazierSmoother<4>(problem).Smooth(path, readings, points);
  } else if (capacity == 6) {
    BrysonFrazierSmoother<6>(problem).Smooth(path, readings, points);
  } else {
    BrysonFrazierSmoother<kMaxStates>(problem).Smooth(path, readings, points);
  }
  DropPointsBeyondCoverage(problem, points);
}

}  // namespace hindsight::internal
