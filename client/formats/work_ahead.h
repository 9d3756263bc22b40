// Tasks that other threads do before their results are wanted.
#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <future>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#include "core/base/cores.h"

namespace hindsight::formats {

// One thread adds the tasks, and takes their results in the same order.
template <class Outcome>
class WorkAhead {
 public:
  // `threads` counts the caller's. The others start as tasks come, if the system allows them.
  explicit WorkAhead(int threads) : threads_(threads) {}

  // Tasks that have been added and not taken.
  std::size_t size() const { return outcomes_.size(); }

  template <class Task>
  void Add(Task task) {
    {
      const std::scoped_lock lock(mutex_);
      outcomes_.push_back(waiting_.emplace_back(std::move(task)).get_future());
    }
    added_.notify_one();
    if (helpers_.size() + 1 >= std::min(threads_, size())) return;
    try {
      helpers_.push_back(
          internal::StartOnAnotherCore([this](const std::stop_token& stop) { Help(stop); }));
    } catch (const std::system_error&) {
      threads_ = helpers_.size() + 1;
    }
  }

  // The first task's result, or what it threw. Does later ones while another thread has that one.
  Outcome Take() {
    std::future<Outcome> first = std::move(outcomes_.front());
    outcomes_.pop_front();
    std::unique_lock lock(mutex_);
    while (!waiting_.empty() &&
           first.wait_for(std::chrono::seconds(0)) != std::future_status::ready)
      DoNext(lock);
    lock.unlock();
    return first.get();
  }

 private:
  void Help(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (added_.wait(lock, stop, [&] { return !waiting_.empty(); }) && !stop.stop_requested())
      DoNext(lock);
  }

  void DoNext(std::unique_lock<std::mutex>& lock) {
    std::packaged_task<Outcome()> task = std::move(waiting_.front());
    waiting_.pop_front();
    lock.unlock();
    task();
    task = {};  // It may hold much to free.
    lock.lock();
  }

  std::size_t threads_;
  std::deque<std::future<Outcome>> outcomes_;
  std::mutex mutex_;  // For `waiting_`.
  std::deque<std::packaged_task<Outcome()>> waiting_;
  std::condition_variable_any added_;
  std::vector<std::jthread> helpers_;  // Last, so that they end first.
};

}  // namespace hindsight::formats
