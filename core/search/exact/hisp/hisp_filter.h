// The possibilistic HISP filter, which grows a few paths together from their first detections.
#pragma once

#include <array>
#include <vector>

#include "core/base/max_entropy.h"
#include "core/search/exact/chain/proposal.h"
#include "core/search/exact/neighbours/consistency.h"

namespace hindsight::internal::exact {

// Visits only the scans in which some path has a candidate: in the others every path goes unseen
// for certain. A candidate is a step at least τ′ times as credible as staying unseen.
class HispFilter {
 public:
  HispFilter(StepFinder& finder, const Consistency& consistency, double threshold)
      : finder_(finder), consistency_(consistency), log_threshold_(std::log(threshold)) {}

  // Returns log P_c, or −∞ if two paths drew the same detection.
  double Draw(const Few<Index>& starts, Availability available, Random& random,
              Few<PathView>& paths);

  // The log of the chance that Draw() grows these paths from their first detections.
  double Replay(const Few<PathView>& paths, Availability available);

 private:
  // Weights are logs of L(z | o) / α_fa and of L(φ | o), less a constant that they share.
  struct Strand {
    Path path;
    StepFinder::Cursor cursor;
    bool open;                // Whether the cursor may find more.
    std::vector<Step> ahead;  // Found and not yet passed, latest first.

    // In the present scan.
    std::span<const Step> candidates;
    double unseen_weight;
    Index favourite;
    double regret;  // What the path loses if another takes its favourite.
    Index taken;
  };

  // Is given the slot and the scan, and returns 0 for unseen, 1 + a candidate's place, or kNone.
  using Chooser = absl::FunctionRef<int(int, int)>;

  double Run(const Few<Index>& starts, Availability available, Chooser choose);
  void Start(int slot, Index first, Availability available);
  void Weigh(Strand& strand, int scan) const;
  void SetMarginals(const Strand& strand, std::span<const Strand> all);
  void Pass(int slot, Availability available);

  StepFinder& finder_;
  const Consistency& consistency_;
  double log_threshold_;
  std::array<Strand, kMostPaths> strands_{};
  LogMaxEntropy marginals_;
};

}  // namespace hindsight::internal::exact
