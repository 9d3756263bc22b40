// Keeps the best rival of every link.
#pragma once

#include <mutex>

#include "core/posterior/rivals.h"
#include "core/search/automatic/edit.h"

namespace hindsight::internal {

// Safe on any thread. The outcome does not depend on the order of entries.
class RivalLedger {
 public:
  RivalLedger(const Observations& observations, const Paths& paths);

  // Enters a normalised edit against every link that it breaks. Returns whether it broke any.
  bool Enter(const Edit& edit, double change);

  // Whether the edit leaves two detections of this path on one track.
  bool KeepsTogether(const Edit& edit, const Path& path) const;

  Rivals& rivals() { return rivals_; }

 private:
  // The path on which the edited track runs once it is past every change.
  int PathBeyond(const Edit& edit, Index detection, Direction direction) const;

  const Observations& observations_;
  std::vector<int> path_of_;
  std::mutex mutex_;
  Rivals rivals_;
};

}  // namespace hindsight::internal
