#include "core/posterior/confidence.h"

#include "core/attributes/scores.h"
#include "core/filter/path_gain.h"
#include "core/posterior/calibration.h"
#include "core/search/divisions.h"

namespace hindsight::internal {

Confidence::Confidence(const Problem& problem, Rivals rivals, Samples samples,
                       std::vector<double> dividing)
    : problem_(problem),
      rivals_(std::move(rivals)),
      samples_(std::move(samples)),
      link_doubts_(EstimateLinkDoubts(samples_)),
      dividing_(std::move(dividing)) {
  // The paper's credibilities are given, and so owe nothing to these tracks.
  if (problem.HasPapersObjective()) link_count_ = track_count_ = kInfinity;
  for (const Neighbours& around : samples_.best) {
    link_count_ += around.next != kNone ? 1 : 0;
    track_count_ += around.next != kNone && around.previous == kNone ? 1 : 0;
  }
}

double Confidence::OfLink(Index first) const {
  constexpr double kEnds = 2;  // Either detection may be another's.
  // The model has objects move independently, and those that are close enough to be swapped seldom
  // do. So the hazard of a swap is raised, by a factor that is calibrated on objects that meet.
  constexpr double kSwapHazard = 1.1;
  const LinkDoubt doubt = DoubtAfter(first);
  const double sampled =
      1 - std::pow(1 - doubt.estimated, std::lerp(1, kSwapHazard, doubt.swapped));
  return StaysWhole(first) * (1 - DoubtOf(Tempered(sampled), rivals_.of_link[first].change, kEnds));
}

double Confidence::OfTrack(const Path& path) const {
  std::vector<double> unreal(samples_.count);
  for (const Index d : path) {
    if (!samples_.InDoubt(d) && path.size() > 1) continue;
    const double false_alarm = Logistic(-GainAlone(problem_, d));
    for (int sample = 0; sample < samples_.count; ++sample)
      unreal[sample] += samples_.Next(d, sample) == Samples::kAlone ? false_alarm : 0;
  }
  const double length = static_cast<double>(path.size());
  double doubt = 0;
  for (const double count : unreal)
    doubt += path.size() == 1 ? count : 2 * count > length + 1e-9 ? 1 : 0;
  return WithoutOptimism(1 - DoubtOf(doubt / samples_.count, rivals_.of_path[path.front()]),
                         OptimismOfTrack(length - 1, track_count_)) *
         Logistic(LogOddsOfReal(problem_.observations, problem_.sensors, path));
}

std::optional<Confidence> Assess(const Problem& problem, const DetectionIndex& index,
                                 const Paths& paths, AssessedSpan span, std::uint64_t seed,
                                 RunControl& run) {
  std::optional<Rivals> rivals = FindRivals(problem, index, paths, seed, run, span);
  if (!rivals) return std::nullopt;
  Samples samples = SamplePosterior(problem, paths, *rivals, seed, run);
  return Confidence(problem, std::move(*rivals), std::move(samples),
                    ChancesOfDividing(problem, paths));
}

}  // namespace hindsight::internal
