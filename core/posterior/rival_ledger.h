// Keeps the best rival of every link.
#pragma once

#include <mutex>

#include "absl/container/flat_hash_map.h"
#include "core/posterior/rivals.h"
#include "core/search/automatic/edit.h"

namespace hindsight::internal {

// The least change of a rival whose links the sampler is to try. One that is not credible by itself
// may become so once others have been made, above all between detections that are in doubt anyway.
struct SampledRivals {
  double anywhere, among_doubts;
};

// Safe on any thread. The outcome does not depend on the order of entries.
class RivalLedger {
 public:
  RivalLedger(const Observations& observations, const Paths& paths, SampledRivals sampled);

  // Enters a normalised edit against every link that it breaks. Returns whether it broke any.
  bool Enter(const Edit& edit, double change);

  // Whether the edit leaves two detections of this path on one track.
  bool KeepsTogether(const Edit& edit, const Path& path) const;

  // Enters the best rival of a whole path.
  void EnterAbolition(const Path& path, double change, std::vector<LinkChange> edit);

  Rivals Close() &&;

 private:
  // The path on which the edited track runs once it is past every change.
  int PathBeyond(const Edit& edit, Index detection, Direction direction) const;

  // Whether the edited track comes to a detection of the same path, on from this one.
  bool StaysOnPath(const Edit& edit, Index detection, Direction direction) const;

  void NoteDoubts(const Edit& edit, bool credible);

  const Observations& observations_;
  SampledRivals sampled_;
  std::vector<int> path_of_;
  std::mutex mutex_;
  Rivals rivals_;
  absl::flat_hash_map<std::pair<Index, Index>, bool> doubtful_links_;  // True by a credible rival.

  // By a link's first detection: the best rival that severs its track there, with its change.
  absl::flat_hash_map<Index, std::pair<float, std::vector<LinkChange>>> severing_;
};

}  // namespace hindsight::internal
