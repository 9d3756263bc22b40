#include "proto/convert.h"
#include "proto/fields.h"

namespace hindsight::proto {
namespace {

absl::Status ReadScanHeading(const v1::Scan& from, std::size_t index, Scan& to) {
  HINDSIGHT_READ(time)
  HINDSIGHT_READ(time_label)
  HINDSIGHT_READ(sensor)
  HINDSIGHT_READ_LIST(sensor_position)
  HINDSIGHT_READ_LIST(sensor_velocity)
  to.detections.reserve(from.detections_size());
  return ReadEnum(from.measurement(), absl::StrCat("window.scans[", index, "].measurement"),
                  to.measurement);
}

void ReadDetection(const v1::Detection& from, Detection& to) {
  HINDSIGHT_READ_IF_SET(id)
  HINDSIGHT_READ_LIST(values)
  HINDSIGHT_READ_IF_SET(range_rate)
  HINDSIGHT_READ_IF_SET(score)
  HINDSIGHT_READ_LIST(covariance)
  HINDSIGHT_READ_LIST(velocity)
  HINDSIGHT_READ_IF_SET(altitude)
  HINDSIGHT_READ(class_label)
  HINDSIGHT_READ(identity)
  HINDSIGHT_READ_LIST(size)
  HINDSIGHT_READ_LIST(embedding)
}

}  // namespace

void Write(const Detection& from, v1::Detection& to) {
  HINDSIGHT_WRITE_IF_SET(id)
  HINDSIGHT_WRITE_LIST(values)
  HINDSIGHT_WRITE_IF_SET(range_rate)
  HINDSIGHT_WRITE_IF_SET(score)
  HINDSIGHT_WRITE_LIST(covariance)
  HINDSIGHT_WRITE_LIST(velocity)
  HINDSIGHT_WRITE_IF_SET(altitude)
  HINDSIGHT_WRITE_TEXT(class_label)
  HINDSIGHT_WRITE_TEXT(identity)
  HINDSIGHT_WRITE_LIST(size)
  HINDSIGHT_WRITE_LIST(embedding)
}

void WriteHeading(const Scan& from, v1::Scan& to) {
  HINDSIGHT_WRITE(time)
  HINDSIGHT_WRITE(time_label)
  HINDSIGHT_WRITE(sensor)
  to.set_measurement(WriteEnum<v1::Measurement>(from.measurement));
  HINDSIGHT_WRITE_LIST(sensor_position)
  HINDSIGHT_WRITE_LIST(sensor_velocity)
}

absl::Status Append(const v1::Window& part, bool continues_scan, Window& to) {
  if (continues_scan && to.scans.empty()) {
    return absl::InvalidArgumentError("continues_scan: there is no earlier scan to continue");
  }
  HINDSIGHT_RETURN_IF_ERROR(ReadEnum(part.frame(), "window.frame", to.frame));
  for (const v1::Scan& scan : part.scans()) {
    if (!std::exchange(continues_scan, false)) {
      const std::size_t index = to.scans.size();
      HINDSIGHT_RETURN_IF_ERROR(ReadScanHeading(scan, index, to.scans.emplace_back()));
    }
    for (const v1::Detection& detection : scan.detections()) {
      ReadDetection(detection, to.scans.back().detections.emplace_back());
    }
  }
  return absl::OkStatus();
}

}  // namespace hindsight::proto
