// Cuts paths into pieces.
#pragma once

#include <algorithm>

#include "absl/functional/function_ref.h"
#include "core/base/types.h"

namespace hindsight::internal {

// Cuts after each detection that `cuts` names. A piece of one detection stays if it `stands_alone`.
inline Paths CutAfter(absl::FunctionRef<bool(Index)> cuts,
                      absl::FunctionRef<bool(Index)> stands_alone, const Paths& paths) {
  Paths pieces;
  for (const Path& path : paths) {
    auto begin = path.begin();
    for (auto last = path.begin(); last != path.end(); ++last) {
      if (last + 1 != path.end() && !cuts(*last)) continue;
      if (last != begin || path.size() == 1 || stands_alone(*last))
        pieces.emplace_back(begin, last + 1);
      begin = last + 1;
    }
  }
  std::sort(pieces.begin(), pieces.end());
  return pieces;
}

}  // namespace hindsight::internal
