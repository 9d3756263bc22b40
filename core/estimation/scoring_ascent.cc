#include "core/estimation/scoring_ascent.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <numeric>

namespace hindsight::internal {
namespace {

double PriorCost(const std::vector<Prior>& priors, const std::vector<double>& values) {
  double cost = 0;
  for (std::size_t i = 0; i < values.size(); ++i)
    cost += Square((values[i] - priors[i].mean) / priors[i].sigma) / 2;
  return cost;
}

auto AsVector(const std::vector<double>& values) {
  return Eigen::Map<const Eigen::VectorXd>(values.data(), std::ssize(values));
}

}  // namespace

AscentResult Ascend(absl::FunctionRef<std::vector<double>(const std::vector<double>&)> terms,
                    const std::vector<double>& weights, const std::vector<Prior>& priors,
                    int most_steps, RunControl& run, std::vector<double>& values) {
  constexpr double kNudge = 1e-3;
  constexpr double kLongestStep = 1.2;
  const auto counts = AsVector(weights);
  const Eigen::ArrayXd root_counts = counts.array().sqrt();
  // Less than this is within the noise of a sample.
  const double settled = weights.empty() ? 1 : counts.mean() * (1 + 0.15 * values.size());
  const int count = static_cast<int>(values.size());
  AscentResult result;
  for (int i = 0; i < count; ++i) {
    values[i] = std::clamp(values[i], priors[i].least, priors[i].most);
    result.standard_errors.push_back(priors[i].sigma);
  }
  if (count == 0) return result;
  std::vector<double> current = terms(values);
  double height = AsVector(current).dot(counts) - PriorCost(priors, values);
  double narrowing = 0;
  Eigen::MatrixXd gradients(current.size(), count);
  for (int step = 0; step < most_steps && !current.empty() && !run.Interrupted(); ++step) {
    run.ForEach(count, 1, [&](int i, int) {
      std::vector<double> nudged = values;
      nudged[i] += kNudge;
      gradients.col(i) = (AsVector(terms(nudged)) - AsVector(current)) / kNudge;
    });
    if (!gradients.allFinite()) break;
    Eigen::VectorXd slope = gradients.transpose().lazyProduct(counts);
    // A term far out has a huge gradient but no more curvature than that, so it is weighed down.
    Eigen::ArrayXd squares = gradients.col(0).array().square();
    for (int i = 1; i < count; ++i) squares += gradients.col(i).array().square();
    const Eigen::ArrayXd damping = (squares.sqrt() / 4).max(1).rsqrt();
    gradients.array().colwise() *= damping;
    // Far from the peak, the common slope would pass for curvature.
    gradients.rowwise() -= (counts.transpose().lazyProduct(gradients) / counts.sum()).eval();
    gradients.array().colwise() *= root_counts;
    Eigen::MatrixXd curvature(count, count);
    for (int i = 0; i < count; ++i) {
      for (int j = 0; j <= i; ++j)
        curvature(i, j) = curvature(j, i) = gradients.col(i).dot(gradients.col(j));
    }
    narrowing = 0;
    for (int i = 0; i < count; ++i) {
      curvature(i, i) += 1 / Square(priors[i].sigma);
      slope(i) -= (values[i] - priors[i].mean) / Square(priors[i].sigma);
      narrowing += std::log(priors[i].sigma);
    }
    const Eigen::LDLT<Eigen::MatrixXd> information(curvature);
    narrowing += information.vectorD().array().log().sum() / 2;
    for (int i = 0; i < count; ++i) {
      result.standard_errors[i] =
          std::sqrt(information.solve(Eigen::VectorXd(Eigen::VectorXd::Unit(count, i)))(i));
      // A value that presses on its bound stays there, and must not steer the others.
      const bool pinned = slope(i) < 0 ? values[i] <= priors[i].least : values[i] >= priors[i].most;
      // Levenberg's damping, as much as keeps a step short along what the terms say little about.
      curvature(i, i) += pinned ? 1e12 : std::abs(slope(i)) / (4 * kLongestStep) + 0.3;
    }
    const Eigen::VectorXd move = Eigen::LDLT<Eigen::MatrixXd>(curvature).solve(slope);
    result.at_peak = slope.dot(move) / 2 < settled / 4;
    if (result.at_peak) break;

    const std::vector<double> from = values;
    const double before = height;
    const auto attempt = [&](double length) {
      std::vector<double> trial = from;
      for (int i = 0; i < count; ++i) {
        trial[i] = std::clamp(trial[i] + length * std::clamp(move(i), -kLongestStep, kLongestStep),
                              priors[i].least, priors[i].most);
      }
      std::vector<double> trial_terms = terms(trial);
      const double reached = AsVector(trial_terms).dot(counts) - PriorCost(priors, trial);
      if (!(reached > height)) return false;
      std::tie(height, values, current) =
          std::tuple(reached, std::move(trial), std::move(trial_terms));
      return true;
    };
    // A step that gains much of what its slope promised is tried longer, and a bad one shorter.
    if (attempt(1)) {
      for (int length = 2;
           length <= 8 && height - before > 0.3 * length * slope.dot(move) && attempt(length);)
        length *= 2;
    } else if (!attempt(0.3)) {
      attempt(0.08);
    }
    result.at_peak = height - before < settled;
    if (result.at_peak) break;
  }
  result.ockham_price = narrowing + PriorCost(priors, values);
  return result;
}

}  // namespace hindsight::internal
