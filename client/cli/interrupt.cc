#include "client/cli/interrupt.h"

#include <atomic>
#include <csignal>
#include <ctime>

namespace hindsight::cli {
namespace {

// timeout(1) and some supervisors signal both the process and its group: that is one request.
constexpr long long kSameRequestMilliseconds = 200;

std::atomic<long long> interrupted_at = -1;

void OnInterrupt(int signal) {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const long long now = time.tv_sec * 1000LL + time.tv_nsec / 1'000'000;
  long long first = -1;
  if (interrupted_at.compare_exchange_strong(first, now)) return;
  if (now - first < kSameRequestMilliseconds) return;
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

void CatchInterrupts() {
  std::signal(SIGINT, OnInterrupt);
  std::signal(SIGTERM, OnInterrupt);
}

bool IsInterrupted() { return interrupted_at.load(std::memory_order_relaxed) >= 0; }

}  // namespace hindsight::cli
