#include "core/search/automatic/differences.h"

#include "absl/container/flat_hash_map.h"
#include "core/base/disjoint_sets.h"

namespace hindsight::internal {

std::vector<std::vector<LinkChange>> SplitIntoParts(std::vector<LinkChange> changes,
                                                    const Links& links) {
  constexpr int kReach = 4;
  std::erase_if(changes, [](const LinkChange& change) { return change.before == change.after; });
  const int count = static_cast<int>(changes.size());
  absl::flat_hash_map<Index, int> place_of;
  place_of.reserve(count);
  for (int i = 0; i < count; ++i) place_of[changes[i].detection] = i;

  DisjointSets sets(count);
  for (int i = 0; i < count; ++i) {
    for (Index d : {changes[i].before.next, changes[i].after.next}) {
      for (int step = 0; d != kNone && step < kReach; d = links[d].next, ++step) {
        const auto found = place_of.find(d);
        if (found == place_of.end()) continue;
        sets.Join(i, found->second);
        break;
      }
    }
  }

  std::vector<std::vector<LinkChange>> parts;
  std::vector<int> part_of(count, kNone);
  for (int i = 0; i < count; ++i) {
    int& part = part_of[sets.LeaderOf(i)];
    if (part == kNone) {
      part = static_cast<int>(parts.size());
      parts.emplace_back();
    }
    parts[part].push_back(changes[i]);
  }
  return parts;
}

std::vector<LinkChange> Reversed(std::vector<LinkChange> changes) {
  for (LinkChange& change : changes) std::swap(change.before, change.after);
  return changes;
}

}  // namespace hindsight::internal
