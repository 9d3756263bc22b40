#include "core/base/cores.h"

#include <pthread.h>
#include <sched.h>

#include <future>
#include <utility>

namespace hindsight::internal {

int CountCores() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
}

int CurrentCore() { return sched_getcpu(); }

void KeepOffCore(std::thread::native_handle_type thread, int core) {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
  if (core >= 0 && CPU_COUNT(&allowed) > 1) CPU_CLR(core, &allowed);
  // A refusal costs only speed.
  pthread_setaffinity_np(thread, sizeof allowed, &allowed);
}

std::jthread StartOnAnotherCore(std::function<void(const std::stop_token&)> work) {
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
