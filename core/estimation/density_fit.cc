#include "core/estimation/density_fit.h"

#include <cmath>
#include <span>
#include <utility>

#include "core/base/lanes.h"
#include "core/base/statistics.h"
#include "core/base/types.h"

namespace hindsight::internal {
namespace {

double& Low(Region& region, int axis) { return axis == 0 ? region.min_first : region.min_second; }
double& High(Region& region, int axis) { return axis == 0 ? region.max_first : region.max_second; }

// A cell, and the band across it whose density differs most from the rest.
struct Cell {
  Region region;
  std::span<MapPoint> points;
  int axis = 0;
  double band_low = 0, band_high = 0;
  double gain = 0;
};

// The narrowest that a cell may be on each axis.
MapPoint LeastWidths(const std::vector<MapPoint>& points, Region extent) {
  // Finer cells would close in on any object that is not yet tracked, and keep it so.
  constexpr std::size_t kFinest = 32;
  MapPoint widths{};
  for (int axis = 0; axis < 2; ++axis) {
    // Nor may they single out the few values to which positions were rounded.
    std::vector<double> values;
    for (std::size_t i = 0; i < std::min(points.size(), 8 * kFinest); ++i)
      values.push_back(points[i][axis]);
    const std::size_t sampled = values.size();
    std::sort(values.begin(), values.end());
    values.erase(std::unique(values.begin(), values.end()), values.end());
    const std::size_t parts = 3 * values.size() < sampled
                                  ? std::clamp<std::size_t>(values.size() / 4, 1, kFinest)
                                  : kFinest;
    widths[axis] = (High(extent, axis) - Low(extent, axis)) / parts;
  }
  return widths;
}

double LogOfCount(int count) {
  static const auto kLogs = [] {
    std::array<double, 2048> logs{};
    for (std::size_t i = 1; i < logs.size(); ++i) logs[i] = std::log(i);
    return logs;
  }();
  return count < std::ssize(kLogs) ? kLogs[count] : std::log(count);
}

double AreaOf(const Region& region) {
  return (region.max_first - region.min_first) * (region.max_second - region.min_second);
}

Cell MakeCell(Region region, std::span<MapPoint> points, const MapPoint& least_widths) {
  constexpr int kBins = 16;
  Cell cell{region, points};
  const auto likelihood = [](int count, int bins) {
    return count * (LogOfCount(count) - LogOfCount(bins));
  };
  for (int axis = 0; axis < 2; ++axis) {
    const double low = Low(region, axis);
    const double width = (High(region, axis) - low) / kBins;
    const auto least_bins =
        static_cast<int>(Min(Max(std::ceil(least_widths[axis] / width - 1e-6), 1), kBins + 1));
    std::array<int, kBins + 1> before{};
    for (const MapPoint& point : points)
      ++before[1 + std::clamp(static_cast<int>((point[axis] - low) / width), 0, kBins - 1)];
    for (int bin = 0; bin < kBins; ++bin) before[bin + 1] += before[bin];
    // The log likelihood of what lies beyond each edge. A part that is too narrow is ruled out.
    std::array<double, kBins + 1> beyond{};
    for (int to = 0; to < kBins; ++to) {
      beyond[to] =
          kBins - to < least_bins ? -kInfinity : likelihood(before[kBins] - before[to], kBins - to);
    }
    const double even = likelihood(before[kBins], kBins);
    for (int from = 0; from < kBins; from = std::max(from + 1, least_bins)) {
      const double below = likelihood(before[from], from);
      for (int to = from + least_bins; to <= kBins; ++to) {
        const double gain =
            below + likelihood(before[to] - before[from], to - from) + beyond[to] - even;
        if (gain > cell.gain + 1e-9) {
          cell = {region,
                  points,
                  axis,
                  low + from * width,
                  to < kBins ? low + to * width : High(region, axis),
                  gain};
        }
      }
    }
  }
  return cell;
}

}  // namespace

Extent ExtentOf(const std::vector<MapPoint>& points, bool alike) {
  Region region{0, 1, 0, 1};
  if (points.empty()) return {region, 1, false};
  std::array<double, 2> side{};
  for (int axis = 0; axis < 2; ++axis) {
    std::vector<double> values;
    values.reserve(points.size());
    for (const MapPoint& point : points) values.push_back(point[axis]);
    const double low = Quantile(values, 0.02);
    const double high = Quantile(values, 0.9799);
    std::erase_if(values, [&](double value) {
      return value < low - (high - low) || value > high + (high - low);
    });
    Low(region, axis) = std::ranges::min(values);
    High(region, axis) = std::ranges::max(values);
    side[axis] = High(region, axis) - Low(region, axis);
  }
  const double longest = std::max(side[0], side[1]);
  for (int axis = 0; axis < 2; ++axis) {
    // The points fall short of the true edges by about their spacing.
    double wanted = std::max(side[axis] * (1 + 2.0 / points.size()), alike ? longest / 4 : 0);
    wanted = std::max(wanted > 1e-20 ? wanted : 1, 1e-9 * std::abs(Low(region, axis)));
    Low(region, axis) -= (wanted - side[axis]) / 2;
    High(region, axis) += (wanted - side[axis]) / 2;
  }
  return {region, AreaOf(region), true};
}

Extent GeodeticExtent(const std::vector<MapPoint>& degrees, const std::vector<MapPoint>& metres) {
  Extent extent = ExtentOf(degrees, true);
  const auto width = [](double latitude) { return std::cos(latitude * kRadiansPerDegree); };
  const auto [narrow, wide] =
      std::minmax({width(extent.region.min_first), width(extent.region.max_first)});
  return {extent.region, ExtentOf(metres, true).area, extent.can_be_mapped && narrow > 0.7 * wide};
}

DensityMap FitDensityMap(std::vector<MapPoint> points, const Extent& whole, int most_cells) {
  const Region& extent = whole.region;
  std::erase_if(points, [&](const MapPoint& point) { return !Holds(extent, point); });
  // A split chooses one of some 270 bands, and two densities.
  const double price_of_split = std::log(270.0 * (points.size() + 1));
  if (!whole.can_be_mapped || points.size() < 3) return {};
  DensityMap map;
  const MapPoint least_widths = LeastWidths(points, extent);
  std::vector<Cell> cells = {MakeCell(extent, points, least_widths)};
  while (std::ssize(cells) + 2 <= most_cells) {
    const auto best = std::ranges::max_element(cells, {}, &Cell::gain);
    if (best->gain < price_of_split) break;
    map.price += price_of_split;
    Cell cell = *best;
    cells.erase(best);
    double low = Low(cell.region, cell.axis);
    for (const double high : {cell.band_low, cell.band_high, High(cell.region, cell.axis)}) {
      if (high <= low) continue;
      Region part = cell.region;
      Low(part, cell.axis) = std::exchange(low, high);
      High(part, cell.axis) = high;
      const auto rest =
          std::partition(cell.points.begin(), cell.points.end(),
                         [&](const MapPoint& point) { return point[cell.axis] <= high; });
      cells.push_back(MakeCell(part, {cell.points.begin(), rest}, least_widths));
      cell.points = {rest, cell.points.end()};
    }
  }
  if (cells.size() == 1) return map;
  const double mean = points.size() / AreaOf(extent);
  // The fullest first, since a point is looked up in order.
  std::ranges::stable_sort(cells, std::greater(),
                           [](const Cell& cell) { return cell.points.size(); });
  for (const Cell& cell : cells) {
    // As if each cell held one more point, so that an empty one rules nothing out.
    const double density = (cell.points.size() + 1) / (AreaOf(cell.region) + 1 / mean);
    map.cells.push_back(
        {cell.region, std::max(density, cell.points.size() / AreaOf(cell.region) / 2) / mean});
  }
  return map;
}

}  // namespace hindsight::internal
