#include "core/posterior/rival_ledger.h"

#include "absl/container/inlined_vector.h"

namespace hindsight::internal {
namespace {

// One swap of tails changes the links of four detections.
constexpr std::size_t kSimpleMove = 4;

void KeepBetter(LinkRival rival, LinkRival& best) {
  const std::atomic_ref shared(best);
  for (LinkRival seen = shared.load(std::memory_order_relaxed);
       std::tie(rival.change, rival.next) > std::tie(seen.change, seen.next) &&
       !shared.compare_exchange_weak(seen, rival, std::memory_order_relaxed);) {
  }
}

}  // namespace

RivalLedger::RivalLedger(const Observations& observations, const Paths& paths,
                         SampledRivals sampled)
    : observations_(observations), sampled_(sampled), path_of_(observations.size(), kNone) {
  rivals_.of_link.resize(observations.size());
  rivals_.of_identity.resize(observations.size());
  rivals_.of_passage.resize(observations.size());
  rivals_.of_path.resize(observations.size());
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

bool RivalLedger::StaysOnPath(const Edit& edit, Index detection, Direction direction) const {
  const Index earliest = edit.changes().front().detection;
  const Index latest = edit.changes().back().detection;
  for (Index d = edit[detection].Toward(direction); d != kNone; d = edit[d].Toward(direction)) {
    if (path_of_[d] == path_of_[detection]) return true;
    if (d < earliest || d > latest) break;
  }
  return false;
}

void RivalLedger::NoteDoubts(const Edit& edit, bool credible) {
  for (const LinkChange& link : edit.changes()) {
    if (link.before.next == link.after.next) continue;
    for (const Index next : {link.before.next, link.after.next}) {
      if (next != kNone) doubtful_links_[{link.detection, next}] |= credible;
    }
  }
}

void RivalLedger::EnterAbolition(const Path& path, double change, std::vector<LinkChange> edit) {
  for (const Index d : path) rivals_.of_path[d] = static_cast<float>(change);
  if (change < 2 * sampled_.anywhere || edit.empty()) return;
  const std::scoped_lock lock(mutex_);
  rivals_.edits.push_back(std::move(edit));
}

Rivals RivalLedger::Close() && {
  std::vector<bool> in_doubt(observations_.size());
  for (const auto& [link, credible] : doubtful_links_) {
    if (credible) in_doubt[link.first] = in_doubt[link.second] = true;
  }
  for (const auto& [link, credible] : doubtful_links_) {
    if (in_doubt[link.first] && in_doubt[link.second]) rivals_.doubtful_links.push_back(link);
  }
  std::ranges::sort(rivals_.doubtful_links);
  std::vector<std::vector<LinkChange>>& edits = rivals_.edits;
  for (auto& [detection, best] : severing_) edits.push_back(std::move(best.second));
  std::sort(edits.begin(), edits.end());
  edits.erase(std::unique(edits.begin(), edits.end()), edits.end());
  return std::move(rivals_);
}

bool RivalLedger::Enter(const Edit& edit, double change) {
  constexpr double kLeastSwapChange = -10;
  absl::InlinedVector<std::pair<LinkRival*, Index>, 16> entries;
  Index severed = kNone;
  for (const LinkChange& link : edit.changes()) {
    const Index former = link.before.next;
    if (former == kNone || former == link.after.next) continue;
    Index reached = link.after.next;
    while (reached != kNone && observations_.scan_of[reached] < observations_.scan_of[former])
      reached = edit[reached].next;
    if (reached == former) continue;
    entries.emplace_back(&rivals_.of_link[link.detection], link.after.next);
    if (!StaysOnPath(edit, link.detection, Direction::kForward) &&
        (link.before.previous == kNone ||
         StaysOnPath(edit, link.detection, Direction::kBackward))) {
      entries.emplace_back(&rivals_.of_passage[link.detection], link.after.next);
      if (severed == kNone) severed = link.detection;
    }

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
  for (const auto& [best, next] : entries) KeepBetter({static_cast<float>(change), next}, *best);
  if (!(change >= sampled_.among_doubts)) return !entries.empty();
  const std::scoped_lock lock(mutex_);
  NoteDoubts(edit, change >= sampled_.anywhere);
  if (change >= sampled_.anywhere && severed != kNone && edit.changes().size() > kSimpleMove) {
    std::pair rival(static_cast<float>(change),
                    std::vector(edit.changes().begin(), edit.changes().end()));
    const auto [best, is_new] = severing_.try_emplace(severed, rival);
    if (!is_new && rival > best->second) best->second = std::move(rival);
  }
  return !entries.empty();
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
