#include "core/posterior/average_positions.h"

#include "core/base/matching.h"
#include "core/search/automatic/edit.h"

namespace hindsight::internal {
namespace {

constexpr int kAveragedSamples = 12;

// A change moves a smoothed track by next to nothing this many detections away.
constexpr int kReachOfChange = 5;

struct SampledPoint {
  AveragePositions::Key key;
  int step;
  std::array<double, 4> values;
  double variance;  // Of the position, over both axes.
};

void LoadSample(const Samples& samples, std::span<const Index> in_doubt, int sample, Edit& edit) {
  edit.Clear();
  for (const Index d : in_doubt) edit.Join(d, std::max(samples.Next(d, sample), kNone));
  edit.Normalise();
}

// In order. Beyond them the two associations agree, so both are cut off at the same detections.
std::vector<Index> ListNearChanges(const Edit& edit) {
  std::vector<Index> near;
  for (const LinkChange& change : edit.changes()) {
    near.push_back(change.detection);
    for (const Direction direction : {Direction::kForward, Direction::kBackward}) {
      Index d = change.after.Toward(direction);
      for (int step = 0; d != kNone && !edit.Touches(d) && step < kReachOfChange; ++step)
        near.push_back(std::exchange(d, edit[d].Toward(direction)));
    }
  }
  std::ranges::sort(near);
  near.erase(std::unique(near.begin(), near.end()), near.end());
  return near;
}

// Of the pieces of tracks that lie among `near`, by time and then by x.
template <class AnyLinks>
std::vector<SampledPoint> SmoothPieces(const Problem& problem, const AnyLinks& links,
                                       const std::vector<Index>& near,
                                       std::span<const int> states) {
  const auto is_near = [&](Index d) { return std::ranges::binary_search(near, d); };
  std::vector<SampledPoint> all;
  std::vector<SmoothedPoint> points;
  for (const Index first : near) {
    if (is_near(links[first].previous) || !is_near(links[first].next)) continue;
    Path piece;
    for (Index d = first; is_near(d); d = links[d].next) piece.push_back(d);
    SmoothPath(problem, piece, points);
    Index latest = kNone;
    for (const SmoothedPoint& point : points) {
      if (latest == piece.back()) break;
      latest = std::max(latest, point.detection);
      SampledPoint& sampled = all.emplace_back(
          SampledPoint{.key = {latest, point.scan},
                       .step = problem.observations.scans[point.scan].step,
                       .variance = point.covariance[0][0] + point.covariance[1][1]});
      for (std::size_t i = 0; i < states.size(); ++i) sampled.values[i] = point.mean[states[i]];
    }
  }
  std::ranges::sort(all, {}, [](const SampledPoint& p) { return std::tie(p.step, p.values[0]); });
  return all;
}

std::vector<WeightedPair> MatchPoints(const std::vector<SampledPoint>& best,
                                      const std::vector<SampledPoint>& sampled) {
  constexpr double kSquaredSigmas = 50;  // Any further off is another object.
  constexpr int kMostCompared = 32;
  std::vector<WeightedPair> pairs;
  for (int i = 0; i < std::ssize(best); ++i) {
    const auto& [key, step, values, variance] = best[i];
    const double reach = std::sqrt(kSquaredSigmas * variance);
    auto other = std::ranges::lower_bound(
        sampled, std::pair(step, values[0] - reach), {},
        [](const SampledPoint& p) { return std::pair(p.step, p.values[0]); });
    for (int compared = 0; other != sampled.end() && other->step == step &&
                           other->values[0] < values[0] + reach && compared < kMostCompared;
         ++other) {
      const double weight = Square(reach) - Square(other->values[0] - values[0]) -
                            Square(other->values[1] - values[1]);
      if (!(weight > 0)) continue;
      pairs.push_back({i, static_cast<int>(other - sampled.begin()), weight});
      ++compared;
    }
  }
  return HeaviestMatching(std::move(pairs));
}

}  // namespace

AveragePositions::AveragePositions(const Problem& problem, const Samples& samples, RunControl& run)
    : states_({0, 1}) {
  const Dynamics& dynamics = problem.dynamics;
  if (dynamics.order > 1 && dynamics.moving_axes > 0)
    states_.insert(states_.end(), {dynamics.dimensions, dynamics.dimensions + 1});
  std::vector<Index> in_doubt;
  for (Index d = 0; d < problem.observations.size(); ++d) {
    if (samples.InDoubt(d)) in_doubt.push_back(d);
  }
  if (in_doubt.empty() || run.Interrupted()) return;
  std::vector<std::vector<std::pair<Key, Shift>>> shifts(kAveragedSamples);
  run.ForEach(kAveragedSamples, 1, [&](int i, int) {
    if (run.Interrupted()) return;
    Edit edit(problem.observations.scan_of, samples.best);
    LoadSample(samples, in_doubt, (2 * i + 1) * samples.count / (2 * kAveragedSamples), edit);
    const std::vector<Index> near = ListNearChanges(edit);
    const std::vector<SampledPoint> best = SmoothPieces(problem, samples.best, near, states_);
    const std::vector<SampledPoint> sampled = SmoothPieces(problem, edit, near, states_);
    for (const WeightedPair& pair : MatchPoints(best, sampled)) {
      auto& [key, shift] = shifts[i].emplace_back(best[pair.left].key, Shift());
      for (std::size_t k = 0; k < shift.size(); ++k)
        shift[k] = sampled[pair.right].values[k] - best[pair.left].values[k];
    }
  });
  if (run.Interrupted()) return;
  for (const auto& of_sample : shifts) {
    for (const auto& [key, shift] : of_sample) {
      Moments& moments = moments_[key];
      for (std::size_t i = 0; i < shift.size(); ++i) {
        moments.mean[i] += shift[i] / kAveragedSamples;
        for (std::size_t j = 0; j < shift.size(); ++j)
          moments.products[i][j] += shift[i] * shift[j] / kAveragedSamples;
      }
    }
  }
}

void AveragePositions::Apply(std::vector<SmoothedPoint>& points) const {
  if (moments_.empty()) return;
  Index latest = kNone;
  for (SmoothedPoint& point : points) {
    latest = std::max(latest, point.detection);
    const auto found = moments_.find(Key(latest, point.scan));
    if (found == moments_.end()) continue;
    const auto& [mean, products] = found->second;
    for (std::size_t i = 0; i < states_.size(); ++i) {
      point.mean[states_[i]] += mean[i];
      for (std::size_t j = 0; j < states_.size(); ++j)
        point.covariance[states_[i]][states_[j]] += products[i][j] - mean[i] * mean[j];
    }
  }
}

}  // namespace hindsight::internal
