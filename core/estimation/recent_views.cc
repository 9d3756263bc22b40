#include "core/estimation/recent_views.h"

#include "core/sensors/implied_values.h"

namespace hindsight::internal {

SharedObservations RecentViews::Get(const SharedObservations& grouped, const Model& model,
                                    const Paths& paths, double& price, RunControl& run) {
  constexpr std::size_t kMostKept = 4;
  constexpr Index kMostDetections = 20'000;  // A whole window is fitted only once.
  if (grouped->size() > kMostDetections || !HasCommonMotion(*grouped, model) ||
      ModelsOfSensors(model, *grouped)[0].offset)
    return Corrected(grouped, model, paths, price, run);
  const bool turns = HasCommonRotation(*grouped, model);
  std::unique_lock lock(mutex_);
  for (const Entry& entry : entries_) {
    if (entry.turns != turns || entry.box_anchor != model.motion.box_anchor || entry.paths != paths)
      continue;
    price = entry.price;
    return entry.view;
  }
  lock.unlock();
  SharedObservations view = Corrected(grouped, model, paths, price, run);
  lock.lock();
  entries_.push_front({turns, model.motion.box_anchor, paths, view, price});
  if (entries_.size() > kMostKept) entries_.pop_back();
  return view;
}

}  // namespace hindsight::internal
