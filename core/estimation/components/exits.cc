// Where objects leave: at doorways and the edges of the scene, and seldom in the open.
#include "core/attributes/scores.h"
#include "core/base/statistics.h"
#include "core/estimation/components/components.h"
#include "core/estimation/given_values.h"
#include "core/filter/objective.h"

namespace hindsight::internal {
namespace {

constexpr std::size_t kLeastDetections = 5;

// The tracks of real objects that lived long enough to have gone somewhere.
std::vector<const Path*> ListTravellers(const Estimate& estimate) {
  const Problem& problem = *estimate.problem;
  std::vector<const Path*> travellers;
  for (const Path& path : estimate.paths) {
    if (path.size() >= kLeastDetections &&
        LogOddsByMeanScore(problem.observations, problem.sensors, path) > 0)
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

// Where a traveller was last seen, and the odds that it then slipped out over the window's extent
// against ending at the usual rate.
struct Ending {
  Index last;
  double odds_of_slipping_out;
};

// False alarms that fill the extent and stop there show where the sensor's view ends.
bool ClutterSetsTheExtent(const Estimate& estimate) {
  return 2 * estimate.CountTracked() < estimate.observations().size();
}

// The outermost detections are at the edge whether or not there is a border.
bool SetsTheExtent(const Estimate& estimate, Index d) {
  const Region& whole = estimate.slice->extent.region;
  const double spacing = 1.5 / estimate.observations().size();
  const double wide = spacing * (whole.max_first - whole.min_first);
  const double high = spacing * (whole.max_second - whole.min_second);
  return !Holds({whole.min_first + wide, whole.max_first - wide, whole.min_second + high,
                 whole.max_second - high},
                estimate.observations().FrameValues(d));
}

std::vector<Ending> ListEndings(const Estimate& estimate,
                                const std::vector<const Path*>& travellers, bool bordered) {
  constexpr std::size_t kRunUp = 16;
  const Problem& problem = *estimate.problem;
  const bool outlined = ClutterSetsTheExtent(estimate);
  std::vector<Ending> endings;
  WithObjective(problem, [&]<class F>(const Objective<F>& objective) {
    for (const Path* path : travellers) {
      if (!Ends(problem, *path)) continue;
      Ending& ending = endings.emplace_back(Ending{path->back(), 0});
      if (!bordered || (!outlined && SetsTheExtent(estimate, ending.last))) continue;
      const auto tail = std::span(*path).last(std::min(path->size(), kRunUp));
      typename F::State state;
      objective.Begin(tail.front(), state);
      for (std::size_t i = 1; i < tail.size(); ++i)
        objective.Extend(state, tail[i - 1], tail[i], state);
      const Kinematics motion = objective.filter.MotionOf(state);
      ending.odds_of_slipping_out =
          problem.detection.ChanceOfSlippingOut(estimate.slice->extent.region, motion,
                                                ending.last) /
          std::exp(problem.detection.AfterLast(motion, problem.observations.scan_of[ending.last]));
    }
  });
  return endings;
}

// The cell that holds a detection, or the count of cells.
std::size_t CellOf(const Observations& observations, Index d,
                   const std::vector<ClutterCell>& cells) {
  const MapPoint place = observations.FrameValues(d);
  return std::ranges::find_if(cells,
                              [&](const ClutterCell& cell) { return Holds(cell.region, place); }) -
         cells.begin();
}

// The share of the travellers' detections in each cell.
std::vector<double> CountTraffic(const Observations& observations,
                                 const std::vector<const Path*>& travellers,
                                 const std::vector<ClutterCell>& cells) {
  constexpr std::size_t kEnough = 50'000;
  const std::size_t stride = 1 + observations.size() / kEnough;
  std::vector<double> traffic(cells.size() + 1);
  double all = 0;
  for (const Path* path : travellers) {
    for (std::size_t i = 0; i < path->size(); i += stride) {
      const std::size_t count = std::min(stride, path->size() - i);
      traffic[CellOf(observations, (*path)[i + count / 2], cells)] += static_cast<double>(count);
    }
    all += static_cast<double>(path->size());
  }
  for (double& share : traffic) share /= all;
  return traffic;
}

// Sets each cell's scale to its ends over those that its traffic would have had anywhere. Each end
// counts by the chance that the object did not slip out. Returns the evidence for that, against one
// rate everywhere.
double CountScales(const Observations& observations, const std::vector<Ending>& endings,
                   const std::vector<double>& traffic, DensityMap& map) {
  constexpr double kPriorEnds = 1;
  constexpr int kRounds = 6;
  std::vector<ClutterCell>& cells = map.cells;
  std::vector<std::vector<double>> odds_by_cell(cells.size() + 1);
  for (const Ending& ending : endings)
    odds_by_cell[CellOf(observations, ending.last, cells)].push_back(ending.odds_of_slipping_out);
  double evidence = 0;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const double expected = traffic[i] * static_cast<double>(endings.size());
    double scale = 1;
    double ends = 0;
    for (int round = 0; round < kRounds; ++round) {
      ends = 0;
      for (const double odds : odds_by_cell[i]) ends += scale / (scale + odds);
      scale = (ends + kPriorEnds) / (expected + kPriorEnds);
    }
    cells[i].density_scale = scale;
    for (const double odds : odds_by_cell[i]) evidence += std::log(scale + odds);
    // A single cell only corrects the one rate, which is already paid for.
    evidence -= expected * (scale - 1) + (cells.size() > 1 ? PriceOfRate(ends) : 0);
  }
  return evidence - map.price;
}

class ExitsFit : public Component {
 public:
  // Ends are few, so they are mapped once, from the whole window's tracks.
  bool Calibrate(const Setting& setting, const Estimate& estimate, Model& model) const override {
    if (!ExitsAreFree(setting.given)) return false;
    model.death_map.clear();
    model.border.reset();
    if (!model.life_interval || model.reporting != Reporting::kScans) return false;
    const Observations& observations = estimate.observations();
    const Extent& extent = estimate.slice->extent;
    const std::vector<const Path*> travellers = ListTravellers(estimate);
    const std::vector<Ending> endings = ListEndings(estimate, travellers, false);
    const bool may_have_border = extent.can_be_mapped && CanUseBorder(observations, model);
    const bool outlined = may_have_border && ClutterSetsTheExtent(estimate);
    if (outlined) model.border = extent.region;
    if (endings.empty()) return false;
    const std::vector<Ending> at_border =
        may_have_border ? ListEndings(estimate, travellers, true) : std::vector<Ending>();
    double best = -Alternative().log_prior_odds;
    // Those that slip out leave fewer to end elsewhere. The extent is already paid for.
    DensityMap everywhere{{{extent.region}}};
    const double of_border_alone = CountScales(observations, at_border, {1}, everywhere);
    if (outlined || of_border_alone > best) {
      best = of_border_alone + (outlined ? best : 0);
      model.border = extent.region;
      model.death_map = everywhere.cells;
    }
    std::array maps = {LayOutMargin(estimate, travellers), LayOutCells(estimate, travellers)};
    std::array<std::vector<double>, maps.size()> traffics;
    ForEachPart(&setting.run, maps.size(), observations.size(), [&](int i, int) {
      if (!maps[i].cells.empty())
        traffics[i] = CountTraffic(observations, travellers, maps[i].cells);
    });
    for (std::size_t i = 0; i < maps.size(); ++i) {
      DensityMap& map = maps[i];
      if (map.cells.empty()) continue;
      for (const std::vector<Ending>* account : {&endings, &at_border}) {
        if (account->empty() || (outlined && account == &endings)) continue;
        const double evidence = CountScales(observations, *account, traffics[i], map);
        if (evidence <= best) continue;
        best = evidence;
        model.death_map = map.cells;
        model.border = account == &at_border ? std::optional(extent.region) : std::nullopt;
      }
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
