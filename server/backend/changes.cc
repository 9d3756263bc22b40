#include "server/backend/changes.h"

#include <utility>

#include "server/backend/lifecycle.h"

namespace hindsight::server {

// Names have no spaces, so that no two topics can be confused.
std::string Changes::WindowTopic(const std::string& owner, const std::string& window_id) {
  return "window " + window_id + " " + owner;
}

std::string Changes::FeedTopic(const std::string& owner, const std::string& feed) {
  return "feed " + feed + " " + owner;
}

std::string Changes::StreamTopic(const Key& feed) {
  return "stream " + feed.name + " " + feed.owner;
}

void Changes::AnnounceStream(const Key& feed) {
  Notify(StreamTopic(feed));
  Notify(AllStreamsTopic());
}

void Changes::Notify(const std::string& topic) {
  const std::lock_guard lock(mutex_);
  for (auto [entry, end] = subscriptions_.equal_range(topic); entry != end; ++entry) {
    entry->second->notified_ = true;
    entry->second->wake_.notify_one();
  }
}

void Changes::Announce(const WindowRecord& window, bool deleted) {
  const v1::WindowStatus& status = window.status();
  Notify(WindowTopic(window.owner(), status.window_id()));
  const bool feed_moves_on = !status.feed().empty() && (deleted || HasEnded(window));
  if (feed_moves_on) Notify(FeedTopic(window.owner(), status.feed()));
  if (feed_moves_on || status.state() == v1::WINDOW_STATE_QUEUED) Notify(QueueTopic());
}

Subscription::Subscription(Changes& changes, const std::string& topic) : changes_(changes) {
  const std::lock_guard lock(changes_.mutex_);
  entry_ = changes_.subscriptions_.emplace(topic, this);
}

Subscription::~Subscription() {
  const std::lock_guard lock(changes_.mutex_);
  changes_.subscriptions_.erase(entry_);
}

bool Subscription::Wait(std::chrono::milliseconds timeout) {
  std::unique_lock lock(changes_.mutex_);
  wake_.wait_for(lock, timeout, [&] { return notified_; });
  return std::exchange(notified_, false);
}

}  // namespace hindsight::server
