// Turns any bytes into a request: a valid one of some kind, with a few fields then changed. Random
// messages would nearly all be refused before they reached the smoother.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <limits>
#include <span>

#include "hindsight/v1/tracking_service.pb.h"

namespace hindsight::testing {

// Gives zeros once the bytes run out.
class Choices {
 public:
  explicit Choices(std::span<const std::uint8_t> bytes) : bytes_(bytes) {}

  bool empty() const { return bytes_.empty(); }

  int Below(int count) {
    if (bytes_.empty()) return 0;
    const int byte = bytes_.front();
    bytes_ = bytes_.subspan(1);
    return byte % count;
  }

  double Number() {
    using Limits = std::numeric_limits<double>;
    constexpr std::array kEdges = {0.0,
                                   1.0,
                                   0.5,
                                   1 - 1e-16,
                                   90.0,
                                   180.0,
                                   360.0,
                                   1e6,
                                   1e9,
                                   1e12,
                                   1e15,
                                   1e30,
                                   1e100,
                                   1e154,
                                   1e308,
                                   1e-6,
                                   1e-9,
                                   1e-12,
                                   1e-30,
                                   1e-100,
                                   1e-160,
                                   1e-308,
                                   Limits::denorm_min(),
                                   Limits::infinity(),
                                   Limits::quiet_NaN()};
    const int kind = Below(8);
    if (kind < 5) return (kind == 0 ? -1 : 1) * kEdges[Below(kEdges.size())];
    if (kind < 7) return Below(256) / 32.0;
    std::uint64_t bits = 0;
    for (int byte = 0; byte < 8; ++byte) bits = bits << 8 | Below(256);
    return std::bit_cast<double>(bits);
  }

 private:
  std::span<const std::uint8_t> bytes_;
};

// Walks down to one field, and sets it, adds to it or clears it.
inline void EditOneField(google::protobuf::Message& message, Choices& choices) {
  using Field = google::protobuf::FieldDescriptor;
  using Access = google::protobuf::Reflection;
  const Access& access = *message.GetReflection();
  const Field* field =
      message.GetDescriptor()->field(choices.Below(message.GetDescriptor()->field_count()));
  if (choices.Below(16) == 15) return access.ClearField(&message, field);
  const int size = field->is_repeated() ? access.FieldSize(message, field) : 0;
  const int index = choices.Below(size + 1);
  const auto put = [&](auto set, auto set_one, auto add, auto value) {
    if (!field->is_repeated()) return (access.*set)(&message, field, value);
    return index < size ? (access.*set_one)(&message, field, index, value)
                        : (access.*add)(&message, field, value);
  };
  const auto integer = [&](auto largest) -> decltype(largest) {
    return choices.Below(4) == 0 ? largest : choices.Below(32) - 1;
  };
  switch (field->cpp_type()) {
    case Field::CPPTYPE_MESSAGE:
      return EditOneField(!field->is_repeated() ? *access.MutableMessage(&message, field)
                          : index < size ? *access.MutableRepeatedMessage(&message, field, index)
                                         : *access.AddMessage(&message, field),
                          choices);
    case Field::CPPTYPE_DOUBLE:
      return put(&Access::SetDouble, &Access::SetRepeatedDouble, &Access::AddDouble,
                 choices.Number());
    case Field::CPPTYPE_INT32:
      return access.SetInt32(&message, field, integer(std::numeric_limits<std::int32_t>::max()));
    case Field::CPPTYPE_INT64:
      return put(&Access::SetInt64, &Access::SetRepeatedInt64, &Access::AddInt64,
                 integer(std::numeric_limits<std::int64_t>::max()));
    case Field::CPPTYPE_UINT64:
      return access.SetUInt64(&message, field, choices.Below(256));
    case Field::CPPTYPE_BOOL:
      return access.SetBool(&message, field, choices.Below(2) == 1);
    case Field::CPPTYPE_ENUM:
      return access.SetEnumValue(&message, field,
                                 choices.Below(field->enum_type()->value_count() + 1));
    default:
      return access.SetString(&message, field, std::string(choices.Below(3), 'a'));
  }
}

// Two objects that cross, and a third detection that jumps about.
inline void MakeWindow(Choices& choices, v1::Window& window) {
  window.set_frame(static_cast<v1::Frame>(1 + choices.Below(3)));
  const bool image = window.frame() == v1::FRAME_IMAGE;
  const bool polar = !image && choices.Below(3) == 2;
  const int size = image ? 4 : 2 + choices.Below(2);
  const bool own_covariance = choices.Below(4) == 3;
  const double scale = choices.Below(4) == 3 ? choices.Number() : 1;
  const double step = choices.Below(4) == 3 ? choices.Number() : 1;
  const double unit = window.frame() == v1::FRAME_GEODETIC && !polar ? 1e-5 : 1;
  for (int time = 0; time < 8; ++time) {
    v1::Scan& scan = *window.add_scans();
    scan.set_time(time * step);
    if (polar) scan.set_measurement(v1::MEASUREMENT_POLAR);
    if (polar) scan.mutable_sensor_position()->Resize(2, 1);
    for (const double second : {0.5 * time, 4 - 0.5 * time, time * 37.0 / (1 + time % 3)}) {
      v1::Detection& detection = *scan.add_detections();
      const std::array<double, 4> values = {unit * (10 + time), unit * second, 5, 5};
      for (int axis = 0; axis < size; ++axis) detection.add_values(scale * values[axis]);
      for (int cell = 0; own_covariance && cell < size * size; ++cell) {
        detection.add_covariance(cell % (size + 1) == 0 ? 0.04 : 0);
      }
    }
  }
}

inline void MakeModel(Choices& choices, v1::Model& model) {
  v1::MotionModel& motion = *model.mutable_motion();
  motion.set_kind(static_cast<v1::Motion>(choices.Below(6)));
  if (motion.kind() == v1::MOTION_CUSTOM) {
    v1::CustomModel& custom = *motion.mutable_custom();
    for (auto* matrix : {custom.mutable_transition(), custom.mutable_process_noise(),
                         custom.mutable_observation(), custom.mutable_observation_noise()}) {
      for (const double cell : {1, 0, 0, 1}) matrix->Add(cell);
    }
  }
  if (choices.Below(2) == 0) return;
  motion.set_acceleration(0.1);
  motion.set_speed(1);
  model.mutable_all_sensors()->set_noise(0.2);
  model.mutable_all_sensors()->set_miss_credibility(0.1);
  model.mutable_all_sensors()->set_false_alarm_credibility(0.01);
  model.set_death_credibility(0.01);
  model.set_birth_credibility(1e-4);
}

inline v1::SubmitWindowRequest MakeRequest(std::span<const std::uint8_t> bytes) {
  Choices choices(bytes);
  v1::SubmitWindowRequest request;
  v1::Window& window = *request.mutable_window();
  v1::Options& options = *request.mutable_options();
  options.set_search(static_cast<v1::Search>(choices.Below(4)));
  options.set_max_iterations(200);
  MakeWindow(choices, window);
  MakeModel(choices, *options.mutable_model());
  while (!choices.empty()) {
    const int scan = choices.Below(window.scans_size());
    v1::Scan& chosen = *window.mutable_scans(scan);
    const std::array<google::protobuf::Message*, 6> starts = {
        &options,
        options.mutable_model(),
        options.mutable_model()->mutable_motion(),
        options.mutable_model()->mutable_all_sensors(),
        &chosen,
        chosen.detections().empty() ? chosen.add_detections() : chosen.mutable_detections(0)};
    EditOneField(*starts[choices.Below(starts.size())], choices);
  }
  return request;
}

}  // namespace hindsight::testing
