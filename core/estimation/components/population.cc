// How many objects there are at first, where and how often more appear, and how long they live.
#include "core/attributes/scores.h"
#include "core/base/statistics.h"
#include "core/estimation/components/components.h"
#include "core/sensors/arrivals.h"

namespace hindsight::internal {
namespace {

// Before any is seen, an object is taken to live for this many detections. The prior counts as half
// a death, and a warm start's as a few.
constexpr double kUsualLife = 30;
constexpr double kPriorDeaths = 0.5;
constexpr double kWarmDeaths = 3;

// The mean number of detections that an object's life interval holds.
double DetectionsPerInterval(const Estimate& estimate) {
  return estimate.model.life_interval ? *estimate.model.life_interval / estimate.scales.interval
                                      : 1;
}

// The Ockham price of the window's extent, which was fitted to the detections. It falls on those
// that an account spreads evenly over it: false alarms, and the first of each track. Without it, a
// few detections of one still object would pass for clutter that happens to fill their own box.
double PriceOfExtent(const Estimate& estimate) {
  constexpr double kPriceOfScale = 1.8;  // Under the prior of a Parameter.
  const double all = estimate.observations().size();
  const double spread = all - estimate.CountTracked() + static_cast<double>(estimate.paths.size());
  if (spread < 2) return 0;
  // The extent's margin has paid a part.
  return kPriceOfScale + 2 * (std::log(spread * (spread - 1)) - (spread - 1) * std::log1p(2 / all));
}

struct Census {
  std::vector<double> starts;    // By scan.
  std::vector<MapPoint> places;  // Of the starts.
  double deaths = 0;
  double lived = 0;  // In life intervals, or else in detections.
};

class PopulationFit : public Component {
 public:
  void Start(const Setting& setting, Estimate& estimate) const override {
    const Observations& observations = estimate.observations();
    const Slice& slice = *estimate.slice;
    Model& model = estimate.model;
    if (!model.death_credibility) {
      if (!model.life_interval)
        model.life_interval =
            model.reporting == Reporting::kScans ? slice.usual_step : estimate.scales.interval;
      model.death_credibility = -std::expm1(-DetectionsPerInterval(estimate) / kUsualLife);
    }
    if (model.birth_density) return;
    const double of_objects = observations.size() * (estimate.scales.clean ? 1 : 0.2);
    const double intervals = 1 + observations.timeline.duration() / estimate.scales.interval;
    model.birth_density =
        (1 + of_objects / kUsualLife) / slice.extent.area / BirthExposure(observations, model);
    if (model.life_interval && !model.initial_density)
      model.initial_density = of_objects / intervals / slice.extent.area;
    if (!setting.given.birth_map.empty() || !estimate.scales.clean) return;
    std::vector<MapPoint> places;
    for (Index d = 0; d < observations.size() && slice.extent.can_be_mapped; ++d)
      places.push_back(observations.FrameValues(d));
    model.birth_map = FitDensityMap(std::move(places), slice.extent, kCoarseMap).cells;
  }

  // Clutter that lingers for a few scans would pass for many short lives, and real tracks would
  // then break at every gap. Lives have no memory, so they are counted from a later detection on
  // instead.
  double Update(const Setting& setting, const Estimate& estimate, Model& model) const override {
    const Problem& problem = *estimate.problem;
    const Observations& observations = problem.observations;
    constexpr double kYoungDetections = 4;
    const auto young = static_cast<std::size_t>(std::min<double>(
        kYoungDetections, observations.timeline.duration() / estimate.scales.interval / 6));
    const auto lives = [&](Index from, Index to, std::size_t detections) {
      return model.life_interval
                 ? (observations.TimeOf(to) - observations.TimeOf(from)) / *model.life_interval
                 : static_cast<double>(detections);
    };
    Census census{.starts = std::vector<double>(observations.scan_count())};
    std::vector<double> youths;
    const auto count = [&](std::span<const Index> path, double weight) {
      const Kinematics place = {observations.position[path.back()][0],
                                observations.position[path.back()][1], 0, 0};
      const int scan = observations.scan_of[path.back()];
      const double ended = std::max(-std::expm1(problem.detection.ToTheEnd(place, scan) -
                                                problem.detection.AfterLast(place, scan)),
                                    0.0);
      if (path.size() > young) {
        census.deaths += weight * ended;
        census.lived += weight * lives(path[young], path.back(), path.size() - 1 - young);
        youths.push_back(lives(path.front(), path[young], young));
      } else if ((weight *= 1 - ended) == 0) {
        return;
      }
      census.starts[observations.scan_of[path.front()]] += weight;
      if (weight > 0.5 && estimate.slice->extent.can_be_mapped)
        census.places.push_back(observations.FrameValues(path.front()));
    };
    for (const Path& path : estimate.paths)
      count(path, Logistic(LogOddsByMeanScore(observations, problem.sensors, path)));
    constexpr double kNegligible = 1e-3;
    for (Index d = 0; d < observations.size() && young == 0; ++d) {
      if (estimate.of_object[d] < 1 && estimate.of_object[d] > kNegligible)
        count({&d, 1}, estimate.of_object[d]);
    }
    const double terms = UpdateDeaths(setting, estimate, census, model);
    // Those that died young were born too.
    constexpr double kLeastSurvival = 0.25;
    const double survival =
        youths.empty() ? 1 : std::pow(1 - *model.death_credibility, Median(youths));
    for (double& starts : census.starts) starts /= std::max(survival, kLeastSurvival);
    return terms + UpdateBirths(setting, estimate, std::move(census), model) -
           PriceOfExtent(estimate);
  }

 private:
  static double UpdateDeaths(const Setting& setting, const Estimate& estimate, const Census& census,
                             Model& model) {
    if (setting.given.death_credibility) return 0;
    const bool warm = estimate.warm != nullptr && estimate.warm->death_credibility;
    const double prior = warm ? *estimate.warm->death_credibility
                              : std::min(DetectionsPerInterval(estimate) / kUsualLife, 0.5);
    const double weight = warm ? kWarmDeaths : kPriorDeaths;
    model.death_credibility =
        (census.deaths + weight) / (census.deaths + census.lived + weight / prior);
    return -PriceOfRate(census.deaths);
  }

  // Each track is shared out between having been there at first and having been born.
  static double UpdateBirths(const Setting& setting, const Estimate& estimate, Census census,
                             Model& model) {
    const Model& given = setting.given;
    const Extent& extent = estimate.slice->extent;
    const double exposure = BirthExposure(estimate.observations(), model);
    const Problem& problem = *estimate.problem;
    const std::vector<Arrivals> arrivals =
        ListArrivals(problem.observations, problem.model, problem.sensors, problem.detection);
    const std::vector<double>& starts = census.starts;
    double initial = 0;
    double born = 0;
    for (std::size_t scan = 0; scan < starts.size(); ++scan) {
      if (starts[scan] == 0) continue;
      const double early = model.initial_density.value_or(0) * arrivals[scan].initial;
      const double share = early / (early + *model.birth_density * arrivals[scan].born + 1e-300);
      initial += starts[scan] * share;
      born += starts[scan] * (1 - share);
    }
    double price = 0;
    if (!given.birth_density) {
      model.birth_density = (born + 0.5) / extent.area / exposure;
      price += PriceOfRate(born);
    }
    if (model.life_interval && !given.initial_density) {
      model.initial_density = (initial + 0.5) / extent.area;
      price += PriceOfRate(initial);
    }
    if (!given.birth_density && given.birth_map.empty()) {
      DensityMap map = FitDensityMap(std::move(census.places), extent, kFineMap);
      model.birth_map = std::move(map.cells);
      price += map.price;
    }
    return -price -
           extent.area * (*model.birth_density * exposure + model.initial_density.value_or(0));
  }
};

}  // namespace

const Component& PopulationComponent() {
  static const PopulationFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal
