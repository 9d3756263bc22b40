#include "core/attributes/scores.h"

#include <algorithm>

namespace hindsight::internal {

std::vector<double> ScoreLogOdds(const Observations& observations) {
  // Detectors are overconfident, so no score counts for more than this.
  constexpr double kMostCertain = 0.999;

  std::vector<std::vector<double>> sorted(observations.sensors.size());
  bool any = false;
  for (Index d = 0; d < observations.size(); ++d) {
    if (!observations.source[d]->score) continue;
    sorted[observations.SensorOf(d)].push_back(*observations.source[d]->score);
    any = true;
  }
  if (!any) return {};
  for (std::vector<double>& scores : sorted) std::sort(scores.begin(), scores.end());

  std::vector<double> log_odds(observations.size());
  for (Index d = 0; d < observations.size(); ++d) {
    if (!observations.source[d]->score) continue;
    const std::vector<double>& scores = sorted[observations.SensorOf(d)];
    double probability = *observations.source[d]->score;
    if (scores.front() < 0 || scores.back() > 1) {
      const auto [low, high] = std::equal_range(scores.begin(), scores.end(), probability);
      probability = ((low - scores.begin()) + (high - scores.begin())) / (2.0 * scores.size());
    }
    probability = std::clamp(probability, 1 - kMostCertain, kMostCertain);
    log_odds[d] = std::log(probability / (1 - probability));
  }
  return log_odds;
}

}  // namespace hindsight::internal
