#include "core/feed/fixed_lag.h"

#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <utility>

#include "core/base/matching.h"
#include "core/feed/natural_lag.h"
#include "core/feed/renumber.h"
#include "hindsight/feed.h"
#include "hindsight/smooth.h"

namespace hindsight::internal {
namespace {

// The model is estimated on this many natural lags of scans, and again once twice as many are new.
// Until there are so many, it is estimated whenever they have grown by half.
constexpr double kHistoryInLags = 4;
constexpr double kMatureEstimateSpacing = 2;
constexpr double kYoungEstimateSpacing = 0.5;

// The history is never smaller than this, so that an estimate can still see slow reporters.
constexpr std::int64_t kLeastHistorySize = 1000;

// A stream that shows no tracks in this many scans and detections takes them as its history.
constexpr std::int64_t kTracklessHistorySize = 10'000;

// In natural lags: how long a false alarm stays in every step, and how often a step takes all the
// unsettled ones in again.
constexpr double kFalseAlarmLifeInLags = 0.25;
constexpr double kReviewSpacingInLags = 0.6;

// What a step may spend on annealing.
constexpr std::int64_t kMovesPerDetection = 2;
constexpr std::int64_t kLeastMoves = 1000;

// Stands in `latest_tracks` for a further return of an object.
constexpr std::int64_t kFurtherReturn = std::numeric_limits<std::int64_t>::min();

// A settled detection's vote for a track's id, relative to the next one's; and an unsettled one's.
constexpr double kSettledVoteDecay = 0.8;
constexpr double kProvisionalVote = 1e-6;

constexpr double kEndOfTime = std::numeric_limits<double>::infinity();

double TimeOfHeld(const HeldScan& held) { return held.scan.time; }
std::int64_t SizeOfScan(const Scan& scan) { return 1 + std::ssize(scan.detections); }

std::span<HeldScan> HeldFrom(double time, FixedLagState& state) {
  return {std::ranges::lower_bound(state.scans, time, {}, TimeOfHeld), state.scans.end()};
}

// The time after which the scans have about this size, or minus infinity if all of them are less.
double StartOfNewest(std::int64_t size, const FixedLagState& state) {
  for (std::ptrdiff_t index = std::ssize(state.scans) - 1; index >= 0; --index) {
    const Scan& scan = state.scans[index].scan;
    if ((size -= SizeOfScan(scan)) < 0) return scan.time;
  }
  return -kEndOfTime;
}

// Held scans as a window whose detections are numbered from 0, since senders' ids may collide. The
// false alarms before `clutter_from` are left out.
class StepWindow {
 public:
  StepWindow(Frame frame, std::span<HeldScan> scans, double clutter_from)
      : window_{.frame = frame} {
    window_.scans.reserve(scans.size());
    for (HeldScan& held : scans) {
      std::vector<Detection> all = std::exchange(held.scan.detections, {});
      std::vector<Detection>& kept = window_.scans.emplace_back(held.scan).detections;
      for (std::size_t index = 0; index < all.size(); ++index) {
        if (held.scan.time < clutter_from && held.latest_tracks[index] == 0 &&
            held.settled_tracks[index] == 0) {
          left_out_.emplace_back(held.scan.time, all[index].id.value_or(0));
          continue;
        }
        kept.emplace_back(all[index]).id = std::ssize(places_);
        places_.emplace_back(&held, index);
      }
      held.scan.detections = std::move(all);
    }
  }

  const Window& window() const { return window_; }
  std::int64_t detections() const { return std::ssize(places_); }
  std::int64_t size() const { return detections() + std::ssize(window_.scans); }

  double time(std::int64_t number) const { return places_[number].first->scan.time; }
  std::int64_t& latest_track(std::int64_t number) const {
    return places_[number].first->latest_tracks[places_[number].second];
  }
  std::int64_t& settled_track(std::int64_t number) const {
    return places_[number].first->settled_tracks[places_[number].second];
  }

  std::vector<std::vector<std::int64_t>> LatestTracks() const {
    std::map<std::int64_t, std::vector<std::int64_t>> by_id;
    for (std::int64_t number = 0; number < detections(); ++number) {
      const std::int64_t id = latest_track(number);
      if (id != 0 && id != kFurtherReturn) by_id[id].push_back(number);
    }
    std::vector<std::vector<std::int64_t>> tracks;
    for (auto& [id, numbers] : by_id) {
      if (numbers.size() > 1) tracks.push_back(std::move(numbers));
    }
    return tracks;
  }

  // The part of `result` in [from, until), with the senders' detection ids.
  Result Cut(Result result, double from, double until) const {
    KeepTimes(from, until, result);
    std::erase_if(result.false_alarms, [&](std::int64_t number) {
      return time(number) < from || time(number) >= until;
    });
    RestoreIds(result.false_alarms);
    for (const auto& [time, id] : left_out_) {
      if (time >= from && time < until) result.false_alarms.push_back(id);
    }
    std::ranges::sort(result.false_alarms);
    for (Track& track : result.tracks) {
      // It would speak of the step's part of the track only.
      track.identity_confidence.reset();
      for (TrackPoint& point : track.points) {
        if (point.detection) RestoreId(*point.detection);
        if (point.link && point.link->rival_detection) RestoreId(*point.link->rival_detection);
        RestoreIds(point.other_detections);
      }
    }
    result.summary.history.clear();
    return result;
  }

 private:
  void RestoreId(std::int64_t& number) const {
    number = places_[number].first->scan.detections[places_[number].second].id.value_or(number);
  }
  void RestoreIds(std::vector<std::int64_t>& numbers) const {
    for (std::int64_t& number : numbers) RestoreId(number);
    std::ranges::sort(numbers);
  }

  Window window_;
  std::vector<std::pair<HeldScan*, std::size_t>> places_;
  std::vector<std::pair<double, std::int64_t>> left_out_;  // Times and ids.
};

// What was carried over may not suit the new scans, such as the first with a height.
absl::StatusOr<Result> SmoothStep(const StepWindow& step, const Options& given, bool estimate,
                                  double horizon, const FixedLagState& state,
                                  const WindowSmoother& smooth) {
  Options options = given;
  // A link's confidence is wanted once, when it settles, unless tracks are cut by it.
  if (given.min_link_confidence == 0) {
    options.assess_from = state.settled_until;
    options.assess_until = horizon;
  }
  options.initial_tracks = step.LatestTracks();
  if (state.model && !estimate) {
    options.model = *state.model;
    options.warm_start.reset();
    // Later steps go on from this one's tracks, so it need not search to the end.
    const bool goes_on = horizon <= step.window().scans.back().time;
    if (goes_on && given.search == Search::kAuto && !given.max_iterations)
      options.max_iterations = std::max(kLeastMoves, kMovesPerDetection * step.detections());
  } else if (state.model && state.mature) {
    options.warm_start = state.model;
  }
  absl::StatusOr<Result> result = smooth(step.window(), options);
  if (result.ok() && !given.max_iterations &&
      result->summary.stop_reason == StopReason::kIterationLimit)
    result->summary.stop_reason = StopReason::kConverged;
  return absl::IsInvalidArgument(result.status()) ? smooth(step.window(), given) : result;
}

// Settled detections decide. An id with none yet follows its provisional ones. Tracks that ended
// before the unsettled scans are never shown, and get negative ids.
std::vector<std::int64_t> VoteOnIds(const StepWindow& step, const Result& result,
                                    double settled_until) {
  std::set<std::int64_t> settled_ids;
  for (std::int64_t number = 0; number < step.detections(); ++number) {
    settled_ids.insert(step.settled_track(number));
  }
  std::vector<std::int64_t> ids(result.tracks.size());
  std::map<std::int64_t, int> places;
  std::vector<std::int64_t> candidates;
  std::vector<WeightedPair> pairs;
  for (int index = 0; index < std::ssize(ids); ++index) {
    const std::vector<TrackPoint>& points = result.tracks[index].points;
    if (points.empty() || points.back().time < settled_until) {
      ids[index] = -1 - index;
      continue;
    }
    std::map<std::int64_t, double> votes;
    double weight = 1;
    for (std::ptrdiff_t place = std::ssize(points) - 1; place >= 0; --place) {
      const std::optional<std::int64_t>& detection = points[place].detection;
      if (!detection) continue;
      const std::int64_t latest = step.latest_track(*detection);
      if (const std::int64_t settled = step.settled_track(*detection); settled > 0) {
        votes[settled] += weight;
        weight *= kSettledVoteDecay;
      } else if (latest > 0 && !settled_ids.contains(latest)) {
        votes[latest] += kProvisionalVote;
      }
    }
    for (const auto& [id, vote] : votes) {
      const auto [place, added] = places.try_emplace(id, static_cast<int>(candidates.size()));
      if (added) candidates.push_back(id);
      pairs.push_back({place->second, index, vote});
    }
  }
  for (const auto& pair : HeaviestMatching(std::move(pairs))) {
    ids[pair.right] = candidates[pair.left];
  }
  return ids;
}

void RememberTracks(const StepWindow& step, const Result& result, double horizon,
                    FixedLagState& state) {
  for (HeldScan& held : state.scans) std::ranges::fill(held.latest_tracks, 0);
  for (const Track& track : result.tracks) {
    for (const TrackPoint& point : track.points) {
      if (!point.detection) continue;
      step.latest_track(*point.detection) = track.id;
      for (const std::int64_t other : point.other_detections)
        step.latest_track(other) = kFurtherReturn;
      if (point.time < state.settled_until || point.time >= horizon) continue;
      step.settled_track(*point.detection) = track.id;
      for (const std::int64_t other : point.other_detections) step.settled_track(other) = track.id;
    }
  }
}

// Before objects that report seldom have reported twice, chance links between neighbours pass for
// short, quick tracks. So a first lag needs a long track, or else much longer.
bool IsBelievableFirstLag(double lag, double span, const Result& result) {
  constexpr int kLongTrackDetections = 15;
  constexpr double kLagsWithLongTrack = 2;
  constexpr double kLagsWithout = 6;
  const bool has_long_track = std::ranges::any_of(result.tracks, [](const Track& track) {
    return std::ranges::count_if(track.points, [](const TrackPoint& point) {
             return point.detection.has_value();
           }) >= kLongTrackDetections;
  });
  return span >= (has_long_track ? kLagsWithLongTrack : kLagsWithout) * lag;
}

void LearnFromStep(const StepWindow& step, const Result& result, bool estimated,
                   FixedLagState& state) {
  const double span = step.window().scans.back().time - step.window().scans.front().time;
  if (estimated || state.natural_lag == 0) {
    const double lag = NaturalLag(step.window(), result);
    if (lag > 0 && (state.natural_lag > 0 || IsBelievableFirstLag(lag, span, result))) {
      state.natural_lag = lag;
    } else if (state.natural_lag == 0 && step.size() >= kTracklessHistorySize) {
      state.natural_lag = lag > 0 ? lag : span / kHistoryInLags;
    }
  }
  if (!estimated) return;
  const bool found = !result.tracks.empty();
  // A quiet spell teaches nothing about the objects.
  if (found || !state.mature) state.model = result.model;
  state.mature = state.mature || (found && state.natural_lag > 0 &&
                                  span >= (kHistoryInLags - 1) * state.natural_lag);
  const double spacing = state.mature && found ? kMatureEstimateSpacing : kYoungEstimateSpacing;
  state.size_until_estimate = static_cast<std::int64_t>(spacing * static_cast<double>(step.size()));
}

void ForgetOldScans(FixedLagState& state) {
  double start = StartOfNewest(kMaxUnsettledSize, state);
  if (state.natural_lag > 0) {
    start = std::max(start,
                     std::min(state.settled_until - state.natural_lag,
                              state.scans.back().scan.time - kHistoryInLags * state.natural_lag));
  }
  start = std::min({start, state.settled_until, StartOfNewest(kLeastHistorySize, state)});
  std::erase_if(state.scans, [&](const HeldScan& held) { return held.scan.time < start; });
}

}  // namespace

void AddScans(std::vector<Scan> scans, FixedLagState& state) {
  std::set<std::string> sensors;
  for (const HeldScan& held : state.scans) {
    if (!held.scan.detections.empty()) sensors.insert(held.scan.sensor);
  }
  for (Scan& scan : scans) {
    state.size_until_estimate -= SizeOfScan(scan);
    state.fresh_from = std::min(state.fresh_from, scan.time);
    // The model knows nothing of a new sensor.
    if (!scan.detections.empty() && !sensors.contains(scan.sensor)) state.size_until_estimate = 0;
    const std::vector<std::int64_t> none(scan.detections.size());
    state.scans.push_back({std::move(scan), none, none});
  }
  std::ranges::stable_sort(state.scans, {}, TimeOfHeld);
}

absl::Status CheckFit(const std::vector<Scan>& scans, const FixedLagState& state,
                      const Options& options) {
  Window window{.frame = state.frame, .scans = scans};
  for (const HeldScan& held : state.scans) window.scans.push_back(held.scan);
  for (Scan& scan : window.scans) {
    for (Detection& detection : scan.detections) detection.id.reset();
  }
  return Validate(window, options);
}

absl::StatusOr<FixedLagStep> AdvanceFixedLag(double horizon, const Options& options,
                                             const WindowSmoother& smooth, FixedLagState& state) {
  horizon = std::max(horizon, state.settled_until);
  if (HeldFrom(state.settled_until, state).empty()) {
    state.settled_until = horizon;
    const Result nothing{.frame = state.frame, .model = state.model.value_or(options.model)};
    return FixedLagStep{nothing, nothing};
  }
  const double newest = state.scans.back().scan.time;
  const double lag = state.natural_lag;
  const bool closing = horizon > newest;
  const bool estimate =
      !state.model || state.size_until_estimate <= 0 || (closing && !state.mature);
  const bool whole = estimate || lag == 0;
  const bool review = whole || closing || newest - state.reviewed_at >= kReviewSpacingInLags * lag;
  double clutter_from = std::min(state.fresh_from, newest) - kFalseAlarmLifeInLags * lag;
  if (review) clutter_from = whole ? -kEndOfTime : std::min(clutter_from, state.settled_until);
  const StepWindow step(
      state.frame, HeldFrom(whole ? -kEndOfTime : state.settled_until - lag, state), clutter_from);
  absl::StatusOr<Result> result = SmoothStep(step, options, estimate, horizon, state, smooth);
  if (!result.ok()) return result.status();

  RenumberTracks(VoteOnIds(step, *result, state.settled_until), state.next_track_id, *result);
  RememberTracks(step, *result, horizon, state);
  LearnFromStep(step, *result, estimate, state);
  FixedLagStep outcome{.settled = step.Cut(*result, state.settled_until, horizon),
                       .provisional = step.Cut(*std::move(result), horizon, kEndOfTime),
                       .estimated = estimate};
  state.fresh_from = kEndOfTime;
  if (review) state.reviewed_at = newest;
  state.settled_until = horizon;
  if (StartOfNewest(kMaxUnsettledSize, state) > horizon) {
    outcome.least_horizon = StartOfNewest(kMaxUnsettledSize / 2, state);
  }
  ForgetOldScans(state);
  return outcome;
}

}  // namespace hindsight::internal
