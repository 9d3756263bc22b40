#include "core/posterior/rival_ledger.h"

#include "absl/container/inlined_vector.h"

namespace hindsight::internal {

RivalLedger::RivalLedger(const Observations& observations, const Paths& paths)
    : observations_(observations), path_of_(observations.size(), kNone) {
  rivals_.of_link.resize(observations.size());
  rivals_.of_identity.resize(observations.size());
  rivals_.of_path.resize(paths.size());
  for (int p = 0; p < std::ssize(paths); ++p) {
    for (const Index d : paths[p]) path_of_[d] = p;
  }
}

int RivalLedger::PathBeyond(const Edit& edit, Index detection, Direction direction) const {
  const Index earliest = edit.changes().front().detection;
  const Index latest = edit.changes().back().detection;
  while (detection >= earliest && detection <= latest &&
         edit[detection].Toward(direction) != kNone) {
    detection = edit[detection].Toward(direction);
  }
  return path_of_[detection];
}

bool RivalLedger::Enter(const Edit& edit, double change) {
  constexpr double kLeastSwapChange = -10;
  absl::InlinedVector<std::pair<LinkRival*, Index>, 16> entries;
  for (const LinkChange& link : edit.changes()) {
    const Index former = link.before.next;
    if (former == kNone || former == link.after.next) continue;
    Index reached = link.after.next;
    while (reached != kNone && observations_.scan_of[reached] < observations_.scan_of[former])
      reached = edit[reached].next;
    if (reached == former) continue;
    entries.emplace_back(&rivals_.of_link[link.detection], link.after.next);

    const int own = path_of_[link.detection];
    const int other = link.after.next == kNone ? kNone : path_of_[link.after.next];
    if (change < kLeastSwapChange || other == kNone || other == own) continue;
    if (PathBeyond(edit, link.detection, Direction::kBackward) == own &&
        PathBeyond(edit, link.detection, Direction::kForward) == other &&
        PathBeyond(edit, former, Direction::kBackward) == other &&
        PathBeyond(edit, former, Direction::kForward) == own) {
      entries.emplace_back(&rivals_.of_identity[link.detection], link.after.next);
    }
  }
  if (entries.empty()) return false;
  const std::scoped_lock lock(mutex_);
  for (const auto& [best, next] : entries) {
    const LinkRival rival = {static_cast<float>(change), next};
    if (std::tie(rival.change, rival.next) > std::tie(best->change, best->next)) *best = rival;
  }
  return true;
}

bool RivalLedger::KeepsTogether(const Edit& edit, const Path& path) const {
  return std::ranges::any_of(path, [&](Index first) {
    for (Index d = edit[first].next; d != kNone && d <= path.back(); d = edit[d].next) {
      if (path_of_[d] == path_of_[first]) return true;
    }
    return false;
  });
}

}  // namespace hindsight::internal
