// The API's messages as protobuf JSON, for code that should not see protobuf. Fields are written
// under their names in the .proto files; either spelling is read, and unknown fields are errors.
#pragma once

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "hindsight/options.h"
#include "hindsight/result.h"
#include "hindsight/window.h"

namespace hindsight::proto {

// A SubmitWindowRequest.
struct Request {
  Window window;
  Options options;
  std::string window_id;
  std::string feed;
};

absl::StatusOr<Request> RequestFromJson(std::string_view json);

absl::StatusOr<Model> ModelFromJson(std::string_view json);

// Indented, for people to edit.
std::string ModelToJson(const Model& model);

absl::StatusOr<Result> ResultFromJson(std::string_view json);

// On one line.
std::string ResultToJson(const Result& result);

}  // namespace hindsight::proto
