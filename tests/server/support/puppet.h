// Stands in for the smoother and does only what a test tells it, so that no test needs luck.
#pragma once

#include <atomic>
#include <deque>
#include <memory>
#include <mutex>
#include <vector>

#include "server/workers/worker_options.h"

namespace hindsight::testing {

class PuppetRun {
 public:
  explicit PuppetRun(Options given) : options(std::move(given)) {}

  void Snapshot(Result result) { Order({std::move(result), false}); }
  void Finish(Result result) { Order({std::move(result), true}); }

  // Obeys until it is finished, or stopped: it then returns the last snapshot.
  Result Perform(Observer& observer);

  const Options options;
  std::atomic<int> threads = 0;
  std::atomic<bool> returned = false;

 private:
  struct Step {
    Result result;
    bool final = false;
  };

  void Order(Step step);

  std::mutex mutex_;
  std::deque<Step> steps_;
};

class Puppet {
 public:
  server::SmoothFunction AsSmoother();

  // Waits for the run that starts in this place, from 0.
  PuppetRun& Run(int index);

  int started() const;

 private:
  mutable std::mutex mutex_;
  std::deque<PuppetRun> runs_;
};

}  // namespace hindsight::testing
