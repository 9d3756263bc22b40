#include "core/search/exact/chain/chain.h"

#include "core/filter/particle_filter.h"

namespace hindsight::internal::exact {
namespace {

constexpr double kShareOfIntervalMoves = 0.05;

// Particles are slow, so a move must first pass on the Kalman filter's log ratio, held within this
// of 0. A second test, on the rest of the true ratio, keeps the chain exact (delayed acceptance).
constexpr double kScreenLimit = 8;

}  // namespace

Chain::Chain(const Problem& problem, FilterBank& bank, const Paths& start, const Options& options,
             RunControl& run)
    : problem_(problem),
      bank_(bank),
      run_(run),
      random_(options.seed),
      uses_particles_(problem.model.likelihood == Likelihood::kParticle),
      time_limit_(options.time_limit_seconds.value_or(kDefaultTimeLimitSeconds)),
      tracks_(problem.observations),
      intervals_(problem, tracks_) {
  constexpr double kFrozen = 1e9;
  for (const Path& path : start) {
    const TrackId id = Score(path);
    if (std::isfinite(tracks_[id].gain) &&
        std::isfinite(intervals_.Draw({&id, 1}, {}, kFrozen, random_)) &&
        (!uses_particles_ || Correct(id))) {
      tracks_.Link(id);
      log_gain_ += Worth(id);
    } else {
      tracks_.Release(id);
    }
  }
  KeepIfBest();
}

bool Chain::Advance(Proposal& proposal, double rho) {
  leaving_.clear();
  arriving_.clear();
  const bool accepted =
      random_.Chance(kShareOfIntervalMoves) ? ChangeInterval(rho) : ChangePaths(proposal, rho);
  if (accepted) {
    for (const TrackId id : leaving_) log_gain_ -= Worth(id);
    for (const TrackId id : arriving_) log_gain_ += Worth(id);
    KeepIfBest();
  }
  for (const TrackId id : accepted ? leaving_ : arriving_) tracks_.Release(id);
  return accepted;
}

bool Chain::ChangePaths(Proposal& proposal, double rho) {
  Move move;
  const double log_forward = proposal.Draw(tracks_, random_, move);
  if (log_forward == -kInfinity) return false;
  leaving_ = move.removed;
  for (const PathView path : move.added) arriving_.push_back(Score(path));
  return Decide(&proposal, log_forward, rho);
}

bool Chain::ChangeInterval(double rho) {
  if (tracks_.size() == 0) return false;
  leaving_.push_back(tracks_.Pick(random_));
  arriving_.push_back(tracks_.Hold());
  tracks_[arriving_[0]] = tracks_[leaving_[0]];
  return Decide(nullptr, 0, rho);
}

TrackId Chain::Score(PathView path) {
  const TrackId id = tracks_.Hold();
  Hypothesis& track = tracks_[id];
  track.path.assign(path.begin(), path.end());
  track.gain = bank_.Begin(0, path[0]);
  for (std::size_t i = 1; i < path.size(); ++i) track.gain += bank_.Extend(0, path[i - 1], path[i]);
  track.correction = 0;
  track.motion = bank_.MotionOf(0);
  return id;
}

bool Chain::Decide(Proposal* proposal, double log_forward, double rho) {
  log_forward += intervals_.Draw(arriving_, leaving_, rho, random_);
  if (log_forward == -kInfinity) return false;
  const auto log_credibility = [&](TrackIds ids) {
    double sum = 0;
    for (const TrackId id : ids) {
      const Hypothesis& track = tracks_[id];
      sum += track.birth.log_credibility + track.gain + track.end.log_credibility;
    }
    return sum;
  };
  double log_ratio = rho * (log_credibility(arriving_) - log_credibility(leaving_)) - log_forward;
  const bool screens = uses_particles_ && proposal != nullptr;
  const double log_uniform = std::log(random_.Uniform());
  const auto passes = [&] {
    return std::isfinite(log_ratio) &&
           (log_ratio >= log_uniform || (screens && -kScreenLimit >= log_uniform));
  };
  // The reverse chance is at most 1, so most moves fail without being replayed.
  if (!passes()) return false;
  Exchange(leaving_, arriving_);
  log_ratio += LogReverse(proposal, rho);
  if (passes() && (!screens || PassesParticles(log_ratio, rho))) return true;
  Exchange(arriving_, leaving_);
  return false;
}

double Chain::LogReverse(Proposal* proposal, double rho) {
  const double log_intervals = intervals_.Replay(leaving_, arriving_, rho);
  if (proposal == nullptr) return log_intervals;
  Move reverse{.removed = arriving_};
  for (const TrackId id : leaving_) reverse.added.emplace_back(tracks_[id].path);
  return log_intervals + proposal->Replay(tracks_, reverse);
}

bool Chain::PassesParticles(double log_ratio, double rho) {
  double rest = log_ratio - std::clamp(log_ratio, -kScreenLimit, kScreenLimit);
  for (const TrackId id : leaving_) rest -= rho * tracks_[id].correction;
  for (const TrackId id : arriving_) {
    if (!Correct(id)) return false;
    rest += rho * tracks_[id].correction;
  }
  return rest >= std::log(random_.Uniform());
}

// Writing the result runs the particles again, so a path is refused unless there is time for both.
bool Chain::Correct(TrackId id) {
  Hypothesis& track = tracks_[id];
  const bool linked = tracks_.OwnerOf(track.path.front()) == id;
  const auto length = std::ssize(track.path);
  const auto work = length + tracks_.detections() + (linked ? 0 : length);
  if (run_.Seconds() + work * ParticleSecondsPerDetection(problem_) > time_limit_) return false;
  const std::optional<double> correction =
      ParticleCorrection(problem_, track.path, [&] { return run_.Interrupted(); });
  track.correction = correction.value_or(0);
  return correction.has_value();
}

void Chain::Exchange(TrackIds out, TrackIds in) {
  for (const TrackId id : out) tracks_.Unlink(id);
  for (const TrackId id : in) tracks_.Link(id);
}

double Chain::Worth(TrackId id) const {
  const Hypothesis& track = tracks_[id];
  return (problem_.model.max_births_per_scan ? track.birth.log_credibility : 0) + track.gain +
         track.correction + problem_.detection.AfterDetection(track.motion, track.path.back());
}

void Chain::KeepIfBest() {
  constexpr double kRounding = 1e-9;
  run_.ReserveTime(std::max(tracks_.best_detections(), tracks_.detections()));
  if (log_gain_ <= best_log_gain_ + kRounding) return;
  best_log_gain_ = log_gain_;
  tracks_.KeepAsBest();
}

}  // namespace hindsight::internal::exact
