#include "core/attributes/scores.h"

#include "core/base/statistics.h"

namespace hindsight::internal {

void ReadScoresAtFaceValue(Observations& observations) {
  // Detectors are overconfident, so no score counts for more than this.
  constexpr double kMostCertain = 0.999;

  std::vector<std::vector<double>> sorted(observations.sensors.size());
  for (Index d = 0; d < observations.size(); ++d) {
    if (std::isnan(observations.DetailsOf(d).score)) continue;
    sorted[observations.SensorOf(d)].push_back(observations.details[d].score);
  }
  for (std::vector<double>& scores : sorted) std::sort(scores.begin(), scores.end());

  for (Index d = 0; d < observations.size(); ++d) {
    if (std::isnan(observations.DetailsOf(d).score)) continue;
    const std::vector<double>& scores = sorted[observations.SensorOf(d)];
    double probability = observations.details[d].score;
    if (scores.front() < 0 || scores.back() > 1) {
      const auto [low, high] = std::equal_range(scores.begin(), scores.end(), probability);
      probability = ((low - scores.begin()) + (high - scores.begin())) / (2.0 * scores.size());
    }
    probability = std::clamp(probability, 1 - kMostCertain, kMostCertain);
    observations.details[d].score_log_odds = Logit(probability);
  }
}

double LogOddsOfReal(const Observations& observations, const std::vector<SensorModel>& sensors,
                     const Path& path) {
  double sum = 0;
  double count = 0;
  for (const Index d : path) {
    const SensorModel& sensor = sensors[observations.SensorOf(d)];
    const double score = observations.DetailsOf(d).score;
    if (!sensor.persistent_clutter_fit || std::isnan(score)) continue;
    sum += sensor.score_bins[FindScoreBin(sensor.score_bins, score)].real_share;
    ++count;
  }
  if (2 * count < static_cast<double>(path.size())) return kInfinity;
  return Logit(sum / count) * IndependentScores(count);
}

}  // namespace hindsight::internal
