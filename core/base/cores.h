// The cores that threads run on. It is all inline, since the file readers do not link the core.
#pragma once

#include <pthread.h>
#include <sched.h>

#include <functional>
#include <future>
#include <stop_token>
#include <thread>
#include <utility>

namespace hindsight::internal {

// Those that this process may use.
inline int CountCores() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
}

// The one that the caller is on just now.
inline int CurrentCore() { return sched_getcpu(); }

// Lets a thread run on any of the caller's cores but `core`, if there are others; on all for −1. It
// must not have ended.
//
// In a virtual machine Linux may take an idle core for a busy one. It then starts or wakes a helper
// on the core of the thread that wants help, and leaves it there for tens of milliseconds.
inline void KeepOffCore(std::thread::native_handle_type thread, int core) {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
  if (core >= 0 && CPU_COUNT(&allowed) > 1) CPU_CLR(core, &allowed);
  // A refusal costs only speed.
  pthread_setaffinity_np(thread, sizeof allowed, &allowed);
}

// A thread that is kept off the caller's present core.
inline std::jthread StartOnAnotherCore(std::function<void(const std::stop_token&)> work) {
  std::promise<void> placing;
  std::jthread thread(
      [work = std::move(work), placed = placing.get_future()](const std::stop_token& stop) {
        work(stop);
        placed.wait();
      });
  KeepOffCore(thread.native_handle(), CurrentCore());
  placing.set_value();
  return thread;
}

}  // namespace hindsight::internal
