// What the conversions share. In the macros, `from` and `to` are the two sides.
#pragma once

#include <optional>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "google/protobuf/generated_enum_reflection.h"
#include "google/protobuf/repeated_field.h"
#include "proto/status_macros.h"

#define HINDSIGHT_WRITE(field) to.set_##field(from.field);
#define HINDSIGHT_WRITE_IF_SET(field) \
  if (from.field) to.set_##field(*from.field);
// Setting an empty string would allocate one.
#define HINDSIGHT_WRITE_TEXT(field) \
  if (!from.field.empty()) to.set_##field(from.field);
#define HINDSIGHT_WRITE_LIST(field) \
  if (!from.field.empty()) to.mutable_##field()->Add(from.field.begin(), from.field.end());

#define HINDSIGHT_READ(field) to.field = from.field();
#define HINDSIGHT_READ_IF_SET(field) \
  if (from.has_##field()) to.field = from.field();
#define HINDSIGHT_READ_LIST(field) \
  to.field.assign(from.field().data(), from.field().data() + from.field().size());

namespace hindsight::proto {

// Each enum of the API lists the core's values in order, after an unspecified zero.
template <typename Wire, typename Core>
Wire WriteEnum(Core value) {
  return static_cast<Wire>(static_cast<int>(value) + 1);
}

// Leaves `to` alone if the value is unspecified.
template <typename Wire, typename Core>
absl::Status ReadEnum(Wire value, const std::string& path, Core& to) {
  if (value == 0) return absl::OkStatus();
  if (google::protobuf::GetEnumDescriptor<Wire>()->FindValueByNumber(value) == nullptr) {
    return absl::InvalidArgumentError(
        absl::StrCat(path, ": unknown value ", static_cast<int>(value)));
  }
  to = static_cast<Core>(value - 1);
  return absl::OkStatus();
}

template <typename Wire, typename Core>
absl::Status ReadEnum(Wire value, const std::string& path, std::optional<Core>& to) {
  return value == 0 ? absl::OkStatus() : ReadEnum(value, path, to.emplace());
}

}  // namespace hindsight::proto
