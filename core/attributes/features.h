// Evidence from a size or an appearance.
#pragma once

#include <array>

#include "core/attributes/catalogue.h"
#include "core/base/fast_log.h"

namespace hindsight::internal {

// An object has a vector of its own, which drifts slowly, and a detection carries it with noise.
// Now and then a detection's vector says nothing, as when its object is half hidden.
class FeatureEvidence {
 public:
  // Real errors are not independent, so no one detection counts for more than this.
  static constexpr double kHighestGain = 5;

  // A fading sum of the vectors so far, and the sum of its weights.
  struct Belief {
    std::array<float, FeatureTable::kMostComponents> sum{};
    float count = 0;
  };

  // `noise` is a variance, in the table's unit.
  FeatureEvidence(const FeatureTable& table, double noise) : table_(table), noise_(noise) {}

  // Returns the log likelihood of the vector, over that of a false alarm having it.
  double Update(Belief& belief, int row) const {
    constexpr float kMemory = 0.8F;
    constexpr double kChanceOfOutlier = 0.02;
    if (row == kNone) return 0;
    const float* values = table_.Row(row);
    double sharpening = 1;
    double exponent = 0;
    for (int i = 0; i < table_.length(); ++i) {
      const double total = table_.variances[i];
      if (const double own = total - noise_; own > 0) {
        const double weight = own / (noise_ + belief.count * own);
        const double spread = noise_ * (1 + weight);
        sharpening *= total / spread;
        exponent += Square(values[i]) / total - Square(values[i] - weight * belief.sum[i]) / spread;
      }
      belief.sum[i] = kMemory * belief.sum[i] + values[i];
    }
    const bool first = belief.count == 0;
    belief.count = kMemory * belief.count + 1;
    if (first) return 0;
    const double ratio = std::sqrt(sharpening) * std::exp(std::min(exponent / 2, 2 * kHighestGain));
    return std::min(FastLog(kChanceOfOutlier + (1 - kChanceOfOutlier) * ratio), kHighestGain);
  }

  double HighestGain() const { return table_.length() > 0 && noise_ < 1 ? kHighestGain : 0; }

  // Roughly the square of the most by which two beliefs' gains differ.
  double Difference(const Belief& a, const Belief& b) const {
    double sum = 0;
    for (int i = 0; i < table_.length(); ++i) {
      if (table_.variances[i] > noise_)
        sum += Square(a.sum[i] - b.sum[i]) / noise_ + Square(a.count - b.count);
    }
    return sum / Square(1 + a.count);
  }

 private:
  const FeatureTable& table_;
  double noise_;
};

}  // namespace hindsight::internal
