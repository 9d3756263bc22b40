#include "client/library/window_status.h"

#include "proto/convert.h"
#include "proto/fields.h"

namespace hindsight {
namespace {

std::chrono::system_clock::time_point ReadTime(const google::protobuf::Timestamp& time) {
  return std::chrono::system_clock::time_point(std::chrono::seconds(time.seconds()) +
                                               std::chrono::microseconds(time.nanos() / 1000));
}

}  // namespace

WindowStatus ReadStatus(const v1::WindowStatus& from) {
  WindowStatus to;
  HINDSIGHT_READ(window_id)
  // A state of a newer server reads as queued: the window has not ended as far as we know.
  proto::ReadEnum(from.state(), "state", to.state).IgnoreError();
  HINDSIGHT_READ(queue_position)
  to.progress = proto::Read(from.progress());
  HINDSIGHT_READ(revision)
  HINDSIGHT_READ(track_count)
  HINDSIGHT_READ(scan_count)
  HINDSIGHT_READ(detection_count)
  HINDSIGHT_READ(feed)
  HINDSIGHT_READ(feed_sequence)
  to.create_time = ReadTime(from.create_time());
  if (from.has_start_time()) to.start_time = ReadTime(from.start_time());
  if (from.has_end_time()) to.end_time = ReadTime(from.end_time());
  HINDSIGHT_READ(cancel_requested)
  HINDSIGHT_READ(error)
  return to;
}

}  // namespace hindsight
