// Objects that divide, as cells do.
#include "core/search/divisions.h"

#include "core/estimation/components/components.h"

namespace hindsight::internal {
namespace {

// The most drift, over the separation, of halves that lie either side of the whole.
constexpr double kEven = 0.25;

struct WeighedDivision {
  Division division;
  double evidence = -kInfinity;  // Against there being none.
};

// Expectation-maximisation, from the most even of the forks.
WeighedDivision FitDivision(const std::vector<Fork>& forks, double links, int dimensions) {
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
    fit.division = {std::min(count / links, 0.5),
                    std::sqrt(Max(variance, Square(separation / 100))), separation};
    chances = WeighForks(forks, fit.division, dimensions, fit.evidence);
    fit.evidence -= count + 3 * PriceOfRate(count);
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

class DivisionsFit : public Component {
 public:
  // Objects that a sensor cannot resolve seem to divide too, but they have merged first.
  bool Calibrate(const Setting& setting, const Estimate& estimate, Model& model) const override {
    constexpr double kLeastEvidence = 20;
    constexpr double kMostAfterMerging = 0.5;
    const Problem& problem = *estimate.problem;
    if (setting.given.division || setting.given.birth_density || !CanShowDivisions(problem))
      return false;
    const int dimensions = problem.observations.dimensions;
    const auto [division, evidence] =
        FitDivision(ListForks(problem, estimate.paths, Direction::kForward),
                    estimate.CountTracked(), dimensions);
    model.division.reset();
    if (evidence < kLeastEvidence || division.drift > kEven * division.separation) return false;
    if (ShareAfterMerging(problem, estimate.paths, division) < kMostAfterMerging)
      model.division = division;
    return false;  // Tracks are cut at divisions only once the search is over.
  }
};

}  // namespace

const Component& DivisionsComponent() {
  static const DivisionsFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal
