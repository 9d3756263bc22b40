#include "core/sensors/bumps.h"

#include "core/base/statistics.h"

namespace hindsight::internal {
namespace {

using Pair = std::array<double, 2>;

constexpr int kVelocityReach = 12;  // Scans either side, over which a track's velocity is its mean.

// A track's step into a scan.
struct Hop {
  int scan;
  Pair moved;
  double size;      // Its noise is in proportion to this.
  bool guessed;     // The track has no detection there, so this is to the nearest one.
  Pair velocity{};  // Per scan.
};

Hop HopBetween(const Observations& observations, Index from, Index to, bool guessed) {
  const Point& a = observations.position[from];
  const Point& b = observations.position[to];
  return {
      observations.scan_of[to], {b[0] - a[0], b[1] - a[1]}, ScaleOf(observations, from), guessed};
}

Index NearestInScan(const Observations& observations, Index from, const ScanInfo& scan) {
  std::pair nearest(kInfinity, kNone);
  for (Index d = scan.begin; d < scan.end; ++d)
    nearest = std::min(nearest, {observations.HorizontalDistance(from, d), d});
  return nearest.second;
}

// A large shift breaks most tracks. Where too few did so to be bridged, the nearest detections
// stand in for the links.
std::vector<std::vector<Hop>> ListHops(const Observations& observations, const Paths& paths) {
  constexpr int kMostGuesses = 64;
  const auto goes_on = [&](const Path& path, std::size_t i) {
    return i + 1 < path.size() &&
           observations.scan_of[path[i + 1]] == observations.scan_of[path[i]] + 1;
  };
  std::vector<int> excess_broken(observations.scan_count());
  for (const Path& path : paths) {
    for (std::size_t i = 0; i < path.size(); ++i)
      excess_broken[observations.scan_of[path[i]]] += goes_on(path, i) ? -1 : 1;
  }
  std::vector<int> guesses(observations.scan_count());
  std::vector<std::vector<Hop>> hops;
  for (const Path& path : paths) {
    std::vector<Hop>& own = hops.emplace_back();
    for (std::size_t i = 0; i < path.size(); ++i) {
      const int scan = observations.scan_of[path[i]];
      if (goes_on(path, i)) {
        own.push_back(HopBetween(observations, path[i], path[i + 1], false));
      } else if (excess_broken[scan] > 0 && scan + 1 < observations.scan_count() &&
                 guesses[scan]++ < kMostGuesses) {
        const Index nearest = NearestInScan(observations, path[i], observations.scans[scan + 1]);
        if (nearest != kNone) own.push_back(HopBetween(observations, path[i], nearest, true));
      }
    }
    if (own.size() < kLeastWitnesses) hops.pop_back();
  }
  return hops;
}

void FitVelocities(const std::vector<Pair>& shifts, std::vector<Hop>& hops) {
  std::vector<Vector3> sums(hops.size() + 1);
  for (std::size_t i = 0; i < hops.size(); ++i) {
    sums[i + 1] = sums[i];
    if (hops[i].guessed) continue;
    for (int axis = 0; axis < 2; ++axis)
      sums[i + 1][axis] += hops[i].moved[axis] - shifts[hops[i].scan][axis];
    ++sums[i + 1][2];
  }
  for (int i = 0; i < std::ssize(hops); ++i) {
    const Vector3& low = sums[std::max(i - kVelocityReach, 0)];
    const Vector3& high = sums[std::min<int>(i + kVelocityReach + 1, hops.size())];
    for (int axis = 0; axis < 2; ++axis)
      hops[i].velocity[axis] = (high[axis] - low[axis]) / std::max(high[2] - low[2], 1.0);
  }
}

// By medians alone, since one bump would spoil the mean velocities all around it.
std::vector<Pair> RoughShifts(const std::vector<std::vector<const Hop*>>& by_scan) {
  const int count = static_cast<int>(by_scan.size());
  std::vector<Pair> shifts(count);
  std::vector<double> values;
  for (int axis = 0; axis < 2; ++axis) {
    std::vector<double> usual(count);
    for (int scan = 0; scan < count; ++scan) {
      values.clear();
      for (const Hop* hop : by_scan[scan]) values.push_back(hop->moved[axis]);
      usual[scan] = values.size() < kLeastWitnesses ? 0 : Median(values);
    }
    for (int scan = 0; scan < count; ++scan) {
      if (by_scan[scan].size() < kLeastWitnesses) continue;
      values.assign(usual.begin() + std::max(scan - kVelocityReach, 0),
                    usual.begin() + std::min(scan + kVelocityReach + 1, count));
      shifts[scan][axis] = usual[scan] - Median(values);
    }
  }
  return shifts;
}

// A bump stands out among the rough shifts too.
Pair LeastBumps(const std::vector<Pair>& shifts) {
  constexpr double kTimesUsual = 5;
  Pair least{};
  for (int axis = 0; axis < 2; ++axis) {
    std::vector<double> sizes;
    sizes.reserve(shifts.size());
    for (const Pair& shift : shifts) sizes.push_back(std::abs(shift[axis]));
    least[axis] = kTimesUsual * Quantile(sizes, 0.75);
  }
  return least;
}

// Returns its price. `unit_variance` is that of a hop of unit size.
double FitShift(const std::vector<const Hop*>& hops, int axis, double unit_variance, double least,
                double& shift) {
  constexpr double kLeastSquaredSigmas = 25;
  shift = 0;
  if (hops.size() < kLeastWitnesses) return 0;
  std::vector<double> values;
  values.reserve(hops.size());
  for (const Hop* hop : hops) values.push_back(hop->moved[axis] - hop->velocity[axis]);
  const double median = Median(values);
  double weights = 0;
  double sum = 0;
  std::size_t agreeing = 0;
  for (const Hop* hop : hops) {
    const double error = hop->moved[axis] - hop->velocity[axis] - median;
    const double variance = unit_variance * Square(hop->size);
    // Cauchy's weights, so that an object's own manoeuvre or a wrong link counts for little.
    const double weight = 1 / (variance + Square(error) / 4);
    weights += weight;
    sum += weight * error;
    agreeing += Square(error) < 9 * variance ? 1 : 0;
  }
  const double mean = median + sum / weights;
  const double significance = Square(mean) * weights;
  if (agreeing < std::max(kLeastWitnesses, hops.size() / 2) ||
      !(significance > kLeastSquaredSigmas))
    return 0;
  // Where tracks hold, a shift like those of most scans is left to the smoother of pans.
  const auto guesses = std::ranges::count_if(hops, &Hop::guessed);
  if (std::abs(mean) < least && 2 * guesses < std::ssize(hops)) return 0;
  shift = mean;
  return 1 + std::log(significance) / 2;
}

// Saying which scans shift has a price too, or chance alone would always offer a few.
double PriceOfChoosing(const std::vector<Pair>& shifts) {
  const double all = 2.0 * shifts.size();
  double kept = 0;
  for (const Pair& shift : shifts) kept += (shift[0] != 0 ? 1 : 0) + (shift[1] != 0 ? 1 : 0);
  return kept > 0 && kept < all
             ? -kept * std::log(kept / all) - (all - kept) * std::log1p(-kept / all)
             : 0;
}

}  // namespace

ScanShifts FindBumps(const Observations& observations, const Paths& paths) {
  constexpr int kRounds = 3;
  std::vector<std::vector<Hop>> hops = ListHops(observations, paths);
  std::vector<std::vector<const Hop*>> by_scan(observations.scan_count());
  for (const std::vector<Hop>& track : hops) {
    for (const Hop& hop : track) by_scan[hop.scan].push_back(&hop);
  }
  std::vector<Pair> shifts = RoughShifts(by_scan);
  const Pair least = LeastBumps(shifts);
  double price = 0;
  for (int round = 0; round < kRounds && !hops.empty(); ++round) {
    price = 0;
    for (std::vector<Hop>& track : hops) FitVelocities(shifts, track);
    for (int axis = 0; axis < 2; ++axis) {
      std::vector<double> errors;
      for (const std::vector<Hop>& track : hops) {
        for (const Hop& hop : track) {
          errors.push_back(std::abs(hop.moved[axis] - hop.velocity[axis] - shifts[hop.scan][axis]) /
                           hop.size);
        }
      }
      const double unit_variance = std::max(Square(1.48 * Median(errors)), 1e-100);
      for (int scan = 1; scan < observations.scan_count(); ++scan)
        price += FitShift(by_scan[scan], axis, unit_variance, least[axis], shifts[scan][axis]);
    }
  }
  price += PriceOfChoosing(shifts);
  for (std::size_t scan = 1; scan < shifts.size(); ++scan) {
    for (int axis = 0; axis < 2; ++axis) shifts[scan][axis] += shifts[scan - 1][axis];
  }
  return {std::move(shifts), price};
}

}  // namespace hindsight::internal
