#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "core/validation/checker.h"

namespace hindsight::internal {
namespace {

void CheckChain(const ChainOptions& chain, Checker& check) {
  constexpr Range kWeight = {1e-9, 1e9, "in [1e-9, 1e9]"};
  check.Within("options.chain.reassignment_rate", chain.reassignment_rate,
               {1e-3, 100, "in [0.001, 100]"});
  check.Within("options.chain.fewer_paths_weight", chain.fewer_paths_weight, kWeight);
  check.Within("options.chain.same_paths_weight", chain.same_paths_weight, kWeight);
  check.Within("options.chain.more_paths_weight", chain.more_paths_weight, kWeight);
  check.Within("options.chain.cooling", chain.cooling, {0, 1 - 1e-15, "in [0, 1)"});
  check.Within("options.chain.consistency_threshold", chain.consistency_threshold,
               {1e-300, 1 - 1e-15, "in (0, 1)"});
}

void CheckInitialTracks(const Options& options, const Window& window, Checker& check) {
  absl::flat_hash_map<std::int64_t, const Scan*> unused;
  unused.reserve(CountDetections(window));
  for (const Scan& scan : window.scans) {
    for (const Detection& detection : scan.detections) {
      unused.emplace(detection.id.value_or(unused.size()), &scan);
    }
  }
  for (std::size_t t = 0; t < options.initial_tracks.size(); ++t) {
    const auto field = [&] { return absl::StrCat("options.initial_tracks[", t, "]"); };
    absl::flat_hash_set<std::pair<double, std::string>> scans;
    for (const std::int64_t id : options.initial_tracks[t]) {
      const auto found = unused.find(id);
      if (found == unused.end())
        return check.Fail(field(), "detection ", id, " is unknown or used twice");
      if (!scans.emplace(found->second->time, found->second->sensor).second) {
        return check.Fail(field(), "detection ", id, " shares its scan with another of the track");
      }
      unused.erase(found);
    }
  }
}

}  // namespace

void CheckOptions(const Options& options, const Window& window, Checker& check) {
  CheckModel("options.model", options.model, window, check);
  if (options.warm_start) CheckModel("options.warm_start", *options.warm_start, window, check);
  CheckChain(options.chain, check);
  check.Within("options.threads", options.threads, {0, kMostThreads, "from 0 to 1024"});
  check.Within("options.time_limit_seconds", options.time_limit_seconds,
               {1e-9, 1e9, "positive, and at most 1e9"});
  if (options.max_iterations && *options.max_iterations < 0) {
    check.Fail("options.max_iterations", "must not be negative");
  }
  check.Within("options.min_confidence", options.min_confidence, {0, 1, "in [0, 1]"});
  check.Within("options.min_link_confidence", options.min_link_confidence, {0, 1, "in [0, 1]"});
  if (!(options.assess_from <= options.assess_until))
    check.Fail("options.assess_from", "must be a time, and not after assess_until");
  check.Within("options.min_score", options.min_score, kAnyValue);
  if (check.ok() && !options.initial_tracks.empty()) CheckInitialTracks(options, window, check);
}

}  // namespace hindsight::internal
