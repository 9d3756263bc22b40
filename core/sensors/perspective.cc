#include "core/sensors/perspective.h"

#include <vector>

#include "core/base/statistics.h"

namespace hindsight::internal {

// Least squares on relative errors, reweighted as for a Cauchy distribution, since false boxes and
// those around two objects have any height.
std::optional<Perspective> FitPerspective(std::span<const Point> boxes) {
  constexpr std::size_t kLeastBoxes = 30;
  constexpr std::size_t kMostSampled = 4000;
  constexpr int kRounds = 8;
  constexpr double kSpreadOfStature = 0.15;
  std::vector<Point> sample;
  std::vector<double> heights;
  for (std::size_t i = 0; i < boxes.size(); i += 1 + boxes.size() / kMostSampled) {
    if (!(boxes[i][3] > 0)) continue;
    sample.push_back(boxes[i]);
    heights.push_back(boxes[i][3]);
  }
  if (sample.size() < kLeastBoxes) return std::nullopt;
  Perspective fit = {0, 0, Quantile(heights, 0.01) / 2};
  for (int round = 0; round < kRounds; ++round) {
    double total = 0;
    double y = 0;
    double height = 0;
    double y_y = 0;
    double y_height = 0;
    for (const Point& box : sample) {
      const double expected = round == 0 ? box[3] : fit.HeightAt(box[1]);
      const double weight = 1 / (Square(expected) + Square((box[3] - expected) / kSpreadOfStature));
      total += weight;
      y += weight * box[1];
      height += weight * box[3];
      y_y += weight * box[1] * box[1];
      y_height += weight * box[1] * box[3];
    }
    const double spread = total * y_y - y * y;
    if (!(spread > 1e-9 * total * y_y)) return std::nullopt;
    fit.slope = (total * y_height - y * height) / spread;
    fit.at_top = (height - fit.slope * y) / total;
  }
  return fit.slope > 0 ? std::optional(fit) : std::nullopt;
}

}  // namespace hindsight::internal
