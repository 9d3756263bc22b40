#include "server/workers/seats.h"

#include <algorithm>
#include <vector>

namespace hindsight::server {

Seats::Room Seats::room() const {
  const std::lock_guard lock(mutex_);
  const auto large = std::ranges::count(seats_, true, &Seat::large);
  if (std::ssize(seats_) >= workers_) {
    return workers_ == 1 && seats_.size() == 1 && large == 1 ? Room::kSmallOnly : Room::kNone;
  }
  return large < std::max(1, workers_ - 1) ? Room::kAny : Room::kSmallOnly;
}

int Seats::occupied() const {
  const std::lock_guard lock(mutex_);
  return static_cast<int>(seats_.size());
}

Seats::Seat& Seats::Occupy(bool large) {
  const std::lock_guard lock(mutex_);
  Seat& seat = seats_.emplace_back();
  seat.large = large;
  seat.wanted_threads = threads_;
  ShareThreads();
  return seat;
}

void Seats::Leave(const Seat& seat) {
  const std::lock_guard lock(mutex_);
  seats_.remove_if([&](const Seat& other) { return &other == &seat; });
  ShareThreads();
}

void Seats::LimitThreads(Seat& seat, int wanted_threads) {
  const std::lock_guard lock(mutex_);
  seat.wanted_threads = wanted_threads;
  ShareThreads();
}

// The most modest are served first, each with no more than an equal part of what is left.
void Seats::ShareThreads() {
  std::vector<Seat*> order;
  for (Seat& seat : seats_) order.push_back(&seat);
  std::ranges::stable_sort(
      order, {}, [](const Seat* seat) { return std::pair(seat->wanted_threads, seat->large); });
  int threads_left = threads_;
  int seats_left = static_cast<int>(order.size());
  for (Seat* seat : order) {
    seat->threads = std::max(1, std::min(seat->wanted_threads, threads_left / seats_left--));
    threads_left -= seat->threads;
  }
}

}  // namespace hindsight::server
