#include "core/posterior/samples.h"

#include "core/base/random.h"
#include "core/base/statistics.h"
#include "core/filter/objective.h"
#include "core/filter/path_gain.h"
#include "core/posterior/hisp_move.h"
#include "core/posterior/parts.h"
#include "core/search/automatic/association.h"

namespace hindsight::internal {
namespace {

constexpr double kLeastSamples = 48;
constexpr double kMostSamples = 2000;

// A scorer, for the detections of one part.
template <class Scorer>
struct PartScorer {
  using State = typename Scorer::State;

  double Begin(Index first, State& state) const { return whole.Begin(detections[first], state); }
  double Extend(const State& from, Index last, Index next, State& to) const {
    return whole.Extend(from, detections[last], detections[next], to);
  }
  double End(const State& state, Index last) const { return whole.End(state, detections[last]); }
  double Difference(const State& a, const State& b) const { return whole.Difference(a, b); }

  const Scorer& whole;
  const std::vector<Index>& detections;
};

// A detection on no track is a false alarm or an object seen once, and here both ways count.
std::vector<double> SumWaysToBeAlone(const Problem& problem, const AmbiguousPart& part) {
  std::vector<double> gains(part.detections.size());
  for (const Index d : part.movable) gains[d] = LogAdd(0, GainAlone(problem, part.detections[d]));
  return gains;
}

template <Filter F>
class PartSampler {
 public:
  PartSampler(const Objective<F>& objective, const AmbiguousPart& part, std::uint64_t seed,
              Samples& samples)
      : part_(part),
        motion_{objective, part.detections},
        attributes_{objective.problem.attributes, part.detections},
        association_(motion_, attributes_.whole.present() ? &attributes_ : nullptr,
                     SumWaysToBeAlone(objective.problem, part)),
        edit_(scan_of_, association_.links()),
        random_(seed, part.detections[part.movable.front()]),
        samples_(samples) {
    for (const Index d : part.detections) scan_of_.push_back(objective.observations.scan_of[d]);
    for (const Path& path : part.paths) {
      for (std::size_t i = 1; i < path.size(); ++i) edit_.Join(path[i - 1], path[i]);
    }
    edit_.Normalise();
    sound_ = association_.TryCommit(edit_, -kInfinity);
    edit_.Clear();
    association_.Loosen();
  }

  void Run(RunControl& run) {
    if (sound_ && !Enumerate()) RunChain(run);
  }

 private:
  using Hisp = HispMove<PartScorer<Objective<F>>, PartScorer<Attributes>>;

  void Apply(const ReversibleMove& move) {
    ApplyMove(move, scan_of_, part_.rivals, edit_);
    edit_.Normalise();
  }

  void Record(int sample) {
    for (const Index d : part_.movable) {
      const Neighbours& around = edit_[d];
      samples_
          .next[static_cast<std::size_t>(samples_.row_of[part_.detections[d]]) * samples_.count +
                sample] = around.next != kNone ? part_.detections[around.next]
                          : around.alone()     ? Samples::kAlone
                                               : kNone;
    }
  }

  // Lists every credible association that the moves reach. Returns false if there are too many.
  bool Enumerate() {
    constexpr std::size_t kMostMoves = 40;
    constexpr std::size_t kMostAssociations = 150;
    constexpr double kIncredible = -6;
    if (part_.moves.size() > kMostMoves) return false;
    std::vector<std::pair<std::vector<LinkChange>, double>> found = {{{}, 0}};
    for (std::size_t i = 0; i < found.size(); ++i) {
      if (found[i].second < kIncredible) continue;
      for (const ReversibleMove& move : part_.moves) {
        edit_.Load(found[i].first);
        Apply(move);
        if (std::ranges::any_of(found, [&](const auto& each) {
              return std::ranges::equal(each.first, edit_.changes());
            }))
          continue;
        if (found.size() == kMostAssociations) return false;
        const double gain = association_.Estimate(edit_, 2 * kIncredible);
        found.emplace_back(std::vector(edit_.changes().begin(), edit_.changes().end()),
                           std::isnan(gain) ? -kInfinity : gain);
      }
    }
    const double top =
        std::ranges::max(found, {}, [](const auto& each) { return each.second; }).second;
    double total = 0;
    for (auto& [changes, weight] : found) total += weight = std::exp(weight - top);
    // Systematic sampling, in an order of this part's own.
    std::vector<int> order(samples_.count);
    for (int i = 0; i < samples_.count; ++i) {
      order[i] = i;
      std::swap(order[i], order[random_.Below(i + 1)]);
    }
    double reached = 0;
    int drawn = 0;
    for (const auto& [changes, weight] : found) {
      reached += weight / total * samples_.count;
      if (drawn + 0.5 < reached) edit_.Load(changes);
      for (; drawn < samples_.count && drawn + 0.5 < reached; ++drawn) Record(order[drawn]);
    }
    return true;
  }

  // What a track of this part gains in a scan, on average.
  double Pace() const {
    double gain = 0;
    double scans = 1;
    for (const Index d : part_.movable) {
      const Index previous = association_.links()[d].previous;
      if (previous == kNone) continue;
      gain += association_.GainAt(d) - association_.LoneGain(d);
      scans += scan_of_[d] - scan_of_[previous];
    }
    return std::max(gain / scans, 0.0);
  }

  void AcceptOrReject(double log_hastings_ratio) {
    if (edit_.changes().empty() || !(log_hastings_ratio > -kInfinity)) return;
    const double needed = temperature_ * (FastLog(random_.Uniform()) - log_hastings_ratio);
    if (association_.Estimate(edit_, needed) > needed - 0.5) association_.TryCommit(edit_, needed);
  }

  // Tries the moves in turn. Some are skipped at random, or those that are always accepted would
  // undo each other in step. Where two tracks may trade futures, or one may lose a detection, a
  // HISP move is tried too. Returns false if interrupted.
  bool Sweep(Hisp& hisp, RunControl& run) {
    constexpr double kShareTried = 0.7;
    constexpr double kShareRegrown = 0.1;  // It costs as much as several others.
    constexpr int kMostScansRegrown = 4;
    for (std::size_t i = 0; i < part_.moves.size(); ++i) {
      if (i % 256 == 0 && run.Interrupted()) return false;
      const auto [kind, a, b] = part_.moves[i];
      edit_.Clear();
      if (random_.Chance(kShareTried)) Apply(part_.moves[i]);
      AcceptOrReject(0);
      const bool pair = kind == ReversibleMove::kSwapFutures;
      if (!(pair || kind == ReversibleMove::kInsert) || !random_.Chance(kShareRegrown)) continue;
      edit_.Clear();
      const int scans = 1 + static_cast<int>(random_.Below(kMostScansRegrown));
      AcceptOrReject(hisp.Propose(a, pair ? b : kNone, scans, random_, edit_));
    }
    edit_.Clear();
    return true;
  }

  // Under the paper's objective, more than two gave no better confidence.
  static int MostSweeps(const Problem& problem) {
    if (!std::is_same_v<F, PlanarFilter>) return 1;
    return problem.HasPapersObjective() ? 2 : 4;
  }

  // Metropolis–Hastings. A tangle has many moves for each detection, and takes longer to forget the
  // best association, so it gets more sweeps for each sample where the filter is cheap. So does a
  // close call, whose share of the samples is the noisiest, if the window can afford that.
  void RunChain(RunControl& run) {
    constexpr int kUsualMovesEach = 3;
    const int most_sweeps = MostSweeps(motion_.whole.problem);
    const int moves_each = static_cast<int>(part_.moves.size() / part_.movable.size());
    const int sweeps = std::clamp(moves_each - kUsualMovesEach, 1, most_sweeps);
    Hisp hisp(motion_, association_, scan_of_, part_.movable, Pace());
    const int drawn = Draw(-samples_.count / 5, sweeps, hisp, run);
    if (drawn < samples_.count) return RepeatSamples(drawn);
    if (sweeps < most_sweeps && samples_.count > kLeastSamples && HasCloseCall())
      Draw(0, most_sweeps, hisp, run);
  }

  // Samples below 0 are the burn-in. Returns the number that it reached.
  int Draw(int first, int sweeps, Hisp& hisp, RunControl& run) {
    // Half of the burn-in is this hot, or the samples would stay too near the best association.
    constexpr double kHotStart = 1.6;
    for (int sample = first; sample < samples_.count; ++sample) {
      temperature_ = sample < -samples_.count / 10 ? kHotStart : 1;
      for (int sweep = 0; sweep < sweeps; ++sweep) {
        if (!Sweep(hisp, run)) return sample;
      }
      if (sample >= 0) Record(sample);
    }
    return samples_.count;
  }

  // Whether a good share of the samples go on otherwise from some link of the best association.
  bool HasCloseCall() const {
    constexpr double kGoodShare = 0.35;
    return std::ranges::any_of(part_.movable, [&](Index place) {
      const Index d = part_.detections[place];
      int others = 0;
      for (int sample = 0; sample < samples_.count; ++sample)
        others += samples_.Next(d, sample) != samples_.best[d].next ? 1 : 0;
      return samples_.best[d].next != kNone && others > kGoodShare * samples_.count;
    });
  }

  void RepeatSamples(int drawn) {
    for (const Index d : part_.movable) {
      Index* row = &samples_.next[static_cast<std::size_t>(samples_.row_of[part_.detections[d]]) *
                                  samples_.count];
      for (int sample = drawn; drawn > 0 && sample < samples_.count; ++sample)
        row[sample] = row[sample - drawn];
    }
  }

  const AmbiguousPart& part_;
  PartScorer<Objective<F>> motion_;
  PartScorer<Attributes> attributes_;
  Association<PartScorer<Objective<F>>, PartScorer<Attributes>> association_;
  std::vector<int> scan_of_;
  Edit edit_;
  Random random_;
  Samples& samples_;
  bool sound_;
  double temperature_ = 1;
};

// Little doubt can afford many samples, and more still with the planar filter.
double MovesToSpend(const Problem& problem, const Rivals& rivals) {
  // A span is one of many, and gets no more than its share.
  if (!rivals.span.whole()) return 2000;
  const bool planar = WithFilterType(
      problem, []<class F>(std::type_identity<F>) { return std::is_same_v<F, PlanarFilter>; });
  if (!planar) return 8000;
  // The paper's objective is no probability, so more precision in its samples says little more.
  return problem.HasPapersObjective() ? 40'000 : 160'000;
}

}  // namespace

Samples SamplePosterior(const Problem& problem, const Paths& paths, const Rivals& rivals,
                        std::uint64_t seed, RunControl& run) {
  const Index size = problem.observations.size();
  Samples samples{.best = Links(size), .row_of = std::vector<int>(size, kNone)};
  for (const Path& path : paths) {
    for (std::size_t i = 1; i < path.size(); ++i) {
      samples.best[path[i - 1]].next = path[i];
      samples.best[path[i]].previous = path[i - 1];
    }
  }
  if (run.Interrupted()) return samples;
  std::vector<AmbiguousPart> parts =
      FindAmbiguousParts(samples.best, rivals, problem.attributes.lasting() ? 40 : 8);
  // The largest first, so that the threads end together.
  std::ranges::stable_sort(parts, std::greater(),
                           [](const AmbiguousPart& part) { return part.moves.size(); });
  double moves = size / 100.0;
  for (const AmbiguousPart& part : parts) moves += static_cast<double>(part.moves.size());
  samples.count = parts.empty() ? 1
                                : static_cast<int>(std::clamp(MovesToSpend(problem, rivals) / moves,
                                                              kLeastSamples, kMostSamples));
  int rows = 0;
  for (const AmbiguousPart& part : parts) {
    for (const Index place : part.movable) {
      const Index d = part.detections[place];
      samples.next.insert(samples.next.end(), samples.count, samples.Next(d, 0));
      samples.row_of[d] = rows++;
    }
  }
  WithObjective(problem, [&](const auto& objective) {
    run.ForEach(static_cast<int>(parts.size()), 1, [&](int i, int) {
      if (!run.Interrupted()) PartSampler(objective, parts[i], seed, samples).Run(run);
    });
  });
  return samples;
}

}  // namespace hindsight::internal
