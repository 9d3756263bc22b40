// Decides how many windows may search at once, and with how many threads each.
#pragma once

#include <atomic>
#include <list>
#include <mutex>

namespace hindsight::server {

class Seats {
 public:
  enum class Room { kNone, kSmallOnly, kAny };

  struct Seat {
    bool large = false;
    int wanted_threads = 0;
    std::atomic<int> threads = 1;
  };

  Seats(int workers, int threads) : workers_(workers), threads_(threads) {}

  // Large windows leave one worker to the small. A single worker has none to leave, so a small
  // window may then run beside a large one.
  Room room() const;

  int occupied() const;

  // The seat lasts until Leave().
  Seat& Occupy(bool large);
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
