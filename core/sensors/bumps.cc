#include "core/sensors/bumps.h"

#include <numeric>

#include "core/base/run_control.h"
#include "core/base/statistics.h"

namespace hindsight::internal {
namespace {

using Pair = std::array<double, 2>;

constexpr int kVelocityReach = 12;  // Scans either side, over which a track's velocity is its mean.

// A track's step into a scan.
struct Hop {
  int scan;
  Pair moved;
  double size;   // Its noise is in proportion to this.
  bool guessed;  // The track has no detection there, so this is to the nearest one.
};

// Of all tracks, one track after another.
struct TrackHops {
  std::span<const int> Into(int scan) const {
    return std::span(by_scan).subspan(scan_begin[scan], scan_begin[scan + 1] - scan_begin[scan]);
  }
  int scan_count() const { return static_cast<int>(scan_begin.size()) - 1; }

  std::vector<Hop> all;
  std::vector<int> track_begin = {0};
  std::vector<int> by_scan, scan_begin;  // Places in `all`, and where each scan's begin.
};

void SortByScan(int scans, TrackHops& hops) {
  hops.scan_begin.resize(scans + 1);
  for (const Hop& hop : hops.all) ++hops.scan_begin[hop.scan + 1];
  std::partial_sum(hops.scan_begin.begin(), hops.scan_begin.end(), hops.scan_begin.begin());
  std::vector<int> next = hops.scan_begin;
  hops.by_scan.resize(hops.all.size());
  for (int i = 0; i < std::ssize(hops.all); ++i) hops.by_scan[next[hops.all[i].scan]++] = i;
}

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
TrackHops ListHops(const Observations& observations, const Paths& paths) {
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
  TrackHops hops;
  std::vector<Hop>& all = hops.all;
  all.reserve(observations.size());
  for (const Path& path : paths) {
    for (std::size_t i = 0; i < path.size(); ++i) {
      const int scan = observations.scan_of[path[i]];
      if (goes_on(path, i)) {
        all.push_back(HopBetween(observations, path[i], path[i + 1], false));
      } else if (excess_broken[scan] > 0 && scan + 1 < observations.scan_count() &&
                 guesses[scan]++ < kMostGuesses) {
        const Index nearest = NearestInScan(observations, path[i], observations.scans[scan + 1]);
        if (nearest != kNone) all.push_back(HopBetween(observations, path[i], nearest, true));
      }
    }
    if (all.size() < hops.track_begin.back() + kLeastWitnesses) {
      all.resize(hops.track_begin.back());
    } else {
      hops.track_begin.push_back(static_cast<int>(all.size()));
    }
  }
  SortByScan(observations.scan_count(), hops);
  return hops;
}

// Fits the bumps along one axis, which does not depend on the other.
class BumpFit {
 public:
  BumpFit(const TrackHops& hops, int axis) : hops_(hops), axis_(axis), excess_(hops.all.size()) {}

  // Each scan's step from the last.
  CommonSeries Run() && {
    constexpr int kRounds = 3;
    GuessShifts();
    const double least = LeastBump();
    double price = 0;
    for (int round = 0; round < kRounds && !hops_.all.empty(); ++round) {
      price = 0;
      for (std::size_t track = 1; track < hops_.track_begin.size(); ++track)
        FitVelocities(hops_.track_begin[track - 1], hops_.track_begin[track]);
      const double unit_variance = UnitVariance();
      for (int scan = 1; scan < hops_.scan_count(); ++scan)
        price += FitShift(scan, unit_variance, least);
    }
    return {std::move(shifts_), price};
  }

 private:
  // By medians alone, since one bump would spoil the mean velocities all around it.
  void GuessShifts() {
    const int count = hops_.scan_count();
    shifts_.resize(count);
    std::vector<double> usual(count);
    for (int scan = 0; scan < count; ++scan) {
      values_.clear();
      for (const int i : hops_.Into(scan)) values_.push_back(hops_.all[i].moved[axis_]);
      usual[scan] = values_.size() < kLeastWitnesses ? 0 : Median(values_);
    }
    for (int scan = 0; scan < count; ++scan) {
      if (hops_.Into(scan).size() < kLeastWitnesses) continue;
      values_.assign(usual.begin() + std::max(scan - kVelocityReach, 0),
                     usual.begin() + std::min(scan + kVelocityReach + 1, count));
      shifts_[scan] = usual[scan] - Median(values_);
    }
  }

  // A bump stands out among the guessed shifts too.
  double LeastBump() {
    constexpr double kTimesUsual = 5;
    values_.clear();
    for (const double shift : shifts_) values_.push_back(std::abs(shift));
    return kTimesUsual * Quantile(values_, 0.75);
  }

  // Of the track that has these hops.
  void FitVelocities(int begin, int end) {
    const std::span<const Hop> hops = std::span(hops_.all).subspan(begin, end - begin);
    sums_.assign(1, {});
    for (const Hop& hop : hops) {
      const auto [sum, count] = sums_.back();
      sums_.push_back(hop.guessed ? Pair{sum, count}
                                  : Pair{sum + (hop.moved[axis_] - shifts_[hop.scan]), count + 1});
    }
    for (int i = 0; i < end - begin; ++i) {
      const Pair& low = sums_[std::max(i - kVelocityReach, 0)];
      const Pair& high = sums_[std::min(i + kVelocityReach + 1, end - begin)];
      excess_[begin + i] =
          hops[i].moved[axis_] - (high[0] - low[0]) / std::max(high[1] - low[1], 1.0);
    }
  }

  // That of a hop of unit size.
  double UnitVariance() {
    values_.resize(excess_.size());
    for (std::size_t i = 0; i < excess_.size(); ++i)
      values_[i] = std::abs(excess_[i] - shifts_[hops_.all[i].scan]) / hops_.all[i].size;
    return std::max(Square(1.48 * Median(values_)), 1e-100);
  }

  // Returns its price.
  double FitShift(int scan, double unit_variance, double least) {
    constexpr double kLeastSquaredSigmas = 25;
    const std::span<const int> own = hops_.Into(scan);
    shifts_[scan] = 0;
    if (own.size() < kLeastWitnesses) return 0;
    values_.clear();
    for (const int i : own) values_.push_back(excess_[i]);
    const double median = Median(values_);
    double weights = 0;
    double sum = 0;
    std::size_t agreeing = 0;
    for (const int i : own) {
      const double error = excess_[i] - median;
      const double variance = unit_variance * Square(hops_.all[i].size);
      // Cauchy's weights, so that an object's own manoeuvre or a wrong link counts for little.
      const double weight = 1 / (variance + Square(error) / 4);
      weights += weight;
      sum += weight * error;
      agreeing += Square(error) < 9 * variance ? 1 : 0;
    }
    const double mean = median + sum / weights;
    const double significance = Square(mean) * weights;
    if (agreeing < std::max(kLeastWitnesses, own.size() / 2) ||
        !(significance > kLeastSquaredSigmas))
      return 0;
    // Where tracks hold, a shift like those of most scans is left to the smoother of pans.
    const auto guesses = std::ranges::count_if(own, [&](int i) { return hops_.all[i].guessed; });
    if (std::abs(mean) < least && 2 * guesses < std::ssize(own)) return 0;
    shifts_[scan] = mean;
    return 1 + std::log(significance) / 2;
  }

  const TrackHops& hops_;
  int axis_;
  std::vector<double> shifts_;  // By scan.
  std::vector<double> excess_;  // By hop, over its track's velocity there.
  std::vector<double> values_;  // Scratch, like the next.
  std::vector<Pair> sums_;
};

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

ScanShifts FindBumps(const Observations& observations, const Paths& paths, RunControl* run) {
  const TrackHops hops = ListHops(observations, paths);
  std::array<CommonSeries, 2> by_axis;
  ForEachPart(run, 2, observations.size(),
              [&](int axis, int) { by_axis[axis] = BumpFit(hops, axis).Run(); });
  ScanShifts bumps = JoinAxes(by_axis);
  bumps.price += PriceOfChoosing(bumps.by_scan);
  for (std::size_t scan = 1; scan < bumps.by_scan.size(); ++scan) {
    for (int axis = 0; axis < 2; ++axis) bumps.by_scan[scan][axis] += bumps.by_scan[scan - 1][axis];
  }
  return bumps;
}

}  // namespace hindsight::internal
