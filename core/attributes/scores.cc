#include "core/attributes/scores.h"

#include "core/base/statistics.h"

namespace hindsight::internal {
namespace {

double LogOddsOf(const TrackScores& sums, const Path& path, double added_to_each) {
  if (2 * sums.count < static_cast<double>(path.size())) return kInfinity;
  return (Logit(sums.real_share / sums.count) + added_to_each) * IndependentScores(sums.count);
}

struct Scored {
  double score;
  Index detection;
};

// From 0 to 1. Equal scores share their middle rank.
void ReplaceByRanks(std::vector<Scored>& all) {
  std::ranges::sort(all, {}, &Scored::score);
  for (std::size_t low = 0, high = 0; low < all.size();) {
    while (high < all.size() && all[high].score == all[low].score) ++high;
    const double rank = static_cast<double>(low + high) / (2.0 * all.size());
    while (low < high) all[low++].score = rank;
  }
}

}  // namespace

void ReadScoresAtFaceValue(Observations& observations) {
  // Detectors are overconfident, so no score counts for more than this.
  constexpr double kMostCertain = 0.999;

  std::vector<std::vector<Scored>> by_sensor(observations.sensors.size());
  for (Index d = 0; d < observations.size(); ++d) {
    if (std::isnan(observations.DetailsOf(d).score)) continue;
    by_sensor[observations.SensorOf(d)].push_back({observations.details[d].score, d});
  }
  for (std::vector<Scored>& all : by_sensor) {
    if (std::ranges::any_of(all,
                            [](const Scored& each) { return each.score < 0 || each.score > 1; }))
      ReplaceByRanks(all);
    for (const auto& [probability, d] : all) {
      observations.details[d].score_log_odds =
          Logit(std::clamp(probability, 1 - kMostCertain, kMostCertain));
    }
  }
}

TrackScores SumUpScores(const Observations& observations, const std::vector<SensorModel>& sensors,
                        const Path& path) {
  TrackScores sums;
  for (const Index d : path) {
    const SensorModel& sensor = sensors[observations.SensorOf(d)];
    const double score = observations.DetailsOf(d).score;
    if (!sensor.persistent_clutter_fit || std::isnan(score)) continue;
    const double share = sensor.score_bins[FindScoreBin(sensor.score_bins, score)].real_share;
    ++sums.count;
    sums.strong += share >= kLeastRealShareOfStrongScores ? 1 : 0;
    sums.real_share += share;
    sums.weak_track_share += sensor.weak_track_share.value_or(1);
  }
  return sums;
}

double LogOddsByMeanScore(const Observations& observations, const std::vector<SensorModel>& sensors,
                          const Path& path) {
  return LogOddsOf(SumUpScores(observations, sensors, path), path, 0);
}

double LogOddsOfReal(const Observations& observations, const std::vector<SensorModel>& sensors,
                     const Path& path) {
  const TrackScores sums = SumUpScores(observations, sensors, path);
  return LogOddsOf(sums, path, sums.weak() ? std::log(sums.weak_track_share / sums.count) : 0);
}

}  // namespace hindsight::internal
