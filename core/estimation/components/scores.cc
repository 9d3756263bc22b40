// What a detector's scores say: which are real, and which false detections persist.
#include "core/attributes/scores.h"

#include "core/base/statistics.h"
#include "core/estimation/components/components.h"
#include "core/filter/objective.h"

namespace hindsight::internal {
namespace {

bool ScoresAreFree(const SensorInfo& info, const SensorModel& given) {
  return info.has_score && given.score_bins.empty() && !given.false_alarm_density;
}

bool ScoresAreAlike(const Observations& observations, int sensor) {
  std::optional<double> first;
  for (Index d = 0; d < observations.size(); ++d) {
    const double score = observations.details[d].score;
    if (observations.SensorOf(d) != sensor || std::isnan(score)) continue;
    if (first.value_or(score) != score) return false;
    first = score;
  }
  return true;
}

// Bins of about equal count.
std::vector<ScoreBin> LayOutBins(const Observations& observations, int sensor) {
  constexpr std::size_t kMostBins = 16;
  constexpr std::size_t kLeastEach = 25;
  std::vector<double> scores;
  for (Index d = 0; d < observations.size(); ++d) {
    if (observations.SensorOf(d) == sensor && !std::isnan(observations.details[d].score))
      scores.push_back(observations.details[d].score);
  }
  std::sort(scores.begin(), scores.end());
  const std::size_t count = std::clamp<std::size_t>(scores.size() / kLeastEach, 1, kMostBins);
  std::vector<ScoreBin> bins;
  for (std::size_t bin = 1; bin <= count && !scores.empty(); ++bin) {
    const double up_to = scores[bin * scores.size() / count - 1];
    if (bins.empty() || up_to > bins.back().up_to) bins.push_back({up_to});
  }
  return bins;
}

// By detection. It is kNone for another sensor's, and for one without a score.
std::vector<int> SortIntoBins(const Observations& observations, int sensor,
                              const std::vector<ScoreBin>& bins) {
  std::vector<int> bin_of(observations.size(), kNone);
  for (Index d = 0; d < observations.size(); ++d) {
    const double score = observations.details[d].score;
    if (observations.SensorOf(d) == sensor && !std::isnan(score))
      bin_of[d] = FindScoreBin(bins, score);
  }
  return bin_of;
}

struct Counts {
  double real = 0, persistent = 0, isolated = 0;

  double share() const { return (real + 0.5) / (real + isolated + 1); }
  void operator+=(const Counts& more) {
    *this = {real + more.real, persistent + more.persistent, isolated + more.isolated};
  }
};

// A higher score never makes a detection less likely to be real. Returns the total counts.
template <class CountOf>
Counts FillBins(const std::vector<int>& bin_of, const CountOf& count_of,
                std::vector<ScoreBin>& bins) {
  std::vector<Counts> counts(bins.size());
  Counts total;
  for (Index d = 0; d < std::ssize(bin_of); ++d) {
    if (bin_of[d] == kNone) continue;
    const Counts own = count_of(d);
    counts[bin_of[d]] += own;
    total += own;
  }
  // False tracks add to what is known of false scores, but too little to draw real tracks after
  // them.
  constexpr double kMostAdded = 0.3;
  const double weight = std::min(1.0, kMostAdded * total.isolated / (total.persistent + 1));
  for (Counts& own : counts) own.isolated += weight * own.persistent;
  const Counts mixed = {total.real, 0, total.isolated + weight * total.persistent};
  // Isotonic regression, by pooling adjacent violators. Each pool has its first bin.
  std::vector<std::pair<Counts, std::size_t>> pools;
  for (std::size_t bin = 0; bin < bins.size(); ++bin) {
    std::pair pool(counts[bin], bin);
    for (; !pools.empty() && pools.back().first.share() >= pool.first.share(); pools.pop_back()) {
      pool.first += pools.back().first;
      pool.second = pools.back().second;
    }
    pools.push_back(pool);
  }
  for (const auto& [pool, first] : pools) {
    const double log_ratio = Logit(pool.share()) - Logit(mixed.share());
    for (ScoreBin& bin : std::span(bins).subspan(first)) {
      bin.false_alarm_scale = std::exp(-log_ratio);
      bin.real_share =
          std::clamp(Logistic(log_ratio + std::log((total.real + 1) / (total.persistent + 1))),
                     1e-6, 1 - 1e-6);
    }
  }
  return total;
}

// Expectation-maximisation of a mixture of real tracks and false ones. The false ones have the
// scores of the detections that are on no track, which anchors them. Returns the chance that each
// is real.
std::vector<double> SortTracks(const Estimate& estimate, int sensor, std::vector<ScoreBin>& bins,
                               Counts& total) {
  constexpr int kRounds = 12;
  const Observations& observations = estimate.observations();
  std::vector<int> path_of(observations.size(), kNone);
  for (int p = 0; p < std::ssize(estimate.paths); ++p) {
    for (const Index d : estimate.paths[p]) path_of[d] = p;
  }
  std::vector<double> real(estimate.paths.size(), 1);
  double prior = 1;
  // A detector's own probabilities count too.
  bool probabilities = true;
  for (Index d = 0; d < observations.size(); ++d) {
    if (observations.SensorOf(d) == sensor && std::abs(observations.details[d].score - 0.5) > 0.5)
      probabilities = false;
  }
  const std::vector<int> bin_of = SortIntoBins(observations, sensor, bins);
  std::vector<double> log_scales(bins.size());
  for (int round = 0; round < kRounds; ++round) {
    total = FillBins(
        bin_of,
        [&](Index d) -> Counts {
          if (path_of[d] == kNone)
            return {.real = estimate.of_object[d], .isolated = 1 - estimate.of_object[d]};
          return {.real = real[path_of[d]], .persistent = 1 - real[path_of[d]]};
        },
        bins);
    for (std::size_t bin = 0; bin < bins.size(); ++bin)
      log_scales[bin] = std::log(bins[bin].false_alarm_scale);
    double real_tracks = 0;
    for (std::size_t p = 0; p < real.size(); ++p) {
      double sum = 0;
      double count = 0;
      for (const Index d : estimate.paths[p]) {
        if (bin_of[d] == kNone) continue;
        sum -= log_scales[bin_of[d]];
        sum += probabilities ? observations.details[d].score_log_odds : 0;
        ++count;
      }
      real_tracks += real[p] =
          count > 0 ? Logistic(prior + sum / count * IndependentScores(count)) : 1;
    }
    prior = Logit((real_tracks + 2) / (real.size() + 3));
  }
  return real;
}

// The mean fit of the detections on real tracks, as if their boxes were of the model's size.
double TypicalFit(const Estimate& estimate, int sensor, const std::vector<double>& real) {
  const Problem& problem = *estimate.problem;
  const Observations& observations = problem.observations;
  std::vector<double> fits;
  WithObjective(problem, [&]<class F>(const Objective<F>& objective) {
    typename F::State state;
    for (std::size_t p = 0; p < real.size(); ++p) {
      const Path& path = estimate.paths[p];
      objective.Begin(path[0], state);
      for (std::size_t i = 1; i < path.size() && real[p] > 0.5; ++i) {
        objective.filter.Predict(state, observations.StepOf(path[i - 1]),
                                 observations.StepOf(path[i]), state);
        const double fit = objective.Absorb(path[i - 1], path[i], state);
        if (observations.SensorOf(path[i]) == sensor)
          fits.push_back(fit - problem.noise[path[i]].log_volume +
                         problem.noise[path[i]].rows * std::log(problem.BoxFactorOf(path[i])) / 2);
      }
    }
  });
  return fits.empty() ? 0 : std::clamp(Quantile(fits, 0.3), -1e3, 1e3);
}

// Near 1 where each object keeps its score, and near 0 where scores only dip now and then.
double ShareOfWeakTracks(const Estimate& estimate, int sensor, const Model& model) {
  constexpr double kPriorCount = 10;
  const Observations& observations = estimate.observations();
  std::vector<SensorModel> sensors(observations.sensors.size());
  sensors[sensor] = model.sensors.at(observations.sensors[sensor].name);
  double on_weak = kPriorCount / 2;
  double all = kPriorCount;
  for (const Path& path : estimate.paths) {
    const TrackScores sums = SumUpScores(observations, sensors, path);
    const double weak =
        (sums.count - sums.strong) * Logistic(LogOddsOfReal(observations, sensors, path));
    on_weak += sums.weak() ? weak : 0;
    all += weak;
  }
  return on_weak / all;
}

class ScoresFit : public Component {
 public:
  void Start(const Setting& setting, Estimate& estimate) const override {
    const Observations& observations = estimate.observations();
    for (int i = 0; i < std::ssize(observations.sensors); ++i) {
      const SensorInfo& info = observations.sensors[i];
      std::vector<ScoreBin>& bins = estimate.model.sensors.at(info.name).score_bins;
      if (!bins.empty() || !ScoresAreFree(info, setting.given.sensors.at(info.name))) continue;
      bins = LayOutBins(observations, i);
      // Until tracks say otherwise, a score is taken at half its face value.
      const auto at_face_value = [&](Index d) {
        const double chance = Logistic(observations.details[d].score_log_odds / 2);
        return Counts{.real = chance, .isolated = 1 - chance};
      };
      if (!bins.empty()) FillBins(SortIntoBins(observations, i, bins), at_face_value, bins);
    }
  }

  bool CalibratesFirst() const override { return true; }

  bool Calibrate(const Setting& setting, const Estimate& estimate, Model& model) const override {
    constexpr double kLeast = 10;
    const Observations& observations = estimate.observations();
    bool changed = false;
    for (int i = 0; i < std::ssize(observations.sensors); ++i) {
      const SensorInfo& info = observations.sensors[i];
      SensorModel& sensor = model.sensors.at(info.name);
      if (!ScoresAreFree(info, setting.given.sensors.at(info.name)) || sensor.score_bins.empty() ||
          ScoresAreAlike(observations, i))
        continue;
      std::vector<double> real;
      // Once false detections are known to persist they make no tracks, so the sorting stands.
      if (sensor.persistent_clutter_fit) {
        for (const Path& path : estimate.paths)
          real.push_back(
              Logistic(LogOddsByMeanScore(observations, estimate.problem->sensors, path)));
      } else {
        Counts total;
        sensor.score_bins = LayOutBins(observations, i);
        if (sensor.score_bins.empty()) continue;
        real = SortTracks(estimate, i, sensor.score_bins, total);
        changed = true;
        if (total.persistent < kLeast || total.isolated < kLeast) continue;
      }
      sensor.persistent_clutter_fit = TypicalFit(estimate, i, real);
      if (!setting.given.sensors.at(info.name).weak_track_share)
        sensor.weak_track_share = ShareOfWeakTracks(estimate, i, model);
    }
    return changed;
  }
};

}  // namespace

const Component& ScoresComponent() {
  static const ScoresFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal
