// Streaming scans into a feed, and what comes out of it. Times are in the unit of the scans'.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "hindsight/options.h"
#include "hindsight/result.h"
#include "hindsight/window.h"

namespace hindsight {

// The fields are described in feed_service.proto.
struct FeedStatus {
  std::string feed;
  std::int64_t window_count = 0;
  std::int64_t open_track_count = 0;
  std::int64_t next_track_id = 0;
  std::optional<double> newest_time;
  std::optional<Model> model;

  // The rest is set only if so.
  bool streamed = false;
  std::optional<double> lag;
  std::optional<double> tracked_until;
  std::optional<double> settled_until;
  std::int64_t scan_count = 0;
  std::int64_t detection_count = 0;
  std::int64_t late_scans = 0;
  std::int64_t mistimed_scans = 0;
  std::int64_t refused_scans = 0;
  std::int64_t backlog_scans = 0;
  bool closed = false;
  bool finished = false;
  std::int64_t stored_bytes = 0;
  std::vector<std::string> warnings;
  std::string error;
};

struct SendOptions {
  // If set, each replaces the feed's.
  std::optional<Options> options;
  std::optional<double> lag;

  // Empty means a random name. Under the name of an earlier sender, as many scans are skipped as
  // the feed has had from that one: a program can start again from the beginning of its input.
  std::string sender;

  // Polled every 20 ms, from another thread. Once true, calls return CANCELLED.
  std::function<bool()> should_stop;
};

struct SendReceipt {
  // How many of this sender's scans the feed has had, and how many of them were too late to use.
  std::int64_t scans = 0;
  std::int64_t late_scans = 0;

  FeedStatus status;
};

// Made by Client::Sender(). For one thread at a time. It reconnects by itself, and neither loses
// nor repeats a scan.
class FeedSender {
 public:
  class Link;

  explicit FeedSender(std::shared_ptr<Link> link) : link_(std::move(link)) {}

  // Sends any number of scans, in time order. Returns once they are durable, which takes longer
  // while the server is behind. After a failure, the same scans can be sent again.
  absl::StatusOr<SendReceipt> Send(const Window& scans);

  // Says that this sender has no more. Close() also settles all that is left of the feed.
  absl::StatusOr<SendReceipt> End();
  absl::StatusOr<SendReceipt> Close();

 private:
  std::shared_ptr<Link> link_;
};

struct FeedQuery {
  enum class End {
    kNow,       // With what has settled so far.
    kFinished,  // Once the feed has been closed and has all settled, or has settled beyond `to`.
    kNever,
  };

  End end = End::kNow;

  // Only settled points at these times, and between them.
  std::optional<double> from;
  std::optional<double> to;

  // To resume: the last SettledPoints::segment that was received.
  std::int64_t after_segment = 0;

  // Fills FeedPicture::scans.
  bool include_scans = false;
};

// Points that will never change. They join the earlier points of the track with the same id.
struct SettledPoints {
  FeedStatus status;
  std::int64_t segment = 0;
  Result result;
};

// The tracks from `status.settled_until` to the newest scan. It replaces the last picture.
struct FeedPicture {
  FeedStatus status;
  Result provisional;
  Window scans;  // The recent ones.
};

// Any function may be unset.
struct FeedWatcher {
  // Called with each point once, across broken connections and restarts.
  std::function<void(SettledPoints&&)> on_settled;

  // Called after each step, and after that step's settled points. A slow reader skips to the
  // newest.
  std::function<void(FeedPicture&&)> on_picture;

  // Called at first, and when the feed finishes, opens again or starts to fail.
  std::function<void(const FeedStatus&)> on_status;

  // As in Watcher.
  std::function<bool()> should_stop;
};

struct FeedTracks {
  FeedStatus status;
  Result result;
};

// Adds later points of a feed to `whole`, whose tracks are kept in order of id.
void JoinFeedTracks(Result later, Result& whole);

}  // namespace hindsight
