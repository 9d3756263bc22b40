// Wakes the threads of this process that wait for a window, a feed or the queue to change. It
// carries no data and never blocks the sender, so a stalled reader holds nobody up.
#pragma once

#include <chrono>
#include <condition_variable>
#include <map>
#include <mutex>
#include <string>

#include "server/backend/key.h"
#include "server/backend/records.pb.h"

namespace hindsight::server {

class Subscription;

class Changes {
 public:
  static std::string WindowTopic(const std::string& owner, const std::string& window_id);
  static std::string FeedTopic(const std::string& owner, const std::string& feed);
  static std::string QueueTopic() { return "queue"; }
  static std::string StreamTopic(const Key& feed);
  static std::string AllStreamsTopic() { return "streams"; }

  void Notify(const std::string& topic);

  // Notifies the topics that concern a window which has changed or, if `deleted`, gone.
  void Announce(const WindowRecord& window, bool deleted = false);
  void AnnounceStream(const Key& feed);

 private:
  friend class Subscription;

  std::mutex mutex_;
  std::multimap<std::string, Subscription*> subscriptions_;
};

// Subscribe first and read afterwards: no change can then be missed.
class Subscription {
 public:
  Subscription(Changes& changes, const std::string& topic);
  Subscription(const Subscription&) = delete;
  Subscription& operator=(const Subscription&) = delete;
  ~Subscription();

  // True if the topic has been notified since the last call. Waits for that until the timeout.
  bool Wait(std::chrono::milliseconds timeout);

 private:
  friend class Changes;

  Changes& changes_;
  std::multimap<std::string, Subscription*>::iterator entry_;
  std::condition_variable wake_;
  bool notified_ = false;
};

}  // namespace hindsight::server
