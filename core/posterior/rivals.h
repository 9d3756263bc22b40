// The best associations found that disagree with a given one.
#pragma once

#include <optional>
#include <vector>

#include "core/base/run_control.h"
#include "core/filter/problem.h"
#include "core/search/automatic/links.h"
#include "core/search/detection_index.h"

namespace hindsight::internal {

// Each `change` is the rival's log gain less the given association's.
struct alignas(8) LinkRival {
  float change = -std::numeric_limits<float>::infinity();
  Index next = kNone;  // What follows the link's first detection in the rival.
};

// Which links are assessed: those that end in [from, until).
struct AssessedSpan {
  bool whole() const { return from == -kInfinity && until == kInfinity; }
  bool Holds(double time) const { return time >= from && time < until; }

  double from = -kInfinity, until = kInfinity;
};

struct Rivals {
  AssessedSpan span;

  // By a link's first detection: the best rival in which its two are on different tracks.
  std::vector<LinkRival> of_link;

  // Likewise, the best in which the track goes on as another one does, to which `next` belongs,
  // and that one as it does.
  std::vector<LinkRival> of_identity;

  // Likewise, the best in which the track reaches none of its later detections.
  std::vector<LinkRival> of_passage;

  // By any detection of a path: the change of the best rival in which no two of its detections
  // share a track.
  std::vector<float> of_path;

  // The links that credible rivals make or break, and the best of those rivals that no one simple
  // move reaches. Both are sorted.
  std::vector<std::pair<Index, Index>> doubtful_links;
  std::vector<std::vector<LinkChange>> edits;
};

// Unset if the run was interrupted before every link had been looked at.
std::optional<Rivals> FindRivals(const Problem& problem, const DetectionIndex& index,
                                 const Paths& paths, std::uint64_t seed, RunControl& run,
                                 AssessedSpan span = {});

}  // namespace hindsight::internal
