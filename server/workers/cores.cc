#include <sched.h>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "server/workers/worker_options.h"

namespace hindsight::server {

int CountUsableCores() {
  cpu_set_t allowed;
  const int cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
  // Holds "QUOTA PERIOD", or "max PERIOD" if there is no limit.
  std::ifstream limit("/sys/fs/cgroup/cpu.max");
  double quota = 0;
  double period = 0;
  if (!(limit >> quota >> period) || period <= 0) return cores;
  return static_cast<int>(std::clamp<double>(std::ceil(quota / period), 1, cores));
}

}  // namespace hindsight::server
