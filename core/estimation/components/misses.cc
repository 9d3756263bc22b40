// Each sensor's detection probability, and occlusions that last longer than misses explain.
#include "core/estimation/components/components.h"
#include "core/estimation/detection_chances.h"

namespace hindsight::internal {
namespace {

// The prior of a miss counts as this many scans, and that of a warm start as this many.
constexpr double kPriorScans = 2;
constexpr double kWarmScans = 30;
constexpr double kUsualMiss = 0.15;
constexpr double kUsualOcclusion = 15;     // Intervals.
constexpr double kUnseenVanishings = 0.5;  // So that a window with none rules none out.

bool MayAddOcclusions(const Setting& setting, const Estimate& estimate) {
  return !estimate.problem->detection.asynchronous() && !estimate.model.occlusion_time &&
         std::ranges::any_of(estimate.observations().sensors, [&](const SensorInfo& info) {
           return !setting.given.sensors.at(info.name).miss_credibility;
         });
}

class MissesFit : public Component {
 public:
  void Start(const Setting& /*setting*/, Estimate& estimate) const override {
    const Observations& observations = estimate.observations();
    if (estimate.scales.reporting == Reporting::kAsynchronous) return;
    // Sensors seldom all cover the same place, and one that reports few objects at a time misses
    // the rest.
    std::vector<double> scans(observations.sensors.size());
    std::vector<double> each(observations.sensors.size());
    for (const ScanInfo& scan : observations.scans) {
      each[scan.sensor] += (scan.end - scan.begin - each[scan.sensor]) / ++scans[scan.sensor];
    }
    const double seen = (estimate.scales.clean ? 0.9 : 0.7) * (each.size() > 1 ? 0.6 : 1);
    for (std::size_t i = 0; i < each.size(); ++i) {
      std::optional<double>& miss =
          estimate.model.sensors.at(observations.sensors[i].name).miss_credibility;
      if (!miss) miss = 1 - seen * std::min(1.0, 3 * each[i] / std::ranges::max(each));
    }
  }

  double Update(const Setting& setting, const Estimate& estimate, Model& model) const override {
    const Problem& problem = *estimate.problem;
    const Observations& observations = problem.observations;
    if (problem.detection.asynchronous() || estimate.paths.empty()) return 0;
    std::vector<std::array<double, 2>> counts(observations.sensors.size());
    ForEachChance(problem, estimate.paths, [&](int scan, const Point& place, bool seen) {
      if (seen || problem.detection.Covers({place[0], place[1], 0, 0}, scan, scan))
        ++counts[observations.scans[scan].sensor][seen ? 1 : 0];
    });
    double terms = UpdateOcclusions(setting, estimate, model);
    for (std::size_t i = 0; i < counts.size(); ++i) {
      const std::string& name = observations.sensors[i].name;
      if (setting.given.sensors.at(name).miss_credibility) continue;
      const bool warm =
          estimate.warm != nullptr && estimate.warm->sensors.at(name).miss_credibility;
      const double prior = warm ? *estimate.warm->sensors.at(name).miss_credibility : kUsualMiss;
      const double weight = warm ? kWarmScans : kPriorScans;
      const auto [missed, seen] = counts[i];
      model.sensors.at(name).miss_credibility =
          (missed + weight * prior) / (missed + seen + weight);
      terms -= PriceOfRate(missed);
    }
    return terms;
  }

  std::vector<Alternative> Offer(const Setting& setting, const Estimate& estimate,
                                 std::span<const Estimate> /*rivals*/) const override {
    if (!MayAddOcclusions(setting, estimate)) return {};
    // What is now a death and a birth may be an occlusion, so most of their chance passes to that.
    constexpr double kShareOfDeaths = 0.75;
    Model other = estimate.model;
    const double steps =
        other.life_interval ? *other.life_interval / estimate.slice->usual_step : 1;
    other.occlusion_time = kUsualOcclusion * estimate.scales.interval;
    other.occlusion_credibility = kShareOfDeaths * *other.death_credibility / steps *
                                  estimate.slice->usual_step / *other.occlusion_time;
    if (!setting.given.death_credibility) *other.death_credibility *= 1 - kShareOfDeaths;
    if (other.birth_density && !setting.given.birth_density)
      *other.birth_density *= 1 - kShareOfDeaths;
    // Occlusions are commonplace. And a gap can often be bridged in several ways, of which the
    // evidence counts only the best.
    constexpr double kLogOdds = 5;
    return {{other, Alternative::Tracks::kSearched, kLogOdds}};
  }

  // That none was found does not rule out the odd one, so the prior's chance stays.
  bool Calibrate(const Setting& setting, const Estimate& estimate, Model& model) const override {
    if (MayAddOcclusions(setting, estimate)) {
      model.occlusion_time = 1;
      UpdateOcclusions(setting, estimate, model);
    }
    return false;
  }

 private:
  static double UpdateOcclusions(const Setting& setting, const Estimate& estimate, Model& model) {
    if (!model.occlusion_time) return 0;
    const Observations& observations = estimate.observations();
    const double step = estimate.slice->usual_step;
    double links = 0;
    double count = 0;
    double time = 0;
    for (const Path& path : estimate.paths) {
      for (std::size_t i = 1; i < path.size(); ++i, ++links) {
        if (!WasOccluded(*estimate.problem, path[i - 1], path[i])) continue;
        ++count;
        time += observations.TimeOf(path[i]) - observations.TimeOf(path[i - 1]);
      }
    }
    if (!setting.given.occlusion_time) {
      model.occlusion_time = (time + kUsualOcclusion * estimate.scales.interval) / (count + 1);
      // An object that vanishes is hidden or gone, and Laplace's rule gives the share of each.
      const double deaths =
          links * (model.life_interval ? estimate.scales.interval / *model.life_interval : 1) *
          *model.death_credibility;
      const double expected =
          (count + 1) * (count + deaths + kUnseenVanishings) / (count + deaths + 2);
      model.occlusion_credibility =
          std::min(expected / (links + 30) * step / *model.occlusion_time, 1.0);
    }
    // The other links pay for the chance that each had of being an occlusion.
    const double share = std::min(*model.occlusion_credibility * *model.occlusion_time / step, 0.9);
    return (links - count) * std::log1p(-share) - 1 - 2 * PriceOfRate(count);
  }
};

}  // namespace

const Component& MissesComponent() {
  static const MissesFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal
