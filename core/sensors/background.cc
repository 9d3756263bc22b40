#include "core/sensors/background.h"

#include <algorithm>

#include "core/base/fast_log.h"
#include "core/base/run_control.h"
#include "core/sensors/perspective.h"

namespace hindsight::internal {
namespace {

// A histogram with about as many values in each bar, which suits heaps and long tails alike.
class EqualCountHistogram {
 public:
  // `value_of` gives NaN for a detection that has no value.
  EqualCountHistogram(Index count, absl::FunctionRef<double(Index)> value_of) {
    constexpr Index kMostSampled = 4000;
    constexpr int kMostBars = 12;
    std::vector<double> values;
    for (Index d = 0; d < count; d += 1 + count / kMostSampled) {
      if (const double value = value_of(d); !std::isnan(value)) values.push_back(value);
    }
    for (Index d = 0; d < count && values.empty(); ++d) {
      if (const double value = value_of(d); !std::isnan(value)) values.push_back(value);
    }
    if (values.empty()) return;
    std::sort(values.begin(), values.end());
    const int bars = std::clamp(static_cast<int>(std::cbrt(values.size())), 1, kMostBars);
    for (int bar = 0; bar < bars; ++bar) {
      const double low = values[bar * (values.size() - 1) / bars];
      const double high = values[(bar + 1) * (values.size() - 1) / bars];
      bars_.push_back({low, high, -std::log(bars * (high - low))});
    }
  }

  // Infinite at a value that fills a whole bar.
  double LogDensity(double value) const {
    if (bars_.empty()) return 0;
    auto bar = std::partition_point(bars_.begin(), bars_.end() - 1,
                                    [&](const Bar& each) { return each.high < value; });
    if (bar + 1 != bars_.end() && (bar + 1)->high == value) ++bar;
    return bar->log_density;
  }

 private:
  struct Bar {
    double low, high, log_density;
  };
  std::vector<Bar> bars_;
};

void MeasureAlong(Observations& observations, absl::FunctionRef<double(Index)> value_of,
                  absl::FunctionRef<void(Index, double)> store) {
  const EqualCountHistogram histogram(observations.size(), value_of);
  for (Index d = 0; d < observations.size(); ++d) {
    if (const double value = value_of(d); !std::isnan(value)) store(d, histogram.LogDensity(value));
  }
}

// Two boxes at one row are about as tall whoever they hold. Where that is so, a height is taken as
// a multiple of its row's, or every gap would be bridged too readily.
void AllowForPerspective(Observations& observations) {
  const std::vector<Point>& boxes = observations.position;
  const std::optional<Perspective> perspective = FitPerspective(boxes);
  if (!perspective) return;
  const auto unit = [&](Index d) { return perspective->HeightAt(boxes[d][1]); };
  std::vector<float> densities(boxes.size());
  double gain = 0;
  MeasureAlong(
      observations, [&](Index d) { return boxes[d][3] / unit(d); },
      [&](Index d, double density) {
        densities[d] = static_cast<float>(density - FastLog(unit(d)));
        gain += densities[d] - observations.details[d].log_position_density[1];
      });
  // An object's boxes repeat each other, so only one in many counts towards the line's Ockham
  // price.
  constexpr double kBoxesAlike = 30;
  constexpr double kPriceOfLine = 3;
  if (!(gain / kBoxesAlike > kPriceOfLine)) return;
  for (Index d = 0; d < observations.size(); ++d)
    observations.details[d].log_position_density[1] = densities[d];
}

void MeasureLastAxis(Observations& observations) {
  std::vector<Details>& details = observations.details;
  const std::vector<Point>& position = observations.position;
  const int last = observations.dimensions - 1;
  if (last >= 2) {
    MeasureAlong(
        observations, [&](Index d) { return position[d][last]; },
        [&](Index d, double density) { details[d].log_position_density[last - 2] = density; });
  }
  if (observations.frame == Frame::kImage) AllowForPerspective(observations);
}

void MeasureOtherValues(Observations& observations) {
  std::vector<Details>& details = observations.details;
  const std::vector<Point>& position = observations.position;
  if (observations.dimensions == 4) {
    // A box's width goes with its height, so it is taken as a multiple of that.
    const auto unit = [&](Index d) {
      return observations.frame == Frame::kImage && position[d][3] > 0 ? position[d][3] : 1;
    };
    MeasureAlong(
        observations, [&](Index d) { return position[d][2] / unit(d); },
        [&](Index d, double density) {
          details[d].log_position_density[0] = density - std::log(unit(d));
        });
  }
  MeasureAlong(
      observations, [&](Index d) { return details[d].range_rate; },
      [&](Index d, double density) { details[d].log_rate_density = density; });
  // With all courses alike, a density of π × speed² is one of the horizontal velocity.
  MeasureAlong(
      observations,
      [&](Index d) {
        return std::numbers::pi * (Square(details[d].velocity[0]) + Square(details[d].velocity[1]));
      },
      [&](Index d, double density) { details[d].log_velocity_density = density; });
}

}  // namespace

void MeasureBackground(Observations& observations, RunControl* run) {
  if (observations.details.empty()) return;
  const std::array measures = {MeasureLastAxis, MeasureOtherValues};
  ForEachPart(run, measures.size(), observations.size(),
              [&](int i, int) { measures[i](observations); });
}

double LogBackgroundDensity(const Observations& observations, Index detection, const Noise& noise,
                            double noise_factor) {
  if (observations.details.empty()) return 0;
  const Details& details = observations.details[detection];
  const auto peak = [&](double variance) { return -FastLog(kTwoPi * variance * noise_factor) / 2; };
  double sum = 0;
  for (int axis = 2; axis < noise.rows; ++axis) {
    const double density = details.log_position_density[axis - 2];
    sum += noise.bearing
               ? Min(density +
                         std::log(
                             observations.sensors[observations.SensorOf(detection)].typical_range),
                     peak(Square(noise.angle_sigmas[1])))
               : Min(density, peak(noise.covariance[axis][axis]));
  }
  if (noise.has_rate) {
    const auto [x, y, z] = noise.rate_row;
    sum += Min(details.log_rate_density, peak(1 / (x * x + y * y + z * z)));
  }
  if (noise.velocity_rows > 0) {
    // A vertical velocity is seldom far from 0, so it is taken to tell false alarms from nothing.
    const double each = peak(noise.velocity_variance);
    sum += Min(details.log_velocity_density, 2 * each) + (noise.velocity_rows - 2) * (each - 1);
  }
  return sum;
}

}  // namespace hindsight::internal
