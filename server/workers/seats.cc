#include "server/workers/seats.h"

#include <algorithm>
#include <vector>

namespace hindsight::server {

std::optional<Vacancy> Seats::vacancy() const {
  const std::lock_guard lock(mutex_);
  const auto large = std::ranges::count(seats_, true, &Seat::large);
  if (std::ssize(seats_) < workers_)
    return Vacancy{.allow_large = large < std::max(1, workers_ - 1)};
  if (std::ssize(seats_) > workers_ || workers_ == 0) return std::nullopt;
  Vacancy spare{.allow_large = false};
  if (workers_ == 1 && large == 1) return spare;
  for (const Seat& seat : seats_) spare.excluded_callers.insert(seat.owner);
  return spare;
}

int Seats::occupied() const {
  const std::lock_guard lock(mutex_);
  return static_cast<int>(seats_.size());
}

Seats::Seat& Seats::Occupy(const WindowRecord& window) {
  const std::lock_guard lock(mutex_);
  const bool further = std::ranges::count(seats_, window.owner(), &Seat::owner) > 0;
  Seat& seat = seats_.emplace_back();
  seat.further = further;
  seat.owner = window.owner();
  seat.large = window.large();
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
