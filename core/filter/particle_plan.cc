#include "core/filter/particle_plan.h"

#include "core/base/small_matrix.h"
#include "core/filter/dense_kalman.h"
#include "core/filter/eigen_views.h"
#include "core/filter/smoother.h"

namespace hindsight::internal {
namespace {

using WidestKalman = DenseKalman<double, kMaxStates>;

SmallMatrix Times(const SmallMatrix& a, const SmallMatrix& b) { return a.lazyProduct(b); }

SmallMatrix CovarianceOf(const WidestKalman::State& state, int states) {
  return SmallMatrix::NullaryExpr(states, states, [&](Eigen::Index i, Eigen::Index j) {
    return state.covariance[WidestKalman::PlaceOf(i, j)];
  });
}

// Cholesky's factor of a positive semi-definite matrix, with a column for each unit of its rank.
SmallMatrix RootOf(SmallMatrix rest) {
  const SmallMatrix negligible = rest.diagonal() * 1e-12;
  SmallMatrix root(rest.rows(), rest.rows());
  int rank = 0;
  for (int i = 0; i < rest.rows(); ++i) {
    if (!(rest(i, i) > std::abs(negligible(i, 0)))) continue;
    const SmallMatrix column = rest.col(i) / std::sqrt(rest(i, i));
    rest -= Times(column, column.transpose());
    root.col(rank++) = column;
  }
  return root.leftCols(rank);
}

void SetNoise(const SmallMatrix& covariance, ParticleStage& stage) {
  const SmallMatrix root = RootOf(covariance);
  stage.noises = static_cast<int>(root.cols());
  stage.noise_root = ToRowMajor(root);
}

// The Kalman filter's pass.
class PathReader {
 public:
  PathReader(const Problem& problem, ParticlePlan& plan)
      : problem_(problem),
        kalman_(problem),
        factors_(problem.dynamics.behaviours.Blend(problem.dynamics.behaviours.shares)),
        plan_(plan) {}

  void Read(const SmoothedPoint& point, const StateVector& centre) {
    const int states = problem_.dynamics.states;
    const int to = problem_.observations.StepOf(point.detection);
    const bool first = plan_.stages.empty();
    const int from = first ? to : last_step_;
    last_step_ = to;
    WidestKalman::State certain{.mean = first ? centre : plan_.stages.back().centre};
    ParticleStage& stage =
        plan_.stages.emplace_back(ParticleStage{TrueMeasurement(problem_, point.detection), first});
    stage.states = states;
    stage.centre = centre;
    stage.stale = point.stale;
    stage.motion.elapsed = problem_.dynamics.timeline.Elapsed(from, to);
    const WidestKalman::Matrix jacobian = kalman_.Jacobian(certain, from, to);
    for (int i = 0; i < states * states; ++i)
      stage.motion.jacobian.push_back(jacobian[i / states][i % states]);
    if (first) {
      kalman_.Start(point.detection, factors_, state_);
      plan_.start = state_.mean;
      return SetNoise(CovarianceOf(state_, states), stage);
    }
    kalman_.Predict(from, to, factors_, certain);
    SetNoise(CovarianceOf(certain, states), stage);
    kalman_.Predict(from, to, factors_, state_);
    if (!stage.stale)
      plan_.kalman_cost += kalman_.Update(point.detection, factors_, state_).distance / 2;
  }

 private:
  const Problem& problem_;
  WidestKalman kalman_;
  ModeFactors<double> factors_;
  ParticlePlan& plan_;
  WidestKalman::State state_{};
  int last_step_ = 0;
};

// δᵀ curvature δ / 2 − pullᵀ δ
struct QuadraticCost {
  SmallMatrix curvature, pull;
};

void AddMeasurement(const Problem& problem, const ParticleStage& stage, Index detection,
                    QuadraticCost& cost) {
  const auto residuals = [&](const StateVector& state) {
    const Point values = stage.measurement.Residuals(state);
    return SmallMatrix(ViewAs<kMaxDimensions, 1>(values));
  };
  // Residuals bend only with position, so a step that suits position suits every state.
  const double step = std::sqrt(problem.noise[detection].largest_variance) / 100;
  const SmallMatrix at_centre = residuals(stage.centre);
  SmallMatrix slope(kMaxDimensions, problem.dynamics.states);
  for (int i = 0; i < slope.cols(); ++i) {
    StateVector nearby = stage.centre;
    nearby[i] += step;
    slope.col(i) = (residuals(nearby) - at_centre) / step;
  }
  cost.curvature += Times(slope.transpose(), slope);
  cost.pull -= Times(slope.transpose(), at_centre);
}

// Finds the best noise, and turns the cost after the noise into the least cost before it.
void MinimiseOverNoise(ParticleStage& stage, QuadraticCost& cost) {
  const int noises = stage.noises;
  if (noises == 0) return;
  const SmallMatrix root = FromRowMajor(stage.noise_root, cost.pull.rows(), noises);
  const SmallMatrix coupling = Times(root.transpose(), cost.curvature);
  const SmallMatrix identity = SmallMatrix::Identity(noises, noises);
  const SmallMatrix covariance = (identity + Times(coupling, root)).fullPivLu().inverse();
  const SmallMatrix best = Times(covariance, Times(root.transpose(), cost.pull));
  const SmallMatrix feedback = -Times(covariance, coupling);
  SmallMatrix spread = RootOf(covariance);
  spread.conservativeResizeLike(SmallMatrix::Zero(noises, noises));
  std::copy_n(best.data(), noises, stage.best_noise.begin());
  stage.feedback = ToRowMajor(feedback);
  stage.spread = ToRowMajor(spread);
  cost.curvature += Times(coupling.transpose(), feedback);
  cost.pull -= Times(coupling.transpose(), best);
}

void CarryBack(const Dynamics& dynamics, const ParticleStage& stage, const StateVector& earlier,
               QuadraticCost& cost) {
  const StateVector moved = stage.motion.Apply(dynamics, earlier);
  SmallMatrix offset(dynamics.states, 1);
  for (int i = 0; i < dynamics.states; ++i) offset(i, 0) = moved[i] - stage.centre[i];
  const SmallMatrix jacobian =
      FromRowMajor(stage.motion.jacobian, dynamics.states, dynamics.states);
  cost.pull = Times(jacobian.transpose(), cost.pull - Times(cost.curvature, offset));
  const SmallMatrix curvature = Times(jacobian.transpose(), Times(cost.curvature, jacobian));
  cost.curvature = (curvature + curvature.transpose()) / 2;
}

std::optional<ParticlePlan> PlanAbout(const Problem& problem,
                                      const std::vector<SmoothedPoint>& path,
                                      const std::vector<StateVector>& centres,
                                      absl::FunctionRef<bool()> interrupted) {
  ParticlePlan plan;
  plan.stages.reserve(path.size());
  PathReader reader(problem, plan);
  for (std::size_t i = 0; i < path.size(); ++i) {
    if (interrupted()) return std::nullopt;
    reader.Read(path[i], centres[i]);
  }
  const int states = problem.dynamics.states;
  QuadraticCost cost = {SmallMatrix::Zero(states, states), SmallMatrix::Zero(states, 1)};
  for (std::size_t i = path.size(); i-- > 0;) {
    if (interrupted()) return std::nullopt;
    ParticleStage& stage = plan.stages[i];
    stage.curvature = ToRowMajor(cost.curvature);
    std::copy_n(cost.pull.data(), states, stage.pull.begin());
    if (i > 0 && !stage.stale) AddMeasurement(problem, stage, path[i].detection, cost);
    MinimiseOverNoise(stage, cost);
    if (i > 0) CarryBack(problem.dynamics, stage, centres[i - 1], cost);
  }
  return plan;
}

// Takes the guide's best noise at every stage. Returns the cost of that trajectory.
double FollowGuide(const Dynamics& dynamics, const ParticlePlan& plan,
                   std::vector<StateVector>& trajectory) {
  trajectory.clear();
  StateVector state = plan.start;
  double cost = 0;
  for (const ParticleStage& stage : plan.stages) {
    state = stage.motion.Apply(dynamics, state);
    cost += stage.Land(stage.BestNoise(state), state);
    trajectory.push_back(state);
  }
  return cost;
}

}  // namespace

StateVector ParticleStage::FromCentre(const StateVector& state) const {
  StateVector shift;
  for (int i = 0; i < kMaxStates; ++i) shift[i] = state[i] - centre[i];
  return shift;
}

StateVector ParticleStage::BestNoise(const StateVector& moved) const {
  StateVector noise = best_noise;
  AddProduct(feedback, states, FromCentre(moved), noise);
  return noise;
}

double ParticleStage::Land(const StateVector& noise, StateVector& state) const {
  AddProduct(noise_root, noises, noise, state);
  double cost = stale ? 0 : HalfSquaredNorm(measurement.Residuals(state));
  for (int i = 0; i < noises; ++i) cost += Square(noise[i]) / 2;
  return first ? cost - HalfSquaredNorm(measurement.LinearResiduals(state)) : cost;
}

double ParticleStage::CostToCome(const StateVector& state) const {
  const StateVector shift = FromCentre(state);
  StateVector bent{};
  AddProduct(curvature, states, shift, bent);
  double cost = 0;
  for (int i = 0; i < states; ++i) cost += shift[i] * (bent[i] / 2 - pull[i]);
  return cost;
}

// Where the extended filter is far off, so is a guide that is linearised about its trajectory. The
// guide's own trajectory is then a better centre (Gauss-Newton).
std::optional<ParticlePlan> PlanParticles(const Problem& problem, std::span<const Index> path,
                                          absl::FunctionRef<bool()> interrupted) {
  constexpr int kMostRecentrings = 4;
  constexpr double kNegligibleCost = 0.01;
  std::vector<SmoothedPoint> smoothed;
  SmoothPath(problem, Path(path.begin(), path.end()), smoothed);
  std::erase_if(smoothed, [](const SmoothedPoint& point) { return point.detection == kNone; });
  std::vector<StateVector> centres;
  centres.reserve(smoothed.size());
  for (const SmoothedPoint& point : smoothed) centres.push_back(point.mean);
  std::optional<ParticlePlan> plan = PlanAbout(problem, smoothed, centres, interrupted);
  if (!plan) return std::nullopt;
  double cost = FollowGuide(problem.dynamics, *plan, centres);
  double change = std::abs(cost - plan->kalman_cost);
  for (int round = 0; round < kMostRecentrings && change > kNegligibleCost; ++round) {
    std::optional<ParticlePlan> next = PlanAbout(problem, smoothed, centres, interrupted);
    if (!next) return std::nullopt;
    change = cost - FollowGuide(problem.dynamics, *next, centres);
    cost -= change;
    if (change > 0) plan = std::move(next);
  }
  return plan;
}

}  // namespace hindsight::internal
