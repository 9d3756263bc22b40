// An association as links between detections.
#pragma once

#include <compare>
#include <vector>

#include "core/base/types.h"

namespace hindsight::internal {

// A detection's neighbours on its track.
struct Neighbours {
  Index previous = kNone;
  Index next = kNone;

  Index Toward(Direction direction) const {
    return direction == Direction::kForward ? next : previous;
  }
  bool alone() const { return previous == kNone && next == kNone; }
  auto operator<=>(const Neighbours&) const = default;  // NOLINT(modernize-use-nullptr)
};

// By detection. Tracks have no identity here, so swapping two tails costs two links, however long
// the tails are.
using Links = std::vector<Neighbours>;

struct LinkChange {
  Index detection;
  Neighbours before, after;

  auto operator<=>(const LinkChange&) const = default;  // NOLINT(modernize-use-nullptr)
};

// `neighbours_of` gives a detection's Neighbours.
template <class NeighboursOf>
Path PathThrough(Index detection, const NeighboursOf& neighbours_of) {
  while (neighbours_of(detection).previous != kNone) detection = neighbours_of(detection).previous;
  Path path;
  for (; detection != kNone; detection = neighbours_of(detection).next) path.push_back(detection);
  return path;
}

// Those of two detections or more, in order.
inline Paths LinkedPaths(const Links& links) {
  Paths paths;
  for (Index d = 0; d < std::ssize(links); ++d) {
    if (links[d].previous == kNone && links[d].next != kNone)
      paths.push_back(PathThrough(d, [&](Index each) { return links[each]; }));
  }
  return paths;
}

inline Links LinksOf(const Paths& paths, Index detections) {
  Links links(detections);
  for (const Path& path : paths) {
    for (std::size_t i = 1; i < path.size(); ++i) {
      links[path[i - 1]].next = path[i];
      links[path[i]].previous = path[i - 1];
    }
  }
  return links;
}

}  // namespace hindsight::internal
