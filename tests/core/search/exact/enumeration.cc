#include "tests/core/search/exact/enumeration.h"

#include "core/filter/path_gain.h"

namespace hindsight::internal::exact {
namespace {

StateKey WithTrack(StateKey key, const Path& path, int birth, int end) {
  std::uint64_t hash = 0;
  for (const Index d : path) hash = Random(hash, d).Bits();
  return {key.first + hash, key.second + Random(hash + birth, end).Bits()};
}

// Shares no code with the chains' intervals. Sensors must see everywhere.
class Enumerator {
 public:
  explicit Enumerator(const Problem& problem)
      : problem_(problem),
        observations_(problem.observations),
        births_(observations_.scan_count()) {}

  // A detection is a false alarm, the next of some path, or the first of a new one.
  void Assign(Index d) {
    if (d == observations_.size()) return ChooseIntervals(0, {}, 0);
    Assign(d + 1);
    for (std::size_t i = paths_.size(); i-- > 0;) {
      if (observations_.scan_of[paths_[i].back()] == observations_.scan_of[d]) continue;
      paths_[i].push_back(d);
      Assign(d + 1);
      paths_[i].pop_back();
    }
    paths_.push_back({d});
    Assign(d + 1);
    paths_.pop_back();
  }

  absl::flat_hash_map<StateKey, double> found;

 private:
  void ChooseIntervals(std::size_t next, StateKey key, double gain) {
    if (next == paths_.size()) {
      found[key] = gain;
      return;
    }
    const Path& path = paths_[next];
    const int first = observations_.scan_of[path.front()];
    const int last = observations_.scan_of[path.back()];
    const int final_scan = observations_.scan_count() - 1;
    gain += PathGain(problem_, path) - std::max(After(last, last), After(last, final_scan));
    for (int birth = 0; birth <= first; ++birth) {
      if (++births_[birth] <= problem_.model.max_births_per_scan.value_or(observations_.size())) {
        for (int end = last; end <= final_scan; ++end) {
          ChooseIntervals(next + 1, WithTrack(key, path, birth, end),
                          gain + Unseen(birth, first, birth) + After(last, end));
        }
      }
      --births_[birth];
    }
  }

  // From one scan to another, which misses as many scans from `first_missed` on.
  double Unseen(int from, int to, int first_missed) const {
    const std::vector<ScanInfo>& scans = observations_.scans;
    if (problem_.model.silence_time) {
      return (scans[from].time - scans[to].time) / *problem_.model.silence_time;
    }
    double sum = 0;
    for (int scan = first_missed; scan < first_missed + to - from; ++scan) {
      sum += std::log(*problem_.sensors[scans[scan].sensor].miss_credibility);
    }
    return sum;
  }

  double After(int last, int end) const {
    const bool dies = end + 1 < observations_.scan_count();
    return Unseen(last, end, last + 1) + (dies ? std::log(*problem_.model.death_credibility) : 0);
  }

  const Problem& problem_;
  const Observations& observations_;
  Paths paths_;
  std::vector<int> births_;
};

}  // namespace

StateKey KeyOf(const TrackSet& tracks) {
  StateKey key;
  for (const TrackId id : tracks.linked()) {
    key = WithTrack(key, tracks[id].path, tracks[id].birth.scan, tracks[id].end.scan);
  }
  return key;
}

absl::flat_hash_map<StateKey, double> EnumerateTrackSets(const Problem& problem) {
  Enumerator enumerator(problem);
  enumerator.Assign(0);
  return std::move(enumerator.found);
}

}  // namespace hindsight::internal::exact
