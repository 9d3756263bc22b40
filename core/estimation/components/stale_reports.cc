// Reports that repeat an object's last position instead of measuring it.
#include <numeric>

#include "core/estimation/components/components.h"
#include "core/filter/objective.h"
#include "core/sensors/repeats.h"

namespace hindsight::internal {
namespace {

bool StaleShareIsFree(const SensorModel& given) {
  return !given.stale_share && !given.false_alarm_density;
}

// A track's gain counts a repeat as about a perfect fit, but it is as precise as the positions are.
double ExactnessOfRepeats(const Problem& problem, const Path& path, double least_noise) {
  const Observations& observations = problem.observations;
  std::size_t end = path.size();
  while (end > 1 && !observations.SamePlace(path[end - 2], path[end - 1])) --end;
  return WithObjective(problem, [&]<class F>(const Objective<F>& objective) {
    double terms = 0;
    typename F::State state;
    objective.Begin(path[0], state);
    for (std::size_t i = 1; i < end; ++i) {
      objective.filter.Predict(state, observations.StepOf(path[i - 1]),
                               observations.StepOf(path[i]), state);
      const double fit = objective.Absorb(path[i - 1], path[i], state);
      if (!observations.SamePlace(path[i - 1], path[i])) continue;
      const double exact = problem.credibilities.stale[observations.SensorOf(path[i])] +
                           std::log(problem.noise[path[i]].largest_variance / Square(least_noise));
      terms += std::max(exact - fit, 0.0);
    }
    return terms;
  });
}

class StaleReportsFit : public Component {
 public:
  double Update(const Setting& setting, const Estimate& estimate, Model& model) const override {
    constexpr double kHighestShare = 0.9;
    if (estimate.problem->credibilities.stale.empty()) return 0;
    const Observations& observations = estimate.observations();
    std::vector<std::array<double, 2>> counts(observations.sensors.size());
    for (const Path& path : estimate.paths) {
      for (std::size_t i = 1; i < path.size(); ++i)
        ++counts[observations.SensorOf(path[i])]
                [observations.SamePlace(path[i - 1], path[i]) ? 1 : 0];
    }
    double price = 0;
    for (std::size_t i = 0; i < counts.size(); ++i) {
      const std::string& name = observations.sensors[i].name;
      std::optional<double>& share = model.sensors.at(name).stale_share;
      if (!share || !StaleShareIsFree(setting.given.sensors.at(name))) continue;
      share = std::min((counts[i][1] + 0.5) / (counts[i][0] + counts[i][1] + 2), kHighestShare);
      price += 1 + PriceOfRate(counts[i][1]);
    }
    return -price;
  }

  double LateTerms(const Setting& setting, const Estimate& estimate) const override {
    const Problem& problem = *estimate.problem;
    if (problem.credibilities.stale.empty()) return 0;
    std::vector<double> terms(estimate.paths.size());
    ForEachPart(&setting.run, static_cast<int>(terms.size()), problem.observations.size(),
                [&](int p, int) {
                  terms[p] = ExactnessOfRepeats(problem, estimate.paths[p], setting.least_noise);
                });
    return std::accumulate(terms.begin(), terms.end(), 0.0);
  }

  std::vector<Alternative> Offer(const Setting& setting, const Estimate& estimate,
                                 std::span<const Estimate> /*rivals*/) const override {
    constexpr double kLeastRepeats = 3;
    const Observations& observations = estimate.observations();
    if (!estimate.problem->credibilities.stale.empty()) return {};
    const Repeats repeats(observations);
    std::vector<std::array<double, 2>> counts(observations.sensors.size());
    for (Index d = 0; d < observations.size(); ++d)
      ++counts[observations.SensorOf(d)][repeats.Of(d, Direction::kBackward) != kNone ? 1 : 0];
    Model other = estimate.model;
    for (std::size_t i = 0; i < counts.size(); ++i) {
      const SensorInfo& info = observations.sensors[i];
      if (counts[i][1] >= kLeastRepeats && !info.bearing() &&
          StaleShareIsFree(setting.given.sensors.at(info.name)))
        other.sensors.at(info.name).stale_share = counts[i][1] / (counts[i][0] + counts[i][1]) / 2;
    }
    if (other == estimate.model) return {};
    return {{other}};
  }
};

}  // namespace

const Component& StaleReportsComponent() {
  static const StaleReportsFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal
