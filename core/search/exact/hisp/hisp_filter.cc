#include "core/search/exact/hisp/hisp_filter.h"

namespace hindsight::internal::exact {

double HispFilter::Draw(const Few<Index>& starts, Availability available, Random& random,
                        Few<PathView>& paths) {
  const double log_chance =
      Run(starts, available, [&](int, int) { return marginals_.Draw(random); });
  for (std::size_t slot = 0; slot < starts.size(); ++slot) paths.emplace_back(strands_[slot].path);
  return log_chance;
}

double HispFilter::Replay(const Few<PathView>& paths, Availability available) {
  const std::vector<int>& scan_of = finder_.problem().observations.scan_of;
  Few<Index> starts;
  for (const PathView path : paths) starts.push_back(path.front());
  const double log_chance = Run(starts, available, [&](int slot, int scan) {
    const Strand& strand = strands_[slot];
    if (strand.path.size() == paths[slot].size()) return 0;
    const Index wanted = paths[slot][strand.path.size()];
    if (scan_of[wanted] > scan) return 0;
    const auto found = std::ranges::find(strand.candidates, wanted, &Step::detection);
    if (found == strand.candidates.end()) return kNone;
    return 1 + static_cast<int>(found - strand.candidates.begin());
  });
  for (std::size_t slot = 0; slot < paths.size(); ++slot) {
    if (strands_[slot].path.size() < paths[slot].size()) return -kInfinity;
  }
  return log_chance;
}

double HispFilter::Run(const Few<Index>& starts, Availability available, Chooser choose) {
  const auto spare = [&](Index d) {
    return available(d) && std::ranges::find(starts, d) == starts.end();
  };
  const int count = static_cast<int>(starts.size());
  const std::span<Strand> strands(strands_.data(), count);
  for (int slot = 0; slot < count; ++slot) Start(slot, starts[slot], spare);

  const Observations& observations = finder_.problem().observations;
  for (double log_chance = 0;;) {
    Index soonest = observations.size();
    for (const Strand& strand : strands) {
      if (!strand.ahead.empty()) soonest = std::min(soonest, strand.ahead.back().detection);
    }
    if (soonest == observations.size()) return log_chance;
    const int scan = observations.scan_of[soonest];
    for (Strand& strand : strands) Weigh(strand, scan);
    for (int slot = 0; slot < count; ++slot) {
      Strand& strand = strands[slot];
      if (strand.candidates.empty()) continue;
      SetMarginals(strand, strands);
      const int option = choose(slot, scan);
      if (option == kNone) return -kInfinity;
      log_chance += marginals_.LogChance(option);
      if (option == 0) continue;
      const Index next = strand.candidates[option - 1].detection;
      if (std::ranges::find(strands, next, &Strand::taken) != strands.end()) return -kInfinity;
      strand.taken = next;
    }
    for (int slot = 0; slot < count; ++slot) Pass(slot, spare);
  }
}

// A second detection is one of the first's neighbours. A move that drops the first can then be
// reversed, since new first detections are drawn from among a path's neighbours.
void HispFilter::Start(int slot, Index first, Availability available) {
  Strand& strand = strands_[slot];
  finder_.bank().Begin(slot, first);
  strand.path.assign(1, first);
  strand.cursor = finder_.From(slot, first);
  strand.open = false;
  strand.ahead.clear();
  for (const Neighbour& next : consistency_.After(first)) {
    if (!available(next.detection)) continue;
    strand.ahead.push_back({next.detection, finder_.bank().StepGain(slot, first, next.detection)});
  }
  std::ranges::reverse(strand.ahead);
}

void HispFilter::Weigh(Strand& strand, int scan) const {
  const Observations& observations = finder_.problem().observations;
  auto begin = strand.ahead.end();
  while (begin != strand.ahead.begin() && (begin - 1)->detection < observations.scans[scan].end) {
    --begin;
  }
  strand.candidates = {begin, strand.ahead.end()};
  strand.favourite = strand.taken = kNone;
  if (strand.candidates.empty()) return;

  const DetectionProbability& detection = finder_.problem().detection;
  const int from = observations.scan_of[strand.path.back()];
  const Kinematics& motion = strand.cursor.motion;
  const double unseen =
      detection.asynchronous()
          ? detection.clock().AtLeast(observations.scans[scan].time - observations.scans[from].time)
          : detection.Between(motion, from, scan) + detection.Miss(motion, from, scan);
  strand.unseen_weight = std::max(unseen, detection.log_death());
  double best = strand.unseen_weight;
  double second = best;
  for (const Step& step : strand.candidates) {
    second = std::max(second, std::min(best, step.gain));
    if (step.gain <= best) continue;
    best = step.gain;
    strand.favourite = step.detection;
  }
  strand.regret = best - second;
}

// γ(z | o). Leaving z out of Γ changes the factors of only those other paths that favour z.
void HispFilter::SetMarginals(const Strand& strand, std::span<const Strand> all) {
  marginals_.Clear();
  marginals_.Add(strand.unseen_weight);
  for (const Step& step : strand.candidates) {
    double weight = step.gain;
    for (const Strand& other : all) {
      if (&other != &strand && other.favourite == step.detection) weight -= other.regret;
    }
    marginals_.Add(weight);
  }
  marginals_.Settle();
}

void HispFilter::Pass(int slot, Availability available) {
  Strand& strand = strands_[slot];
  strand.ahead.resize(strand.ahead.size() - strand.candidates.size());
  if (strand.taken != kNone) {
    finder_.bank().Extend(slot, strand.path.back(), strand.taken);
    strand.path.push_back(strand.taken);
    strand.cursor = finder_.From(slot, strand.taken);
    strand.open = true;
    strand.ahead.clear();
  }
  const double log_death = finder_.problem().detection.log_death();
  while (strand.open && strand.ahead.empty()) {
    const double floor = log_threshold_ + std::clamp(strand.cursor.unseen, log_death, 0.0);
    strand.open = finder_.Next(strand.cursor, floor, available, strand.ahead);
    if (strand.ahead.size() > 1) std::ranges::sort(strand.ahead, std::greater(), &Step::detection);
  }
}

}  // namespace hindsight::internal::exact
