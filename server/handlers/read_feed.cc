#include <cmath>
#include <limits>

#include "proto/convert.h"
#include "proto/pages.h"
#include "proto/scratch.h"
#include "server/backend/lifecycle.h"
#include "server/handlers/watch.h"
#include "server/streams/segments.h"
#include "server/streams/stream.h"

namespace hindsight::server::handlers {
namespace {

class FeedReader {
 public:
  FeedReader(StreamStore& store, const v1::ReadFeedRequest& request, Writer<v1::FeedUpdate>& writer)
      : store_(store),
        request_(request),
        writer_(writer),
        from_(request.has_from_time() ? request.from_time() : -kForever),
        until_(request.has_to_time() ? std::nextafter(request.to_time(), kForever) : kForever),
        last_segment_(request.after_segment()) {}

  // NOT_FOUND if the stream has changed so that a piece is gone. Nothing is then sent twice.
  absl::Status SendNews(const StreamRecord& stream) {
    status_ = DescribeStream(stream);
    const auto wanted = [&](const Segment& segment) {
      return segment.last_number() > last_segment_ && segment.until_time() > from_ &&
             segment.from_time() < until_;
    };
    HINDSIGHT_RETURN_IF_ERROR(ForEachSegment(stream.settled(), store_, wanted,
                                             [&](const Segment& one) { return SendSegment(one); }));
    last_segment_ = std::max(last_segment_, stream.last_segment());
    if (request_.include_provisional() && stream.picture().serial() != last_picture_) {
      HINDSIGHT_RETURN_IF_ERROR(SendPicture(stream));
      last_picture_ = stream.picture().serial();
    }
    const std::string state = absl::StrCat(status_.finished(), status_.error());
    if (std::exchange(last_state_, state) == state && !IsDone()) return absl::OkStatus();
    v1::FeedUpdate update;
    return SendUpdate(update);
  }

  bool IsDone() const {
    if (request_.end() != v1::ReadFeedRequest::END_FINISHED) {
      return request_.end() != v1::ReadFeedRequest::END_NEVER;
    }
    return status_.finished() || (status_.has_settled_until() && status_.settled_until() >= until_);
  }

  // Changes whenever something has been sent.
  std::pair<std::int64_t, std::int64_t> place() const { return {last_segment_, last_picture_}; }

 private:
  static constexpr double kForever = std::numeric_limits<double>::infinity();

  absl::Status SendSegment(const Segment& segment) {
    const proto::Scratch<v1::FeedUpdate> update;
    v1::Result& page = *update->mutable_settled();
    HINDSIGHT_RETURN_IF_ERROR(ParsePiece(store_, segment.piece(), page));
    if (segment.from_time() < from_ || segment.until_time() > until_) {
      Result result;
      HINDSIGHT_RETURN_IF_ERROR(proto::Append(page, result));
      KeepTimes(from_, until_, result);
      // They have no times to be chosen by.
      result.false_alarms.clear();
      proto::SplitResult(
          result, [&](v1::Result& whole) { page = whole; },
          std::numeric_limits<std::size_t>::max());
    }
    update->set_segment(last_segment_ = segment.last_number());
    return SendUpdate(*update);
  }

  absl::Status SendPicture(const StreamRecord& stream) {
    Picture picture;
    HINDSIGHT_RETURN_IF_ERROR(ParsePiece(store_, stream.picture(), picture));
    // A reset leaves an empty picture.
    if (picture.pages().empty()) picture.add_pages();
    std::vector<v1::FeedUpdate> pages;
    for (v1::Result& page : *picture.mutable_pages()) {
      pages.emplace_back().mutable_provisional()->Swap(&page);
    }
    if (request_.include_scans()) {
      const proto::Scratch<SmootherRecord> smoother;
      HINDSIGHT_RETURN_IF_ERROR(ParsePiece(store_, stream.smoother(), *smoother));
      Window window;
      HINDSIGHT_RETURN_IF_ERROR(proto::Append(smoother->scans(), /*continues_scan=*/false, window));
      proto::SplitWindow(window, [&](v1::UploadWindowRequest& part) {
        *pages.emplace_back().mutable_scans() = part.window();
        return true;
      });
    }
    int index = 0;
    for (v1::FeedUpdate& page : pages) {
      page.set_page_index(index++);
      page.set_page_count(static_cast<int>(pages.size()));
      HINDSIGHT_RETURN_IF_ERROR(SendUpdate(page));
    }
    return absl::OkStatus();
  }

  absl::Status SendUpdate(v1::FeedUpdate& update) {
    *update.mutable_status() = status_;
    return Send(writer_, update);
  }

  StreamStore& store_;
  const v1::ReadFeedRequest& request_;
  Writer<v1::FeedUpdate>& writer_;
  const double from_;
  const double until_;
  std::int64_t last_segment_;
  std::int64_t last_picture_ = 0;
  std::string last_state_;
  v1::FeedStatus status_;
};

absl::Status CheckReadRequest(const v1::ReadFeedRequest& request) {
  if (!v1::ReadFeedRequest::End_IsValid(request.end())) {
    return absl::InvalidArgumentError("end: unknown value");
  }
  if (request.after_segment() < 0) {
    return absl::InvalidArgumentError("after_segment: must not be negative");
  }
  if (std::isnan(request.from_time()))
    return absl::InvalidArgumentError("from_time: is not a number");
  if (std::isnan(request.to_time())) return absl::InvalidArgumentError("to_time: is not a number");
  if (request.has_from_time() && request.has_to_time() && request.to_time() < request.from_time()) {
    return absl::InvalidArgumentError("to_time: must not be before from_time");
  }
  return absl::OkStatus();
}

absl::Status CheckStreamed(const Call& call, const Key& feed, bool may_come) {
  HINDSIGHT_ASSIGN_OR_RETURN(const std::int64_t windows, call.resources.backend.CountWindows(feed));
  if (windows > 0) {
    return absl::FailedPreconditionError(absl::StrCat(
        "feed: \"", feed.name, "\" is a feed of windows; watch it, or fetch its windows by id"));
  }
  return may_come ? absl::OkStatus() : NoSuchFeed(feed.name);
}

}  // namespace

absl::Status ReadFeed(const Call& call, const v1::ReadFeedRequest& request,
                      Writer<v1::FeedUpdate>& writer) {
  // A piece that is missed this often in a row was not replaced, but lost.
  constexpr int kMaxMisses = 20;
  HINDSIGHT_ASSIGN_OR_RETURN(const Key feed, call.KeyOf(request.feed(), "feed"));
  HINDSIGHT_RETURN_IF_ERROR(CheckReadRequest(request));
  Subscriber subscriber(call, Changes::StreamTopic(feed), writer);
  HINDSIGHT_RETURN_IF_ERROR(subscriber.Admit());
  StreamStore& store = call.resources.backend.streams();
  FeedReader reader(store, request, writer);
  bool woken = false;
  for (int misses = 0; misses < kMaxMisses;) {
    HINDSIGHT_ASSIGN_OR_RETURN(const StreamRecord stream, std::exchange(woken, false)
                                                              ? store.PeekStream(feed)
                                                              : store.GetStream(feed));
    if (stream.damaged()) return absl::DataLossError(stream.status().error());
    if (!stream.status().streamed()) {
      HINDSIGHT_RETURN_IF_ERROR(
          CheckStreamed(call, feed, request.end() > v1::ReadFeedRequest::END_NOW));
    }
    const auto place = reader.place();
    const absl::Status sent = reader.SendNews(stream);
    misses = absl::IsNotFound(sent) && reader.place() == place ? misses + 1 : 0;
    if (absl::IsNotFound(sent)) continue;
    HINDSIGHT_RETURN_IF_ERROR(sent);
    if (reader.IsDone()) return absl::OkStatus();
    HINDSIGHT_RETURN_IF_ERROR(subscriber.WaitForChange());
    woken = true;
  }
  return absl::DataLossError("storage: a piece of the feed is missing");
}

}  // namespace hindsight::server::handlers
