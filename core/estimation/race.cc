#include "core/estimation/race.h"

#include "core/estimation/parameter_fit.h"
#include "core/sensors/selection.h"

namespace hindsight::internal {
namespace {

// Successive halving: fewer starts go on, with more of the window.
struct Heat {
  Index detections;
  int per_object;  // The least detections of an object that the slice must span.
  int rounds;
  std::size_t go_on;
  double most_behind;  // In evidence, for each detection.
};
constexpr std::array<Heat, 3> kHeats = {
    {{800, 12, 1, 7, 0.6}, {800, 12, 1, 3, 0.25}, {2000, 20, 2, 2, 0.03}}};

// Whether two starts have come to much the same account.
bool Converged(const Estimate& a, const Estimate& b) {
  if (a.scales.reporting != b.scales.reporting || a.scales.diffuses != b.scales.diffuses)
    return false;
  double differing = 0;
  for (std::size_t d = 0; d < a.of_object.size(); ++d)
    differing += std::abs(a.of_object[d] - b.of_object[d]);
  const double tracked = a.CountTracked();
  return differing < 0.05 * tracked && std::abs(a.evidence - b.evidence) < 3 + 0.05 * tracked;
}

// The best of each kind of start go first, since one kind may climb more slowly than another.
void KeepBest(std::vector<Estimate>& runners, std::size_t count, bool by_kind) {
  std::ranges::stable_sort(runners, std::greater(), [](const Estimate& each) {
    return std::pair(!each.paths.empty(), each.evidence);
  });
  std::vector<Estimate> kept;
  std::vector<bool> taken(runners.size());
  for (const bool firsts_only : {by_kind, false}) {
    for (std::size_t i = 0; i < runners.size() && kept.size() < count; ++i) {
      const Estimate& runner = runners[i];
      if (taken[i] || (runner.paths.empty() && !kept.empty())) continue;
      const auto alike = [&](const Estimate& other) {
        const auto kind = [](const Scales& scales) {
          return std::tuple(scales.reporting, scales.diffuses, scales.clean);
        };
        return Converged(runner, other) ||
               (firsts_only && kind(runner.scales) == kind(other.scales));
      };
      if (std::ranges::any_of(kept, alike)) continue;
      kept.push_back(runner);
      taken[i] = true;
    }
  }
  runners = std::move(kept);
}

// The warm model's values, wherever the caller has fixed none.
Estimate WarmStart(const Setting& setting, const std::shared_ptr<const Slice>& slice,
                   const Ladder& ladder, const Model& warm) {
  Estimate estimate{.scales = ladder.starts.front(), .model = warm, .warm = &warm, .slice = slice};
  for (const Scales& scales : ladder.starts) {
    if (scales.reporting == warm.reporting) estimate.scales = scales;
    if (scales.reporting == warm.reporting) break;
  }
  Model sizes = warm;
  for (const Parameter& parameter :
       DeclareParameters(setting, *slice->grouped, estimate.scales, sizes)) {
    if (sizes == warm || *parameter.value != parameter.median)
      estimate.warm_sizes[parameter.name] = *parameter.value;
  }
  return estimate;
}

}  // namespace

int ScansFor(const Observations& observations, const Ladder& ladder, int detections) {
  double interval = 0;
  for (const Scales& scales : ladder.starts) interval = std::max(interval, scales.interval);
  const double scans = detections * interval / UsualStep(observations.timeline) *
                       observations.scan_count() / observations.timeline.size();
  return static_cast<int>(std::min<double>(scans, observations.scan_count()));
}

RaceResult RaceStarts(const Setting& setting, const std::shared_ptr<const Slice>& slice,
                      const Model& base, const Ladder& ladder, const Model* warm) {
  const FittingLoop loop(setting);
  RaceResult result;
  std::optional<Estimate> from_warm;
  if (warm != nullptr) {
    from_warm = WarmStart(setting, slice, ladder, *warm);
    loop.Start(*from_warm);
    loop.Search(*from_warm);
    const double before = from_warm->log_likelihood;
    const double tracked = from_warm->CountTracked();
    loop.Fit(*from_warm);
    // It suits the window if it finds tracks at once, and fitting adds little to them.
    if (tracked > 0 && from_warm->log_likelihood - before < 10 + 0.2 * tracked) return {*from_warm};
  }

  std::vector<Estimate> runners;
  for (const Scales& scales : ladder.starts) runners.push_back({.scales = scales, .model = base});
  std::shared_ptr<const Slice> part;
  const Observations& returns = *slice->ungrouped;
  for (const Heat& heat : kHeats) {
    const Index wanted = static_cast<Index>(static_cast<double>(heat.detections) * returns.size() /
                                            slice->grouped->size());
    if (1.5 * wanted > returns.size()) {
      part = slice;
    } else if (part == nullptr || part->ungrouped->size() < wanted / 1.5) {
      auto middle = std::make_shared<const Observations>(
          SelectMiddle(returns, wanted, ScansFor(returns, ladder, heat.per_object)));
      part = middle->size() > 0
                 ? std::make_shared<const Slice>(std::move(middle), base, setting.run)
                 : slice;
    }
    setting.run.ForEach(static_cast<int>(runners.size()), 1, [&](int i, int) {
      if (i > 0 && setting.run.Interrupted()) return;
      loop.MoveTo(part, runners[i]);
      loop.Climb(runners[i], heat.rounds);
    });
    std::erase_if(runners, [&](const Estimate& runner) { return runner.slice != part; });
    if (result.field.empty()) result.field = runners;
    KeepBest(runners, heat.go_on, &heat == kHeats.data());
    const double least = runners.front().evidence - 10 - heat.most_behind * part->grouped->size();
    std::erase_if(runners, [&](const Estimate& each) { return each.evidence < least; });
  }
  if (from_warm) runners.push_back(*from_warm);
  setting.run.ForEach(static_cast<int>(runners.size()), 1, [&](int i, int) {
    loop.MoveTo(slice, runners[i]);
    loop.Climb(runners[i], 2);
  });
  KeepBest(runners, 1, false);
  result.winner = std::move(runners.front());
  return result;
}

}  // namespace hindsight::internal
