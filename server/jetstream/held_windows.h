// The windows that this server's workers hold. One thread keeps their tickets alive and publishes
// their progress, so that no search waits for the network.
#pragma once

#include <atomic>
#include <list>
#include <mutex>
#include <string>
#include <thread>

#include "server/backend/claim.h"
#include "server/jetstream/version.h"
#include "server/jetstream/work_queue.h"

namespace hindsight::server::jetstream {

class HeldWindows {
 public:
  struct Held {
    WindowPtr start;
    DeliveredTicket ticket;
    std::atomic<Claim::Instruction> instruction = Claim::Instruction::kGoOn;

    // Guarded by `mutex_`.
    Bulletin::Item news;
    bool has_news = false;
  };

  HeldWindows(Link& link, WorkQueue& queue);

  // Ends the thread.
  void Stop() { speaker_ = {}; }

  // The result lasts until Remove().
  Held& Add(WindowPtr start, DeliveredTicket ticket);
  void Remove(const Held& held);

  void ReportProgress(Held& held, const v1::Progress& progress);
  void ReportStorage(Held& held, const absl::Status& status);

  // Tells the worker, if it is here, that its window has been cancelled or taken from it.
  void Observe(const WindowPtr& window);

 private:
  void Speak(bool heartbeat);

  Link& link_;
  WorkQueue& queue_;
  std::mutex mutex_;
  std::list<Held> held_;
  std::jthread speaker_;  // Last, so that it ends first.
};

}  // namespace hindsight::server::jetstream
