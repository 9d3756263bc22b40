// When objects that keep their own clock report.
#include <numeric>

#include "core/base/statistics.h"
#include "core/estimation/components/components.h"

namespace hindsight::internal {
namespace {

// By expectation-maximisation, under the model's histogram. Returns its price.
double FitRhythm(const Estimate& estimate, Model& model) {
  constexpr int kRounds = 6;
  constexpr double kMostShare = 0.9;
  const Observations& observations = estimate.observations();
  const RhythmEvidence rhythm(ReportClock(*model.silence_time, model.report_intervals), 0);
  std::vector<double> ratios;
  for (const Path& path : estimate.paths) {
    const auto interval = [&](std::size_t i) {
      return observations.TimeOf(path[i]) - observations.TimeOf(path[i - 1]);
    };
    for (std::size_t i = 2; i < path.size(); ++i)
      ratios.push_back(rhythm.Ratio(interval(i - 1), interval(i)));
  }
  double& share = *model.rhythm_share;
  for (int round = 0; round < kRounds; ++round) {
    double kept = 0;
    for (const double ratio : ratios) kept += share * ratio / (1 - share + share * ratio);
    share = std::min((kept + 1) / (ratios.size() + 2), kMostShare);
  }
  return PriceOfRate(ratios.size());
}

class ReportIntervalsFit : public Component {
 public:
  void Start(const Setting& /*setting*/, Estimate& estimate) const override {
    if (estimate.scales.reporting == Reporting::kAsynchronous && !estimate.model.silence_time)
      estimate.model.silence_time = 2 * estimate.scales.interval;
  }

  double Update(const Setting& setting, const Estimate& estimate, Model& model) const override {
    const Observations& observations = estimate.observations();
    if (model.reporting != Reporting::kAsynchronous) return 0;
    // Without scans, likelihoods are densities in time too. This makes them chances of a time
    // stamp, as they are with scans.
    const double step = estimate.slice->usual_step;
    const double to_chances = observations.size() * std::log(step);
    std::vector<double> intervals;
    for (const Path& path : estimate.paths) {
      for (std::size_t i = 1; i < path.size(); ++i)
        intervals.push_back(observations.TimeOf(path[i]) - observations.TimeOf(path[i - 1]));
    }
    constexpr std::size_t kLeastIntervals = 5;
    if (setting.given.silence_time || intervals.size() < kLeastIntervals ||
        !(Median(intervals) > 0))
      return to_chances;
    if (observations.sensors.size() > 1 && model.report_intervals.empty()) {
      model.silence_time =
          std::accumulate(intervals.begin(), intervals.end(), 0.0) / intervals.size();
      return to_chances;
    }
    const double usual = Median(intervals);
    model.silence_time = 2 * usual;
    if (!setting.given.report_intervals.empty()) return to_chances;

    // Bars grow geometrically and reach well beyond the longest interval seen, so that objects that
    // report less often than any so far can still be found. None is narrower than a time stamp.
    constexpr double kGrowth = 1.25;
    constexpr double kLongestOverUsual = 100;
    const double longest =
        std::clamp(4 * Quantile(intervals, 0.995), 20 * usual, kLongestOverUsual * usual);
    std::sort(intervals.begin(), intervals.end());
    const double spare = 0.3 + 0.001 * intervals.size();
    model.report_intervals.clear();
    double price = 0;
    auto counted = intervals.begin();
    for (double up_to = std::max(usual / std::pow(kGrowth, 12.5), 1.5 * step);
         model.report_intervals.empty() || up_to < longest * kGrowth;
         up_to = std::max(up_to * kGrowth, up_to + step)) {
      const auto end = std::upper_bound(counted, intervals.end(), up_to);
      model.report_intervals.push_back({up_to, (end - counted + spare) / intervals.size()});
      price += PriceOfRate(end - counted);
      counted = end;
    }
    if (model.rhythm_share && !setting.given.rhythm_share) price += FitRhythm(estimate, model);
    return to_chances - price;
  }

  // Each sensor keeps its own rhythm, so a histogram would favour a track for each of them. With
  // several, it therefore comes only after they have been fused.
  std::vector<Alternative> Offer(const Setting& setting, const Estimate& estimate,
                                 std::span<const Estimate> /*rivals*/) const override {
    Model other = estimate.model;
    if (other.reporting != Reporting::kAsynchronous || setting.given.silence_time) return {};
    if (!other.report_intervals.empty()) {
      if (other.rhythm_share || !setting.given.report_intervals.empty()) return {};
      other.rhythm_share = 0.5;
      return {{other, Alternative::Tracks::kKept, LogOddsOfRicherFilter(estimate)}};
    }
    if (estimate.observations().sensors.size() < 2) return {};
    other.report_intervals = {{.up_to = 2 * *other.silence_time, .share = 1}};
    return {{other}};
  }
};

}  // namespace

const Component& ReportIntervalsComponent() {
  static const ReportIntervalsFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal
