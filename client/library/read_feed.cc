#include <algorithm>
#include <iterator>
#include <limits>
#include <utility>

#include "client/library/feed_status.h"
#include "client/library/follow.h"
#include "client/library/text.h"
#include "proto/convert.h"
#include "proto/fields.h"

namespace hindsight {
namespace {

template <typename Item>
void MoveToEnd(std::vector<Item>& later, std::vector<Item>& whole) {
  whole.insert(whole.end(), std::make_move_iterator(later.begin()),
               std::make_move_iterator(later.end()));
}

// What is said of a track as a whole is taken from its latest part.
void JoinTrack(Track later, Track& whole) {
  MoveToEnd(later.points, whole.points);
  MoveToEnd(later.identity_doubts, whole.identity_doubts);
  later.points = std::move(whole.points);
  later.identity_doubts = std::move(whole.identity_doubts);
  std::ranges::stable_sort(later.identity_doubts, std::greater(), &IdentityDoubt::probability);
  if (later.identity.empty()) later.identity = std::move(whole.identity);
  if (later.class_label.empty()) later.class_label = std::move(whole.class_label);
  whole = std::move(later);
}

absl::Status AddPicturePage(const v1::FeedUpdate& update, FeedPicture& picture) {
  if (update.page_index() == 0) picture = {};
  if (update.has_provisional()) return proto::Append(update.provisional(), picture.provisional);
  return proto::Append(update.scans(), /*continues_scan=*/false, picture.scans);
}

}  // namespace

void JoinFeedTracks(Result later, Result& whole) {
  whole.frame = later.frame;
  whole.dimensions = std::max(whole.dimensions, later.dimensions);
  for (Track& track : later.tracks) {
    auto place = std::ranges::lower_bound(whole.tracks, track.id, {}, &Track::id);
    if (place == whole.tracks.end() || place->id != track.id) place = whole.tracks.emplace(place);
    JoinTrack(std::move(track), *place);
  }
  MoveToEnd(later.false_alarms, whole.false_alarms);
  MoveToEnd(later.possible_swaps, whole.possible_swaps);
}

absl::StatusOr<FeedStatus> Client::ReadFeed(const std::string& feed, const FeedQuery& query,
                                            const FeedWatcher& watcher) const {
  HINDSIGHT_RETURN_IF_ERROR(CheckUtf8(feed, "feed"));
  v1::ReadFeedRequest request;
  request.set_feed(feed);
  request.set_end(proto::WriteEnum<v1::ReadFeedRequest::End>(query.end));
  if (query.from) request.set_from_time(*query.from);
  if (query.to) request.set_to_time(*query.to);
  request.set_after_segment(query.after_segment);
  request.set_include_provisional(watcher.on_picture != nullptr);
  request.set_include_scans(query.include_scans);
  FeedStatus status;
  FeedPicture picture;
  const auto take = [&](const v1::FeedUpdate& update) -> absl::Status {
    status = ReadStatus(update.status());
    if (update.has_settled()) {
      SettledPoints points{status, update.segment()};
      HINDSIGHT_RETURN_IF_ERROR(proto::Append(update.settled(), points.result));
      request.set_after_segment(update.segment());
      if (watcher.on_settled) watcher.on_settled(std::move(points));
    } else if (update.page_count() > 0) {
      HINDSIGHT_RETURN_IF_ERROR(AddPicturePage(update, picture));
      if (update.page_index() + 1 < update.page_count()) return absl::OkStatus();
      picture.status = status;
      if (watcher.on_picture) watcher.on_picture(std::exchange(picture, {}));
    } else if (watcher.on_status) {
      watcher.on_status(status);
    }
    return absl::OkStatus();
  };
  const auto open = [&](grpc::ClientContext& context) {
    return connection_->feeds().ReadFeed(&context, request);
  };
  HINDSIGHT_RETURN_IF_ERROR(
      FollowStream<v1::FeedUpdate>(*connection_, watcher.should_stop, open, take));
  return status;
}

absl::StatusOr<FeedTracks> Client::FetchFeed(const std::string& feed, const FeedQuery& query,
                                             FeedWatcher watcher) const {
  FeedTracks tracks;
  Result& whole = tracks.result;
  watcher.on_settled = [&](SettledPoints&& points) {
    JoinFeedTracks(std::move(points.result), whole);
  };
  HINDSIGHT_ASSIGN_OR_RETURN(tracks.status, ReadFeed(feed, query, watcher));
  // The last picture has the model, and the frame even if no point has settled.
  watcher = {.should_stop = watcher.should_stop};
  watcher.on_picture = [&](FeedPicture&& picture) {
    whole.model = std::move(picture.provisional.model);
    if (whole.tracks.empty()) whole.frame = picture.provisional.frame;
    whole.dimensions = std::max(whole.dimensions, picture.provisional.dimensions);
  };
  constexpr std::int64_t kAfterAllSegments = std::numeric_limits<std::int64_t>::max();
  HINDSIGHT_RETURN_IF_ERROR(ReadFeed(feed, {.after_segment = kAfterAllSegments}, watcher).status());
  std::ranges::sort(whole.false_alarms);
  std::ranges::stable_sort(whole.possible_swaps, std::greater(), &PossibleSwap::credibility);
  whole.warnings = tracks.status.warnings;
  if (tracks.status.finished) whole.summary.stop_reason = StopReason::kConverged;
  return tracks;
}

}  // namespace hindsight
