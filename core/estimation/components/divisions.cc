// Objects that divide, as cells do.
#include "core/search/divisions.h"

#include <numeric>

#include "core/estimation/components/components.h"

namespace hindsight::internal {
namespace {

// The most drift, over the separation, of halves that lie either side of the whole.
constexpr double kEven = 0.25;

struct WeighedDivision {
  Division division;
  double evidence = -kInfinity;  // Against there being none.
};

// Of the steps that did not divide, and of the three values.
double PriceOfDivisions(double count) { return count + 3 * PriceOfRate(count); }

// Expectation-maximisation, from the most even of the forks.
WeighedDivision FitDivision(const Forks& listed, int dimensions) {
  const std::vector<Fork>& forks = listed.all;
  constexpr int kRounds = 12;
  constexpr double kFewest = 4;
  std::vector<double> chances;
  chances.reserve(forks.size());
  for (const Fork& fork : forks) chances.push_back(fork.drift < kEven * fork.separation ? 1 : 0);
  WeighedDivision fit;
  for (int round = 0; round < kRounds; ++round) {
    double count = 0;
    double separation = 0;
    double squares = 0;
    for (std::size_t i = 0; i < forks.size(); ++i) {
      count += chances[i];
      separation += chances[i] * forks[i].separation;
      squares += chances[i] * (Square(forks[i].drift) + Square(forks[i].separation));
    }
    if (count < kFewest) return {};
    separation /= count;
    const double variance = (squares / count - Square(separation)) / (dimensions + 1);
    fit.division = {std::min(count / listed.steps, 0.5),
                    std::sqrt(Max(variance, Square(separation / 100))), separation};
    chances = WeighForks(listed, fit.division, dimensions, fit.evidence);
    fit.evidence -= PriceOfDivisions(count);
  }
  return fit;
}

// Of the divisions, those whose track had earlier been joined by another.
double ShareAfterMerging(const Problem& problem, const Paths& paths, const Division& division) {
  const std::vector<double> merging =
      ChancesOfForking(problem, paths, division, Direction::kBackward);
  const std::vector<double> dividing =
      ChancesOfForking(problem, paths, division, Direction::kForward);
  double after = 0;
  double all = 1e-9;
  for (const Path& path : paths) {
    double merged = 0;
    for (const Index d : path) {
      merged = std::min(merged + merging[d], 1.0);
      after += std::min(merged, dividing[d]);
      merged = std::max(merged - dividing[d], 0.0);
      all += dividing[d];
    }
  }
  return after / all;
}

// Objects that a sensor cannot resolve seem to divide too, but they have merged first.
std::optional<Division> FindDivision(const Estimate& estimate, RunControl& run) {
  constexpr double kLeastEvidence = 20;
  constexpr double kMostAfterMerging = 0.5;
  const Problem& problem = *estimate.problem;
  const auto [division, evidence] =
      FitDivision(ListForks(problem, estimate.paths, Direction::kForward, &run),
                  problem.observations.dimensions);
  if (evidence < kLeastEvidence || division.drift > kEven * division.separation ||
      ShareAfterMerging(problem, estimate.paths, division) >= kMostAfterMerging)
    return std::nullopt;
  return division;
}

bool DivisionIsFree(const Setting& setting, const Estimate& estimate) {
  return !setting.given.division && !setting.given.birth_density &&
         CanShowDivisions(*estimate.problem);
}

class DivisionsFit : public Component {
 public:
  // A track runs on through a division into one half, so the evidence of the fork is added here.
  // Otherwise heavy tails would be paid for explaining that jump.
  double LateTerms(const Setting& setting, const Estimate& estimate) const override {
    const Problem& problem = *estimate.problem;
    if (!problem.model.division || !CanShowDivisions(problem)) return 0;
    double log_gain = 0;
    const std::vector<double> chances =
        WeighForks(ListForks(problem, estimate.paths, Direction::kForward, &setting.run),
                   *problem.model.division, problem.observations.dimensions, log_gain);
    return log_gain - PriceOfDivisions(std::reduce(chances.begin(), chances.end()));
  }

  std::vector<Alternative> Offer(const Setting& setting, const Estimate& estimate,
                                 std::span<const Estimate> /*rivals*/) const override {
    if (estimate.model.division || !DivisionIsFree(setting, estimate)) return {};
    Model other = estimate.model;
    other.division = FindDivision(estimate, setting.run);
    if (!other.division) return {};
    return {{other}};
  }

  // The whole window shows them better than the part in which the structure was chosen.
  bool Calibrate(const Setting& setting, const Estimate& estimate, Model& model) const override {
    if (DivisionIsFree(setting, estimate)) model.division = FindDivision(estimate, setting.run);
    return false;  // Tracks are cut at divisions only once the search is over.
  }
};

}  // namespace

const Component& DivisionsComponent() {
  static const DivisionsFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal
