// Decides how many windows may search at once, and with how many threads each.
#pragma once

#include <atomic>
#include <list>
#include <mutex>
#include <optional>
#include <string>

#include "server/backend/sharing.h"

namespace hindsight::server {

class Seats {
 public:
  struct Seat {
    std::string owner;
    bool large = false;
    bool further = false;  // Its owner had another seat when it was taken.
    int wanted_threads = 0;
    std::atomic<int> threads = 1;
  };

  Seats(int workers, int threads) : workers_(workers), threads_(threads) {}

  // Large windows leave one worker to the small. When all workers are taken, one small window may
  // still run beside them: that of a caller who has none running, or any beside a lone large one.
  std::optional<Vacancy> vacancy() const;

  int occupied() const;

  // The seat lasts until Leave().
  Seat& Occupy(const WindowRecord& window);
  void Leave(const Seat& seat);

  // A window that asks for fewer threads than its share leaves the rest to the others.
  void LimitThreads(Seat& seat, int wanted_threads);

 private:
  void ShareThreads();

  const int workers_;
  const int threads_;
  mutable std::mutex mutex_;
  std::list<Seat> seats_;
};

}  // namespace hindsight::server
