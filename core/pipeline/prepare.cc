#include "core/pipeline/prepare.h"

#include "absl/container/flat_hash_map.h"
#include "core/attributes/catalogue.h"
#include "core/attributes/scores.h"
#include "core/estimation/auxiliary_bearings.h"
#include "core/sensors/selection.h"

namespace hindsight::internal {

std::optional<Prepared> Prepare(const Window& window, const Options& options, RunControl& run) {
  std::optional<Observations> observations = Observe(
      window, [&] { return run.Interrupted(); }, &run);
  if (!observations) return std::nullopt;
  ReadScoresAtFaceValue(*observations);
  Prepared prepared;
  if (options.min_score && observations->size() > 0) {
    observations = SelectIf(*observations, [&](Index d) {
      const bool weak = observations->DetailsOf(d).score < *options.min_score;
      if (weak) prepared.weak.push_back(observations->id[d]);
      return !weak;
    });
  }
  CatalogueAttributes(*observations);
  prepared.observations = std::make_shared<const Observations>(std::move(*observations));
  prepared.set_aside = prepared.weak;
  if (!HasAuxiliaryBearings(*prepared.observations)) return prepared;
  const Observations& all = *(prepared.with_bearings = prepared.observations);
  prepared.observations = std::make_shared<const Observations>(WithoutBearings(all));
  for (Index d = 0; d < all.size(); ++d) {
    if (all.IsBearing(d)) prepared.set_aside.push_back(all.id[d]);
  }
  return prepared;
}

Paths InitialPaths(const Observations& view, const Options& options) {
  if (options.initial_tracks.empty()) return {};
  absl::flat_hash_map<std::int64_t, Index> index_of;
  index_of.reserve(view.size());
  for (Index d = 0; d < view.size(); ++d) {
    index_of[view.id[d]] = d;
    for (const std::int64_t member : view.MembersOf(d)) index_of[member] = d;
  }
  std::vector<bool> used(view.size());
  Paths paths;
  for (const std::vector<std::int64_t>& ids : options.initial_tracks) {
    Path path;
    for (const std::int64_t id : ids) {
      const auto found = index_of.find(id);
      if (found == index_of.end() || used[found->second]) continue;
      used[found->second] = true;
      path.push_back(found->second);
    }
    std::sort(path.begin(), path.end());
    if (!path.empty()) paths.push_back(std::move(path));
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

}  // namespace hindsight::internal
