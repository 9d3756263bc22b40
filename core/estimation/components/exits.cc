// Where objects leave: at doorways and the edges of the scene, and seldom in the open.
#include "core/attributes/scores.h"
#include "core/base/statistics.h"
#include "core/estimation/components/components.h"

namespace hindsight::internal {
namespace {

constexpr std::size_t kLeastDetections = 5;

// The tracks of real objects that lived long enough to have gone somewhere.
std::vector<const Path*> ListTravellers(const Estimate& estimate) {
  const Problem& problem = *estimate.problem;
  std::vector<const Path*> travellers;
  for (const Path& path : estimate.paths) {
    if (path.size() >= kLeastDetections &&
        LogOddsOfReal(problem.observations, problem.sensors, path) > 0)
      travellers.push_back(&path);
  }
  return travellers;
}

bool Ends(const Problem& problem, const Path& path) {
  const Point& place = problem.observations.position[path.back()];
  return !problem.detection.Lasts({place[0], place[1], 0, 0},
                                  problem.observations.scan_of[path.back()]);
}

// Objects mostly leave where others come in, so both kinds of place lay out the cells.
DensityMap LayOutCells(const Estimate& estimate, const std::vector<const Path*>& travellers) {
  const Observations& observations = estimate.observations();
  std::vector<MapPoint> places;
  for (const Path* path : travellers) {
    if (observations.StepOf(path->front()) > 0)
      places.push_back(observations.FrameValues(path->front()));
    if (Ends(*estimate.problem, *path)) places.push_back(observations.FrameValues(path->back()));
  }
  DensityMap map = FitDensityMap(std::move(places), estimate.slice->extent, kFineMap);
  map.price /= 2;  // The birth map pays for the rest.
  return map;
}

// The inside of the window's extent, and its margin. A few ends are enough to show that much.
DensityMap LayOutMargin(const Estimate& estimate, const std::vector<const Path*>& travellers) {
  constexpr double kStepsWide = 3;
  const Observations& observations = estimate.observations();
  if (!estimate.slice->extent.can_be_mapped || travellers.empty()) return {};
  MapPoint margin{};
  for (int axis = 0; axis < 2; ++axis) {
    std::vector<double> widths;
    for (const Path* path : travellers) {
      const std::span<const Index> tail = std::span(*path).last(kLeastDetections);
      const double step = std::abs(observations.FrameValues(tail.back())[axis] -
                                   observations.FrameValues(tail.front())[axis]) /
                          (kLeastDetections - 1);
      const double size =
          observations.frame == Frame::kImage ? observations.position[tail.back()][2 + axis] : 0;
      widths.push_back(kStepsWide * step + size / 2);
    }
    margin[axis] = Median(widths);
  }
  const Region& whole = estimate.slice->extent.region;
  const Region inside = {whole.min_first + margin[0], whole.max_first - margin[0],
                         whole.min_second + margin[1], whole.max_second - margin[1]};
  if (inside.min_first >= inside.max_first || inside.min_second >= inside.max_second) return {};
  const Region band = {whole.min_first, whole.max_first, inside.min_second, inside.max_second};
  // A camera's sides differ from its top and bottom.
  return {{{inside}, {band}, {whole}}};
}

// Sets each cell's scale to its ends over those that its traffic would have had anywhere. Returns
// the evidence for that, against one rate everywhere.
double CountScales(const Estimate& estimate, const std::vector<const Path*>& travellers,
                   std::vector<ClutterCell>& cells) {
  const Observations& observations = estimate.observations();
  struct Tally {
    double seen = 0, ends = 0;
  };
  std::vector<Tally> tallies(cells.size() + 1);
  const auto tally_of = [&](Index d) -> Tally& {
    const MapPoint place = observations.FrameValues(d);
    return tallies[std::ranges::find_if(
                       cells, [&](const ClutterCell& cell) { return Holds(cell.region, place); }) -
                   cells.begin()];
  };
  constexpr std::size_t kEnough = 50'000;
  const std::size_t stride = 1 + observations.size() / kEnough;
  Tally all;
  for (const Path* path : travellers) {
    for (std::size_t i = 0; i < path->size(); i += stride) {
      const std::size_t count = std::min(stride, path->size() - i);
      tally_of((*path)[i + count / 2]).seen += static_cast<double>(count);
    }
    all.seen += static_cast<double>(path->size());
    if (!Ends(*estimate.problem, *path)) continue;
    ++tally_of(path->back()).ends;
    ++all.ends;
  }
  double evidence = 0;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    constexpr double kPriorEnds = 1;
    const double expected = tallies[i].seen * all.ends / all.seen;
    const double scale = (tallies[i].ends + kPriorEnds) / (expected + kPriorEnds);
    cells[i].density_scale = scale;
    evidence +=
        tallies[i].ends * std::log(scale) - expected * (scale - 1) - PriceOfRate(tallies[i].ends);
  }
  return evidence;
}

class ExitsFit : public Component {
 public:
  // Ends are few, so they are mapped once, from the whole window's tracks.
  bool Calibrate(const Setting& setting, const Estimate& estimate, Model& model) const override {
    if (setting.given.death_credibility || !setting.given.death_map.empty()) return false;
    model.death_map.clear();
    if (!model.life_interval || model.reporting != Reporting::kScans) return false;
    const std::vector<const Path*> travellers = ListTravellers(estimate);
    if (std::ranges::none_of(travellers,
                             [&](const Path* path) { return Ends(*estimate.problem, *path); }))
      return false;
    double best = -Alternative().log_prior_odds;
    for (const auto lay_out : {LayOutMargin, LayOutCells}) {
      DensityMap map = lay_out(estimate, travellers);
      if (map.cells.empty()) continue;
      const double evidence = CountScales(estimate, travellers, map.cells) - map.price;
      if (evidence <= best) continue;
      best = evidence;
      model.death_map = std::move(map.cells);
    }
    return false;
  }
};

}  // namespace

const Component& ExitsComponent() {
  static const ExitsFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal
