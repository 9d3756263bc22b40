#include "core/estimation/scoring_ascent.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <numeric>

namespace hindsight::internal {

AscentResult Ascend(absl::FunctionRef<std::vector<double>(const std::vector<double>&)> terms,
                    std::vector<double>& parameters, const std::vector<double>& lowest,
                    int most_steps, absl::FunctionRef<bool()> interrupted) {
  constexpr double kNudge = 1e-3;
  constexpr double kDamping = 0.5;  // Holds still what the terms say little about.
  constexpr double kLongestStep = 1.2;
  constexpr double kSettled = 0.3;
  const auto sum = [](const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
  };
  const int count = static_cast<int>(parameters.size());
  std::vector<double> current = terms(parameters);
  AscentResult result{sum(current), std::vector<double>(count, 1 / std::sqrt(kDamping))};
  const auto as_vector = [](const std::vector<double>& values) {
    return Eigen::Map<const Eigen::VectorXd>(values.data(), std::ssize(values));
  };
  Eigen::MatrixXd gradients(current.size(), count);
  for (int step = 0; step < most_steps && count > 0 && !current.empty(); ++step) {
    for (int i = 0; i < count; ++i) {
      if (interrupted()) return result;
      std::vector<double> nudged = parameters;
      nudged[i] += kNudge;
      gradients.col(i) = (as_vector(terms(nudged)) - as_vector(current)) / kNudge;
    }
    const Eigen::VectorXd slope = gradients.colwise().sum();
    // Far from the peak, the common slope would pass for curvature.
    gradients.rowwise() -= slope.transpose() / gradients.rows();
    Eigen::MatrixXd curvature = gradients.transpose().lazyProduct(gradients);
    curvature.diagonal().array() += kDamping;
    const auto decomposition = curvature.ldlt();
    for (int i = 0; i < count; ++i) {
      result.standard_errors[i] =
          std::sqrt(decomposition.solve(Eigen::VectorXd::Unit(count, i))(i));
    }

    double gained = 0;
    const auto attempt = [&](const std::vector<double>& from, const Eigen::VectorXd& move) {
      std::vector<double> trial = from;
      for (int i = 0; i < count; ++i)
        trial[i] = std::max(trial[i] + std::clamp(move(i), -kLongestStep, kLongestStep), lowest[i]);
      std::vector<double> trial_terms = terms(trial);
      const double change = sum(trial_terms) - result.log_likelihood;
      if (!(change > 0)) return false;
      gained += change;
      result.log_likelihood += change;
      parameters = std::move(trial);
      current = std::move(trial_terms);
      return true;
    };
    // Heavy tails overstate the curvature, so a good step is tried longer and a bad one shorter.
    const std::vector<double> from = parameters;
    const Eigen::VectorXd move = decomposition.solve(slope);
    if (attempt(from, move)) {
      for (int times = 2; times <= 16 && attempt(from, move * times);) times *= 2;
    } else {
      const double cap = std::min(1.0, kLongestStep / move.cwiseAbs().maxCoeff());
      for (int part = 2; part <= 32 && !attempt(from, move * cap / part);) part *= 4;
    }
    if (gained < kSettled) break;
  }
  return result;
}

}  // namespace hindsight::internal
