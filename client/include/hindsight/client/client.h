// Calls a Hindsight server.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "hindsight/client/feed.h"
#include "hindsight/client/window_status.h"
#include "hindsight/options.h"
#include "hindsight/window.h"

namespace hindsight {

struct ClientOptions {
  // HOST:PORT.
  std::string address = "127.0.0.1:50051";

  // Implied by any of the three files below.
  bool tls = false;

  // PEM files: the authorities to trust instead of the system's, and this caller's certificate and
  // key, for mutual TLS.
  std::string tls_ca_file;
  std::string tls_certificate_file;
  std::string tls_key_file;

  // A bearer token, or a file that holds only that. Without TLS it travels in the clear.
  std::string token;
  std::string token_file;

  // How long to keep trying a server that has never answered.
  double connect_seconds = 2;

  // How long to keep trying, with growing pauses, a server that went away or whose queue is full.
  double retry_seconds = 60;

  // The longest wait for one attempt at any call but a watch.
  double timeout_seconds = 300;
};

struct SubmitOptions {
  // Empty means a random one. Repeating an id with the same content returns the same window.
  std::string window_id;

  // Windows of one feed keep their track ids from one to the next. May be empty.
  std::string feed;
};

// Any function may be unset.
struct Watcher {
  // Called with each revision, whole. If unset, no tracks are sent before the window ends.
  std::function<void(Tracks&&)> on_tracks;

  // Called up to ten times a second as the status changes.
  std::function<void(const WindowStatus&)> on_progress;

  // Polled every 20 ms, from another thread. Once true, the call returns CANCELLED; the window
  // itself goes on.
  std::function<bool()> should_stop;
};

struct ListOptions {
  std::string feed;                   // If not empty, only this feed's windows.
  std::optional<WindowState> state;   // If set, only windows in this state.
  std::optional<std::int64_t> limit;  // If set, no more than this many.
};

class Connection;

// Safe to share between threads, and cheap to copy. Every call is retried where that is safe, and
// fails with the server's own code and message.
class Client {
 public:
  // Reads the credentials. The connection itself is made by the first call.
  static absl::StatusOr<Client> Create(const ClientOptions& options);

  // Returns once the server has stored the window, which may be of any size.
  absl::StatusOr<WindowStatus> Submit(const Window& window, const Options& options = {},
                                      const SubmitOptions& submit = {}) const;

  absl::StatusOr<WindowStatus> QueryProgress(const std::string& window_id) const;

  // The best tracks so far, or the final ones.
  absl::StatusOr<Tracks> Fetch(const std::string& window_id) const;

  // The window as it was submitted, with an id on every detection.
  absl::StatusOr<Window> FetchDetections(const std::string& window_id) const;

  // Follows a window to its end, across broken connections and restarts, and returns its last
  // status. Only revisions after `after_revision` reach the watcher.
  absl::StatusOr<WindowStatus> Watch(const std::string& window_id, const Watcher& watcher,
                                     std::int64_t after_revision = 0) const;

  // The same, but returns the final tracks instead of handing them to the watcher. A cancelled
  // window gives its best tracks, and a failed one INTERNAL with the cause.
  absl::StatusOr<Tracks> Wait(const std::string& window_id, const Watcher& watcher = {}) const;

  // Hands `on_tracks` the outcome of each window of the feed after `after_sequence`, in order,
  // failed ones too. Returns only on an error, or with CANCELLED when told to stop.
  absl::Status WatchFeed(const std::string& feed, const Watcher& watcher,
                         std::int64_t after_sequence = 0) const;

  // The window keeps its best tracks.
  absl::StatusOr<WindowStatus> Cancel(const std::string& window_id) const;

  // Newest first.
  absl::StatusOr<std::vector<WindowStatus>> List(const ListOptions& options = {}) const;

  absl::Status Delete(const std::string& window_id) const;

  // OK if the server is ready for work. Needs no token and no certificate.
  absl::Status CheckHealth() const;

  // Streams scans into a feed, which other senders may share.
  FeedSender Sender(const std::string& feed, const SendOptions& options = {}) const;

  // Follows a streamed feed to the query's end, and returns its last status.
  absl::StatusOr<FeedStatus> ReadFeed(const std::string& feed, const FeedQuery& query,
                                      const FeedWatcher& watcher) const;

  // The same, but returns the settled points as whole tracks instead of handing them to the
  // watcher.
  absl::StatusOr<FeedTracks> FetchFeed(const std::string& feed, const FeedQuery& query = {},
                                       FeedWatcher watcher = {}) const;

  // These take feeds of windows too. A reset feed forgets its tracks, but uses no id twice.
  absl::StatusOr<std::vector<FeedStatus>> ListFeeds() const;
  absl::StatusOr<FeedStatus> InspectFeed(const std::string& feed) const;
  absl::StatusOr<FeedStatus> ResetFeed(const std::string& feed) const;

 private:
  explicit Client(std::shared_ptr<Connection> connection);

  std::shared_ptr<Connection> connection_;
};

}  // namespace hindsight
