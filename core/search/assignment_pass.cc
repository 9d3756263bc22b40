#include "core/search/assignment_pass.h"

#include "core/base/matching.h"
#include "core/base/statistics.h"
#include "core/search/candidate_finder.h"
#include "core/search/stitching.h"
#include "core/search/stretches.h"
#include "core/search/tentative_tracks.h"

namespace hindsight::internal {
namespace {

// Gains are counted over what the detections would be worth alone.
template <Filter F>
class AssignmentPass {
 public:
  // `confirmed` counts the detections on tracks, nearly, in all passes over the window.
  AssignmentPass(const CandidateFinder<F>& finder, const std::vector<double>& lone_gains,
                 std::atomic<Index>& confirmed, RunControl& run)
      : objective_(finder.objective()),
        problem_(objective_.problem),
        observations_(objective_.observations),
        finder_(finder),
        tentative_(observations_.size()),
        lone_gain_(lone_gains),
        confirmed_(confirmed),
        run_(run) {
    for (Index d = 0; d < observations_.size(); ++d)
      highest_step_ = std::max(highest_step_, problem_.credibilities.later[d] - lone_gain_[d]);
  }

  // Over slabs [first, end).
  Paths Run(const Paths& taken, int first, int end) && {
    pool_.reserve(kUsualLive);
    for (const Path& path : taken) {
      for (const Index d : path) tentative_.Claim(d);
    }
    const std::vector<Slab>& slabs = finder_.index().slabs();
    for (int number = first; number < end; ++number) {
      const Slab& slab = slabs[number];
      if (slab.begin == slab.end) continue;
      if (observations_.size() > kLargeWindow) run_.ReserveTime(confirmed_);
      if (run_.Interrupted()) break;
      offers_.resize(std::max<std::size_t>(offers_.size(), 1 + slab.last_scan - slab.first_scan));
      run_.ForEach(static_cast<int>(live_.size()), kGrain,
                   [&](int i, int) { Look(pool_[live_[i]], slab, number); });
      PostLive(slab);
      for (int scan = slab.first_scan; scan <= slab.last_scan; ++scan) {
        Assign(observations_.scans[scan], scan == slab.last_scan, offers_[scan - slab.first_scan]);
        if (scan < slab.last_scan) LookAgain(slab, number);
      }
    }
    for (const int place : live_) Retire(place);
    tentative_.ConfirmEnds(paths_);
    return std::move(paths_);
  }

 private:
  static constexpr int kGrain = std::is_same_v<F, PlanarFilter> ? 24 : 8;
  static constexpr int kUsualLive = 256;

  // Smaller windows are written out in no time, and may be slices that run side by side.
  static constexpr Index kLargeWindow = 20'000;

  // Assigning is serial and reads what other cores wrote, so all that it needs comes first.
  struct Hypothesis {
    bool confirmed() const { return path != kNone; }

    Index last;
    int length;
    int node;  // In `tentative_`.
    int path;  // In `paths_`.
    double gain;
    double passing_gain;  // GainOfPassing() the whole slab, if it is confirmed.

    // The best that it would be worth if it had ended, and its length then.
    double ended_gain;
    int ended_length;

    bool alive;
    Candidates next;

    MissTally missed;                    // Since `last`.
    typename F::State state, predicted;  // The second for the scan at hand, if there are scans.
    Attributes::State attributes;
  };

  struct Offer {
    int from;
    Index last, next;
    double gain;
  };

  // A tentative track that a detection could continue, and what the two would be worth.
  struct Parent {
    int place = kNone;
    double gain = -kInfinity;
  };

  struct Step {
    int from, to;  // In `pool_`. `from` is kNone at a first detection.
    Index detection;
    double gain;  // Of the whole track.
  };

  double StartGain(Index d) const { return problem_.credibilities.first[d] - lone_gain_[d]; }

  // What a confirmed track keeps if it has no detection at `scan`: it was missed, or has ended.
  double GainOfPassing(Hypothesis& track, int scan) const {
    const DetectionProbability& detection = problem_.detection;
    const double unseen =
        detection.Throughout(objective_.Whereabouts(track.state), observations_.scan_of[track.last],
                             scan, &track.missed);
    return std::max(unseen, track.ended_gain - track.gain);
  }

  void Look(Hypothesis& track, const Slab& slab, int slab_number) const {
    const int from = observations_.scan_of[track.last];
    const double unseen =
        problem_.detection.Throughout(objective_.Whereabouts(track.state), from,
                                      std::max(from, slab.first_scan - 1), &track.missed);
    const double patience = problem_.detection.asynchronous() ? tuning::kMostTentativeSilence
                                                              : tuning::kMostTentativeMisses;
    track.alive = slab_number - finder_.index().SlabOf(from) <= tuning::kMostSlabsAhead &&
                  (track.confirmed() ? track.gain + unseen > track.ended_gain - tuning::kGivenUp
                                     : unseen > -patience && tentative_.IsFree(track.node));
    const double start = StartGain(track.last);
    if (track.confirmed()) track.passing_gain = GainOfPassing(track, slab.last_scan);
    const double least = track.confirmed() ? track.passing_gain + std::max(start, 0.0) - 1
                                           : std::min(start - track.gain, 0.0) -
                                                 (track.length == 1 ? tuning::kFirstStepLeeway
                                                                    : tuning::kLaterStepLeeway);
    track.next = Candidates(tuning::kTentativeWidth + 1, least);
    if (!track.alive) return;
    const auto price = [&](Index d) {
      if (tentative_.claimed(d)) return kInfinity;
      if (!problem_.attributes.present()) return lone_gain_[d];
      Attributes::State after;
      return lone_gain_[d] - problem_.attributes.Extend(track.attributes, track.last, d, after);
    };
    const double highest =
        std::min(highest_step_,
                 finder_.HighestStep(track.last, {.least_price = lone_gain_[track.last]})) +
        problem_.attributes.highest_gain();
    const bool open = finder_.FindInSlab(track.state, track.last, slab, highest, price,
                                         track.missed, track.predicted, track.next);
    track.alive = open || problem_.sensors.size() > 1 || problem_.detection.asynchronous();
  }

  // Returns false if the track has no future.
  bool Post(int place, const Slab& slab) {
    const Hypothesis& track = pool_[place];
    if (!track.alive) {
      Retire(place);
      return false;
    }
    for (const Candidate& next : track.next.all()) {
      offers_[observations_.scan_of[next.detection] - slab.first_scan].push_back(
          {place, track.last, next.detection, next.gain});
    }
    return true;
  }

  void PostLive(const Slab& slab) {
    constexpr std::size_t kLead = 12;
    std::size_t kept = 0;
    for (std::size_t i = 0; i < live_.size(); ++i) {
      const Hypothesis& later = pool_[live_[std::min(i + kLead, live_.size() - 1)]];
      __builtin_prefetch(&later);
      __builtin_prefetch(later.next.all().data());
      if (Post(live_[i], slab)) live_[kept++] = live_[i];
    }
    live_.resize(kept);
  }

  // The tracks that have just taken a step may take another within the slab.
  void LookAgain(const Slab& slab, int slab_number) {
    run_.ForEach(static_cast<int>(steps_.size()), kGrain, [&](int i, int) {
      Hypothesis& track = pool_[steps_[i].to];
      Look(track, slab, slab_number);
      track.alive = true;
    });
    for (const Step& step : steps_) Post(step.to, slab);
  }

  void Retire(int place) {
    const Hypothesis& track = pool_[place];
    if (track.confirmed()) paths_[track.path].resize(track.ended_length);
    free_.push_back(place);
  }

  int Allocate() {
    if (free_.empty()) {
      free_.push_back(static_cast<int>(pool_.size()));
      pool_.emplace_back();
    }
    live_.push_back(free_.back());
    free_.pop_back();
    return live_.back();
  }

  void Assign(const ScanInfo& scan, bool ends_slab, std::vector<Offer>& offers) {
    std::erase_if(offers, [&](const Offer& offer) {
      const Hypothesis& track = pool_[offer.from];
      return track.last != offer.last || !(track.confirmed() || tentative_.IsFree(track.node));
    });
    steps_.clear();
    ExtendConfirmed(scan, ends_slab, offers);
    const std::size_t confirmed = steps_.size();
    confirmed_ += static_cast<Index>(confirmed);
    ExtendTentative(scan, offers);
    offers.clear();
    run_.ForEach(static_cast<int>(steps_.size()), kGrain, [&](int i, int) { Take(steps_[i]); });
    Confirm(std::span(steps_).subspan(confirmed));
  }

  void ExtendConfirmed(const ScanInfo& scan, bool ends_slab, const std::vector<Offer>& offers) {
    // What each detection is worth to a new or tentative track.
    reserve_.resize(scan.end - scan.begin);
    for (Index d = scan.begin; d < scan.end; ++d)
      reserve_[d - scan.begin] = std::max(StartGain(d), 0.0);
    for (const Offer& offer : offers) {
      const Hypothesis& track = pool_[offer.from];
      if (track.confirmed()) continue;
      double& reserve = reserve_[offer.next - scan.begin];
      reserve = std::max(reserve, track.gain + offer.gain - std::max(track.ended_gain, 0.0));
    }
    pairs_.clear();
    bidders_.clear();
    for (const Offer& offer : offers) {
      Hypothesis& track = pool_[offer.from];
      if (!track.confirmed()) continue;
      const double passing =
          ends_slab ? track.passing_gain : GainOfPassing(track, observations_.scan_of[offer.next]);
      const double weight = offer.gain - reserve_[offer.next - scan.begin] - passing;
      if (!(weight > 0)) continue;
      if (bidders_.empty() || bidders_.back() != offer.from) bidders_.push_back(offer.from);
      pairs_.push_back({static_cast<int>(bidders_.size()) - 1, offer.next - scan.begin, weight});
    }
    for (const WeightedPair& pair : HeaviestMatching(pairs_)) {
      const int place = bidders_[pair.left];
      const Index d = scan.begin + pair.right;
      const auto next = pool_[place].next.all();
      tentative_.Claim(d);
      paths_[pool_[place].path].push_back(d);
      steps_.push_back(
          {place, place, d,
           pool_[place].gain + std::ranges::find(next, d, &Candidate::detection)->gain});
    }
  }

  void ExtendTentative(const ScanInfo& scan, const std::vector<Offer>& offers) {
    parents_.assign(scan.end - scan.begin, {});
    for (const Offer& offer : offers) {
      const Hypothesis& track = pool_[offer.from];
      if (track.confirmed() || tentative_.claimed(offer.next)) continue;
      Parent parent = {offer.from, offer.gain + track.gain};
      for (Parent& kept : parents_[offer.next - scan.begin]) {
        if (std::tie(parent.gain, kept.place) > std::tie(kept.gain, parent.place))
          std::swap(parent, kept);
      }
    }
    for (Index d = scan.begin; d < scan.end; ++d) {
      const auto& parents = parents_[d - scan.begin];
      const double least = std::max(parents[0].gain, StartGain(d)) - tuning::kMostBehind;
      for (const Parent& parent : parents) {
        if (parent.gain > least) steps_.push_back({parent.place, Allocate(), d, parent.gain});
      }
      if (!tentative_.claimed(d) && StartGain(d) > std::max(least, Credibilities::kProhibitive / 2))
        steps_.push_back({kNone, Allocate(), d, StartGain(d)});
    }
  }

  void Take(const Step& step) {
    Hypothesis& track = pool_[step.to];
    const Attributes& attributes = problem_.attributes;
    if (step.from == kNone) {
      objective_.Begin(step.detection, track.state);
      if (attributes.present()) attributes.Begin(step.detection, track.attributes);
      track.length = 1;
    } else {
      const Hypothesis& before = pool_[step.from];
      if (problem_.detection.asynchronous()) {
        objective_.Extend(before.state, before.last, step.detection, track.state);
      } else {
        objective_.Absorb(before.last, step.detection, track.state = before.predicted);
      }
      if (attributes.present())
        attributes.Extend(before.attributes, before.last, step.detection, track.attributes);
      track.length = before.length + 1;
    }
    track.last = step.detection;
    track.missed = {};
    track.gain = step.gain;
    const double ended = track.gain + objective_.End(track.state, track.last);
    if (step.from != step.to || ended > track.ended_gain) {
      track.ended_gain = ended;
      track.ended_length = track.length;
    }
  }

  void Confirm(std::span<Step> steps) {
    for (const Step& step : steps) {
      Hypothesis& track = pool_[step.to];
      track.path = kNone;
      track.node =
          tentative_.Add(step.from == kNone ? kNone : pool_[step.from].node, step.detection);
    }
    const auto unpaid = [&](const Step& step) {
      return step.from == kNone || !(pool_[step.to].ended_gain > 0);
    };
    const std::span<Step> paying(std::partition(steps.begin(), steps.end(), unpaid), steps.end());
    std::ranges::sort(paying, [](const Step& a, const Step& b) {
      return std::tie(b.gain, a.to) < std::tie(a.gain, b.to);
    });
    for (const Step& step : paying) {
      Hypothesis& track = pool_[step.to];
      if (track.length < tuning::kConfirmingLength) {
        tentative_.NoteEnd(track.node, track.ended_gain);
      } else if (tentative_.IsFree(track.node)) {
        track.path = static_cast<int>(paths_.size());
        paths_.push_back(tentative_.Confirm(track.node));
      }
    }
  }

  const Objective<F>& objective_;
  const Problem& problem_;
  const Observations& observations_;
  const CandidateFinder<F>& finder_;
  TentativeTracks tentative_;
  const std::vector<double>& lone_gain_;
  std::atomic<Index>& confirmed_;
  double highest_step_ = -kInfinity;
  RunControl& run_;

  std::vector<Hypothesis> pool_;
  std::vector<int> live_, free_;
  Paths paths_;

  std::vector<std::vector<Offer>> offers_;  // By scan of the slab.
  std::vector<Step> steps_;
  std::vector<double> reserve_;
  std::vector<std::array<Parent, tuning::kTentativeWidth>> parents_;  // By detection, best first.
  std::vector<WeightedPair> pairs_;
  std::vector<int> bidders_;
};

template <Filter F>
Paths AssignInStretches(const CandidateFinder<F>& finder, const Paths& taken, RunControl& run) {
  const Problem& problem = finder.objective().problem;
  const std::vector<Slab>& slabs = finder.index().slabs();
  const int count = static_cast<int>(slabs.size());
  const std::vector<double> lone_gains = ListLoneGains(problem, run);
  std::atomic<Index> confirmed = 0;
  const std::vector<int> cuts = CutIntoStretches(slabs);
  std::vector<Paths> found(cuts.size() - 1);
  run.ForEach(static_cast<int>(found.size()), 1, [&](int i, int) {
    found[i] = AssignmentPass(finder, lone_gains, confirmed, run)
                   .Run(taken, std::max(cuts[i] - kStretchOverlap, 0),
                        std::min(cuts[i + 1] + kStretchOverlap, count));
    for (Path& path : found[i]) {
      std::erase_if(path, [&](Index d) {
        return d < slabs[cuts[i]].begin || d >= slabs[cuts[i + 1] - 1].end;
      });
    }
  });
  Paths pieces;
  for (Paths& own : found) std::ranges::move(own, std::back_inserter(pieces));
  std::erase_if(pieces, [](const Path& path) { return path.empty(); });
  std::sort(pieces.begin(), pieces.end());
  Paths paths = Stitcher(finder, pieces).Run(run);
  std::erase_if(paths, [](const Path& path) { return path.size() < 2; });
  return paths;
}

}  // namespace

Paths AssignForwards(const Problem& problem, const DetectionIndex& index, const Paths& taken,
                     RunControl& run) {
  return WithObjective(problem, [&](const auto& objective) {
    return AssignInStretches(CandidateFinder(objective, index), taken, run);
  });
}

}  // namespace hindsight::internal
