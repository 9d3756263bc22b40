#include "proto/json.h"

#include <limits>
#include <memory>

#include "google/protobuf/io/coded_stream.h"
#include "google/protobuf/io/zero_copy_stream_impl_lite.h"
#include "google/protobuf/util/json_util.h"
#include "google/protobuf/util/type_resolver_util.h"
#include "proto/convert.h"
#include "proto/fields.h"
#include "proto/pages.h"

namespace hindsight::proto {
namespace {

absl::Status ParseJson(std::string_view json, google::protobuf::Message& message) {
  const auto status =
      google::protobuf::util::JsonStringToMessage({json.data(), json.size()}, &message);
  if (status.ok()) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("not a ", message.GetTypeName(), " in JSON: ", status.message().ToString()));
}

// The keys of a map otherwise come in another order in each process.
std::string SerializeInOrder(const google::protobuf::Message& message) {
  std::string bytes;
  {
    google::protobuf::io::StringOutputStream sink(&bytes);
    google::protobuf::io::CodedOutputStream stream(&sink);
    stream.SetSerializationDeterministic(true);
    message.SerializeToCodedStream(&stream);
  }
  return bytes;
}

std::string PrintJson(const google::protobuf::Message& message, bool indented) {
  google::protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  options.add_whitespace = indented;
  const std::unique_ptr<google::protobuf::util::TypeResolver> types(
      google::protobuf::util::NewTypeResolverForDescriptorPool(
          "", google::protobuf::DescriptorPool::generated_pool()));
  std::string json;
  // Printing fails only for types that cannot be resolved, and ours are compiled in.
  google::protobuf::util::BinaryToJsonString(types.get(), absl::StrCat("/", message.GetTypeName()),
                                             SerializeInOrder(message), &json, options);
  return json;
}

}  // namespace

absl::StatusOr<Request> RequestFromJson(std::string_view json) {
  v1::SubmitWindowRequest message;
  HINDSIGHT_RETURN_IF_ERROR(ParseJson(json, message));
  Request request{.window_id = message.window_id(), .feed = message.feed()};
  HINDSIGHT_RETURN_IF_ERROR(Append(message.window(), false, request.window));
  HINDSIGHT_RETURN_IF_ERROR(Read(message.options(), request.options));
  return request;
}

absl::StatusOr<Model> ModelFromJson(std::string_view json) {
  v1::Model message;
  HINDSIGHT_RETURN_IF_ERROR(ParseJson(json, message));
  Model model;
  HINDSIGHT_RETURN_IF_ERROR(Read(message, "model", model));
  return model;
}

std::string ModelToJson(const Model& model) {
  v1::Model message;
  Write(model, message);
  return PrintJson(message, true);
}

absl::StatusOr<Result> ResultFromJson(std::string_view json) {
  v1::Result message;
  HINDSIGHT_RETURN_IF_ERROR(ParseJson(json, message));
  Result result;
  HINDSIGHT_RETURN_IF_ERROR(Append(message, result));
  return result;
}

std::string ResultToJson(const Result& result) {
  std::string json;
  SplitResult(
      result, [&](v1::Result& whole) { json = PrintJson(whole, false); },
      std::numeric_limits<std::size_t>::max());
  return json;
}

}  // namespace hindsight::proto
