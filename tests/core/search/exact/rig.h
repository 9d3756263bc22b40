// The parts of an exact chain, bound to a window, for tests that drive them directly.
#pragma once

#include <memory>

#include "core/search/exact/chain/chain.h"
#include "core/search/exact/hisp/hisp_proposal.h"
#include "core/search/exact/mcmcda/mcmcda_proposal.h"
#include "core/sensors/implied_values.h"

namespace hindsight::internal::exact {

// The model must leave nothing to estimate.
struct Rig {
  Rig(Window given, const Model& model)
      : window(std::move(given)),
        observations(*Observe(window, [] { return false; })),
        problem(observations, WithImpliedValues(model, observations)) {}

  std::unique_ptr<Proposal> ProposalOf(Search search) {
    if (search == Search::kMcmcDa)
      return std::make_unique<McmcDaProposal>(observations, consistency);
    return std::make_unique<HispProposal>(finder, consistency, options.chain, run);
  }

  Chain StartChain(const Paths& start = {}) {
    return {problem, finder.bank(), start, options, run};
  }

  Window window;
  Observations observations;
  Problem problem;
  Options options{.time_limit_seconds = 1e6};
  RunControl run{options, nullptr};
  DetectionIndex index{problem};
  StepFinder finder{problem, index, run};
  Consistency consistency{finder, options.chain.consistency_threshold, run};
};

inline Scan ScanAt(double time, const std::vector<Coordinates>& positions,
                   const std::string& sensor = "") {
  Scan scan{.time = time, .sensor = sensor};
  for (const Coordinates& position : positions) scan.detections.push_back({.values = position});
  return scan;
}

// So mild that no association of a few nearby detections stands out.
inline Model MildModel() {
  return {.motion = {.acceleration = 0.5, .speed = 0.7},
          .all_sensors = {.noise = 0.5, .miss_credibility = 0.35, .false_alarm_credibility = 0.4},
          .death_credibility = 0.3,
          .birth_credibility = 0.3};
}

inline const char* NameOf(Search search) { return search == Search::kHisp ? "Hisp" : "McmcDa"; }

}  // namespace hindsight::internal::exact
