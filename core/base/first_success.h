// A search through attempts in order, shared out among threads.
#pragma once

#include <atomic>
#include <mutex>
#include <optional>

#include "core/base/run_control.h"

namespace hindsight::internal {

// Returns the first of [0, count) for which `attempt` gives a value, and leaves that in `value`; or
// else `count`. Spare threads make later attempts meanwhile, which are interrupted once an earlier
// one succeeds. So attempts must change nothing, and it pays where most of them fail.
template <class Value, class Attempt>
int FindFirstSuccess(RunControl& run, int count, const Attempt& attempt,
                     std::optional<Value>& value) {
  std::mutex mutex;
  std::atomic<int> first = count;
  run.ForEach(count, 1, [&](int i, int) {
    if (i > first || run.Interrupted()) return;
    std::optional<Value> own;
    ThreadTeam::Speculate([&] { return i > first; }, [&] { own = attempt(i); });
    if (!own) return;
    const std::scoped_lock lock(mutex);
    if (i > first) return;
    first = i;
    value = std::move(own);
  });
  return first;
}

}  // namespace hindsight::internal
