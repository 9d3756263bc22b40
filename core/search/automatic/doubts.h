// Finds where an association could be otherwise. Most of a real window is plain.
#pragma once

#include "core/search/automatic/chain.h"

namespace hindsight::internal {

// Sets `doubtful` for the ends of tracks, for detections that their track could do without, and
// around every step that has a rival within `margin`.
template <Filter F>
void MarkDoubts(const Chain<F>& chain, double margin, RunControl& run,
                std::vector<char>& doubtful) {
  const auto& association = chain.association;
  const Links& links = association.links();
  const std::vector<int>& scan_of = chain.finder.objective().observations.scan_of;
  doubtful.assign(links.size(), 0);
  const auto mark = [&](Index d) {
    if (d != kNone) std::atomic_ref(doubtful[d]).store(1, std::memory_order_relaxed);
  };
  run.ForEach(static_cast<int>(links.size()), 256, [&](Index d, int) {
    if (links[d].alone() ? association.LoneGain(d) > 0
                         : links[d].previous == kNone || links[d].next == kNone)
      mark(d);
    const Index next = links[d].next;
    if (run.InterruptedAt(d) || next == kNone) return;
    const auto worth = [&](Index each) {
      return association.GainAt(each) - association.LoneGain(each);
    };
    // Attributes that fit badly make room for a rival that moves less well.
    const double present = worth(next) + std::min(association.AttributeGainAt(next), 0.0) * 2;
    Candidates rivals(2, present - margin);
    const Index beyond = links[next].next;
    chain.finder.Find(
        association.StateAt(d), d,
        {.scans_ahead = scan_of[next] - scan_of[d], .least_price = association.LoneGain(d)},
        [&](Index each) {
          return each == next || each == beyond ? kInfinity : association.LoneGain(each);
        },
        rivals);
    if (rivals.all().empty() && present > margin - tuning::kDoubtfulStep) return;
    mark(d);
    mark(next);
    for (const Candidate& rival : rivals.all()) {
      mark(rival.detection);
      mark(links[rival.detection].previous);
    }
  });
}

template <Filter F>
std::vector<Index> ListDoubts(const Chain<F>& chain, RunControl& run) {
  std::vector<char> doubtful;
  if (!run.Interrupted()) MarkDoubts(chain, tuning::kDoubtfulStep, run, doubtful);
  std::vector<Index> detections;
  for (Index d = 0; d < std::ssize(doubtful); ++d) {
    if (doubtful[d] != 0) detections.push_back(d);
  }
  return detections;
}

}  // namespace hindsight::internal
