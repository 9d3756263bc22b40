#include "core/sensors/jolts.h"

#include <complex>

namespace hindsight::internal {
namespace {

using PlanePoint = std::complex<double>;

struct RigidMotion {
  PlanePoint operator()(PlanePoint place) const { return turn * place + shift; }

  PlanePoint turn = 1;
  PlanePoint shift = 0;
};

PlanePoint OnPlane(const Observations& observations, Index detection) {
  return {observations.position[detection][0], observations.position[detection][1]};
}

// The detections of a scan, as targets for the ends of tracks.
class Targets {
 public:
  // A match is ambiguous by its squared distance over that of the next best, which by chance alone
  // is uniform from 0 to 1.
  struct Match {
    Index detection = kNone;
    PlanePoint place;
    double ambiguity = 1;
  };

  Targets(const Observations& observations, const ScanInfo& scan) : first_(scan.begin) {
    for (Index d = scan.begin; d < scan.end; ++d) places_.push_back(OnPlane(observations, d));
  }

  Match Nearest(PlanePoint place) const {
    std::pair best(kInfinity, first_);
    double second = kInfinity;
    for (Index d = first_; const PlanePoint there : places_) {
      const std::pair own(std::norm(there - place), d++);
      second = std::min(second, std::max(own, best).first);
      best = std::min(best, own);
    }
    return {best.second, places_[best.second - first_], second > 0 ? best.first / second : 1};
  }

  std::vector<PlanePoint> Around(PlanePoint place) const {
    constexpr std::size_t kMost = 12;
    std::vector<PlanePoint> near(std::min(kMost, places_.size()));
    std::partial_sort_copy(
        places_.begin(), places_.end(), near.begin(), near.end(),
        [&](PlanePoint a, PlanePoint b) { return std::norm(a - place) < std::norm(b - place); });
    return near;
  }

 private:
  Index first_;
  std::vector<PlanePoint> places_;
};

constexpr std::size_t kLeastBroken = 6;
constexpr double kMostAmbiguity = 0.1;

using PlanePair = std::pair<PlanePoint, PlanePoint>;

// By least squares, from the first of each pair to the second.
RigidMotion FitRigidMotion(std::span<const PlanePair> pairs) {
  PlanePair centres;
  for (const auto& [from, to] : pairs) {
    centres.first += from / static_cast<double>(pairs.size());
    centres.second += to / static_cast<double>(pairs.size());
  }
  PlanePoint sum;
  for (const auto& [from, to] : pairs)
    sum += std::conj(from - centres.first) * (to - centres.second);
  const PlanePoint turn = std::polar(1.0, std::arg(sum));
  return {turn, centres.second - turn * centres.first};
}

// RANSAC: two ends and two targets as far apart propose a motion, and the other ends judge it.
std::optional<RigidMotion> FindRigidMotion(std::span<const PlanePoint> all, const Targets& targets,
                                           const RigidMotion& last) {
  constexpr std::size_t kMostJudges = 30;
  constexpr std::size_t kFirstJudges = 8;
  constexpr double kMostStretch = 0.05;
  constexpr double kLeastShareMatched = 0.6;
  std::vector<PlanePoint> ends(std::min(all.size(), kMostJudges));
  for (std::size_t i = 0; i < ends.size(); ++i) ends[i] = all[i * all.size() / ends.size()];
  std::vector<PlanePair> best;
  const auto judge = [&](const RigidMotion& motion) {
    std::vector<PlanePair> matched;
    for (std::size_t tried = 0; const PlanePoint end : ends) {
      // Nearly all proposals are wrong, and that soon shows.
      if (tried++ == kFirstJudges && 2 * matched.size() < kFirstJudges) return;
      const Targets::Match match = targets.Nearest(motion(end));
      if (match.ambiguity < kMostAmbiguity) matched.emplace_back(end, match.place);
    }
    if (matched.size() >= best.size()) best = std::move(matched);
  };
  judge(last);
  for (std::size_t i = 0; i < std::min(ends.size() / 2, kLeastBroken); ++i) {
    const PlanePoint a = ends[i];
    const PlanePoint b = ends[i + ends.size() / 2];
    const std::vector<PlanePoint> near_b = targets.Around(b);
    for (const PlanePoint to_a : targets.Around(a)) {
      for (const PlanePoint to_b : near_b) {
        if (std::abs(std::abs(to_b - to_a) - std::abs(b - a)) < kMostStretch * std::abs(b - a))
          judge(FitRigidMotion(std::array{PlanePair(a, to_a), PlanePair(b, to_b)}));
      }
    }
  }
  if (best.size() < kLeastBroken - 1) return std::nullopt;
  judge(FitRigidMotion(best));
  if (static_cast<double>(best.size()) < kLeastShareMatched * static_cast<double>(ends.size()))
    return std::nullopt;
  return FitRigidMotion(best);
}

// Carries the ends of tracks from scan to scan.
class Bridger {
 public:
  Bridger(const Observations& observations, Paths& paths)
      : observations_(observations),
        paths_(paths),
        path_of_(observations.size(), kNone),
        motion_into_(observations.scan_count()) {
    for (int p = 0; p < std::ssize(paths); ++p) {
      for (const Index d : paths[p]) path_of_[d] = p;
    }
  }

  void Enter(int scan) {
    if (tries_left_ == 0) return;
    const std::size_t whole = CollectEnds(scan - 1);
    const ScanInfo& info = observations_.scans[scan];
    const std::size_t fresh = std::ranges::count_if(
        ends_, [&](Index end) { return observations_.scan_of[end] == scan - 1; });
    if (ends_.size() < kLeastBroken || 2 * fresh <= whole || info.end - info.begin < 2) return;
    std::vector<PlanePoint> expected;
    expected.reserve(ends_.size());
    for (const Index end : ends_) expected.push_back(Extrapolate(paths_[path_of_[end]], scan));
    const Targets targets(observations_, info);
    const std::optional<RigidMotion> motion =
        FindRigidMotion(expected, targets, motion_into_[scan - 1]);
    tries_left_ += motion ? 1 : -1;
    if (!motion) return;
    motion_into_[scan] = *motion;
    for (std::size_t i = 0; i < ends_.size(); ++i)
      Extend(path_of_[ends_[i]], targets.Nearest((*motion)(expected[i])));
  }

 private:
  // Returns how many tracks go on from this scan.
  std::size_t CollectEnds(int scan) {
    constexpr int kMostMisses = 3;
    std::erase_if(ends_, [&](Index end) {
      return paths_[path_of_[end]].back() != end || observations_.scan_of[end] < scan - kMostMisses;
    });
    std::size_t whole = 0;
    for (Index d = observations_.scans[scan].begin; d < observations_.scans[scan].end; ++d) {
      if (path_of_[d] == kNone || paths_[path_of_[d]].front() == d) continue;
      if (paths_[path_of_[d]].back() == d) {
        ends_.push_back(d);
      } else {
        ++whole;
      }
    }
    return whole;
  }

  // To the time of `scan`, but without the motion into it.
  PlanePoint Extrapolate(const Path& path, int scan) const {
    constexpr std::ptrdiff_t kBaseline = 4;  // Detections.
    const auto carried = [&](Index d) {
      PlanePoint place = OnPlane(observations_, d);
      for (int s = observations_.scan_of[d] + 1; s < scan; ++s) place = motion_into_[s](place);
      return place;
    };
    const Index from = path.end()[-std::min(std::ssize(path), kBaseline)];
    const double last = observations_.TimeOf(path.back());
    const double took = last - observations_.TimeOf(from);
    const double ahead = took > 0 ? (observations_.scans[scan].time - last) / took : 0;
    return (1 + ahead) * carried(path.back()) - ahead * carried(from);
  }

  // By a false alarm, or by a track that starts there.
  void Extend(int path, const Targets::Match& match) {
    const int other = path_of_[match.detection];
    if (match.ambiguity > kMostAmbiguity ||
        (other != kNone && paths_[other].front() != match.detection))
      return;
    for (const Index d :
         other == kNone ? Path{match.detection} : std::exchange(paths_[other], {})) {
      paths_[path].push_back(d);
      path_of_[d] = path;
    }
  }

  const Observations& observations_;
  Paths& paths_;
  std::vector<int> path_of_;
  std::vector<RigidMotion> motion_into_;  // By scan, beyond what the tracks follow.
  std::vector<Index> ends_;
  int tries_left_ = 24;  // Bounds the work where tracks end all the time.
};

}  // namespace

Paths BridgeJolts(const Observations& observations, Paths paths) {
  Bridger bridger(observations, paths);
  for (int scan = 1; scan < observations.scan_count(); ++scan) bridger.Enter(scan);
  std::erase_if(paths, [](const Path& path) { return path.empty(); });
  return paths;
}

}  // namespace hindsight::internal
