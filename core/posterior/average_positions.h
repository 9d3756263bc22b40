// Where objects were, averaged over samples of the association.
#pragma once

#include "absl/container/flat_hash_map.h"
#include "core/filter/smoother.h"
#include "core/posterior/samples.h"

namespace hindsight::internal {

// Samples give objects no names, so at each time their objects are matched to the nearest of the
// best association's. That is the estimate of least mean OSPA, which keeps close tracks apart where
// a mean by name would merge them. Only the horizontal position and velocity are averaged.
class AveragePositions {
 public:
  // Changes nothing. So does one for which the run had no time.
  AveragePositions() = default;
  AveragePositions(const Problem& problem, const Samples& samples, RunControl& run);

  // Moves the points of a path of the best association, and widens them by the samples' spread.
  void Apply(std::vector<SmoothedPoint>& points) const;

  // A point is known by the latest detection on its path, and by its own scan.
  using Key = std::pair<Index, int>;
  using Shift = std::array<double, 4>;

 private:
  struct Moments {
    Shift mean{};
    std::array<Shift, 4> products{};
  };

  std::vector<int> states_;  // The place in a state of each value of a Shift that it has.
  absl::flat_hash_map<Key, Moments> moments_;
};

}  // namespace hindsight::internal
