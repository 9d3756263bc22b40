#include "core/search/automatic/surcharge.h"

#include "absl/container/flat_hash_set.h"
#include "core/filter/birth_cap.h"
#include "core/filter/particle_filter.h"
#include "core/filter/path_gain.h"

namespace hindsight::internal {

Surcharge::Surcharge(const Problem& problem)
    : problem_(problem),
      capped_(problem.model.max_births_per_scan.has_value()),
      first_seen_(capped_ ? problem.observations.scan_count() : 0) {}

double Surcharge::CountParticles(const Paths& paths, RunControl& run) {
  particles_ = true;
  run_ = &run;
  double sum = 0;
  for (const Path& path : paths) {
    if (!run.Interrupted()) sum += ParticleExcess(path);
  }
  return sum;
}

double Surcharge::ParticleExcess(const Path& path) {
  constexpr std::size_t kMostRemembered = 100'000;
  if (path.size() < 2) return 0;
  if (excess_of_.size() > kMostRemembered) excess_of_.clear();
  const auto [entry, is_new] = excess_of_.try_emplace(path);
  if (is_new)
    entry->second =
        ParticleCorrection(problem_, path, [&] { return run_->Interrupted(); }).value_or(0);
  return entry->second;
}

double Surcharge::Stage(const Links& links, const Edit& edit) {
  double change = 0;
  if (capped_) {
    const auto starts = [](const Neighbours& around) {
      return around.previous == kNone && around.next != kNone ? 1 : 0;
    };
    staged_first_seen_ = first_seen_;
    for (const LinkChange& link : edit.changes()) {
      staged_first_seen_[problem_.observations.scan_of[link.detection]] +=
          starts(link.after) - starts(link.before);
    }
    change += BirthCapCost(problem_, staged_first_seen_) - BirthCapCost(problem_, first_seen_);
  }
  if (!particles_) return change;
  const auto excess = [&](const auto& neighbours_of) {
    absl::flat_hash_set<Index> counted;
    double sum = 0;
    for (const LinkChange& link : edit.changes()) {
      if (counted.contains(link.detection)) continue;
      const Path path = PathThrough(link.detection, neighbours_of);
      counted.insert(path.begin(), path.end());
      sum += ParticleExcess(path);
    }
    return sum;
  };
  change += excess([&](Index d) { return edit[d]; }) - excess([&](Index d) { return links[d]; });
  return run_->Interrupted() ? -kInfinity : change;
}

void Surcharge::Commit() {
  if (capped_) first_seen_.swap(staged_first_seen_);
}

void AddLoneTracksWithinCap(const Problem& problem, Paths& paths) {
  const Observations& observations = problem.observations;
  std::vector<bool> used(observations.size());
  for (const Path& path : paths) {
    for (const Index d : path) used[d] = true;
  }
  std::vector<std::pair<double, Index>> lone;
  for (Index d = 0; d < observations.size(); ++d) {
    if (!used[d] && problem.credibilities.first[d] > 0)
      lone.emplace_back(PathGain(problem, {&d, 1}), d);
  }
  std::sort(lone.rbegin(), lone.rend());
  std::vector<int> first_seen = CountFirstSeen(observations, paths);
  std::vector<bool> full(first_seen.size());
  double cost = BirthCapCost(problem, first_seen);
  for (const auto& [gain, detection] : lone) {
    const int scan = observations.scan_of[detection];
    if (full[scan]) continue;
    ++first_seen[scan];
    const double new_cost = BirthCapCost(problem, first_seen);
    full[scan] = !(gain + new_cost - cost > 0);
    if (full[scan]) {
      --first_seen[scan];
    } else {
      cost = new_cost;
      paths.push_back({detection});
    }
  }
  std::sort(paths.begin(), paths.end());
}

}  // namespace hindsight::internal
