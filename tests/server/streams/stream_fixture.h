// A server with the real smoother, on each back end, and one object to stream into it.
#pragma once

#include <vector>

#include "hindsight/smooth.h"
#include "tests/server/support/service_fixture.h"

namespace hindsight::testing {

class Streaming : public ServiceBehaviour {
 protected:
  Streaming() { options.workers.smooth = Smooth; }

  FeedSender Sender(const std::string& name = "", double lag = 5) const {
    return client().Sender("f", {.options = GivenModel(), .lag = lag, .sender = name});
  }

  FeedStatus Feed() const { return Must(client().InspectFeed("f")); }

  void AwaitSettled(double time) const {
    Await("points to settle", [&] { return Feed().settled_until >= time; });
  }

  // The times of the settled points with detections, which must all be of the one track `id`.
  std::vector<double> SettledTimes(const FeedQuery& query = {}, std::int64_t id = 1) const {
    std::vector<double> times;
    for (const Track& track : Must(client().FetchFeed("f", query)).result.tracks) {
      EXPECT_EQ(track.id, id);
      for (const TrackPoint& point : track.points) {
        if (point.detection) times.push_back(point.time);
      }
    }
    return times;
  }

  static std::vector<double> Times(int first, int last) {
    std::vector<double> times;
    for (int time = first; time <= last; ++time) times.push_back(time);
    return times;
  }

  static constexpr FeedQuery kToTheEnd{.end = FeedQuery::End::kFinished};
};

}  // namespace hindsight::testing
