#include "tests/server/support/puppet.h"

#include <thread>

#include "tests/server/support/helpers.h"

namespace hindsight::testing {

void PuppetRun::Order(Step step) {
  const std::lock_guard lock(mutex_);
  steps_.push_back(std::move(step));
}

Result PuppetRun::Perform(Observer& observer) {
  Step last;
  for (std::int64_t tick = 1; !last.final && !observer.ShouldStop(); ++tick) {
    threads = observer.AvailableThreads();
    if (tick % 10 == 1) {
      observer.OnProgress({.phase = Phase::kSearching, .fraction_done = 0.5, .iterations = tick});
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
    const std::lock_guard lock(mutex_);
    if (steps_.empty()) continue;
    last = std::move(steps_.front());
    steps_.pop_front();
    if (!last.final) observer.OnSnapshot(Result(last.result));
  }
  returned = true;
  return last.result;
}

server::SmoothFunction Puppet::AsSmoother() {
  return [this](const Window& /*window*/, const Options& options, Observer* observer) {
    std::unique_lock lock(mutex_);
    PuppetRun& run = runs_.emplace_back(options);
    lock.unlock();
    return run.Perform(*observer);
  };
}

PuppetRun& Puppet::Run(int index) {
  Await("run " + std::to_string(index), [&] { return started() > index; });
  const std::lock_guard lock(mutex_);
  return runs_[index];
}

int Puppet::started() const {
  const std::lock_guard lock(mutex_);
  return static_cast<int>(runs_.size());
}

}  // namespace hindsight::testing
