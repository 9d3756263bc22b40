#include "server/backend/encoding.h"

#include <limits>

#include "google/protobuf/io/coded_stream.h"
#include "google/protobuf/io/zero_copy_stream_impl_lite.h"
#include "proto/convert.h"
#include "proto/pages.h"
#include "proto/scratch.h"
#include "proto/status_macros.h"

namespace hindsight::server {
namespace {

// Maps are otherwise written in an order that differs from one process to the next.
std::string SerializeRepeatably(const google::protobuf::MessageLite& message) {
  std::string bytes(message.ByteSizeLong(), '\0');
  google::protobuf::io::ArrayOutputStream array(bytes.data(), bytes.size());
  google::protobuf::io::CodedOutputStream stream(&array);
  stream.SetSerializationDeterministic(true);
  message.SerializeWithCachedSizes(&stream);
  stream.Trim();
  return bytes;
}

}  // namespace

std::vector<std::string> EncodeInput(const Window& window, const Options& options) {
  std::vector<std::string> parts;
  proto::SplitWindow(window, [&](v1::UploadWindowRequest& part) {
    if (parts.empty()) proto::Write(options, *part.mutable_options());
    parts.push_back(SerializeRepeatably(part));
    return true;
  });
  return parts;
}

Revision EncodeResult(const Result& result) {
  Revision revision{.track_count = std::ssize(result.tracks)};
  proto::SplitResult(result,
                     [&](v1::Result& page) { revision.pages.push_back(page.SerializeAsString()); });
  return revision;
}

std::string EncodeFeedState(const FeedState& state) {
  FeedRecord record;
  record.set_next_track_id(state.next_track_id);
  proto::SplitResult(
      {.frame = state.frame, .tracks = state.tracks},
      [&](v1::Result& whole) { *record.mutable_tails() = whole; },
      std::numeric_limits<std::size_t>::max());
  return record.SerializeAsString();
}

absl::Status DecodeInputPart(const std::string& bytes, Input& input) {
  const proto::Scratch<v1::UploadWindowRequest> part;
  HINDSIGHT_RETURN_IF_ERROR(ParseStored(bytes, *part));
  if (part->has_options()) HINDSIGHT_RETURN_IF_ERROR(proto::Read(part->options(), input.options));
  return proto::Append(part->window(), part->continues_scan(), input.window);
}

absl::Status DecodeResultPage(const std::string& bytes, Result& result) {
  const proto::Scratch<v1::Result> page;
  HINDSIGHT_RETURN_IF_ERROR(ParseStored(bytes, *page));
  return proto::Append(*page, result);
}

absl::StatusOr<Input> LoadInput(Backend& backend, const WindowRecord& window) {
  Input input;
  input.window.scans.reserve(window.status().scan_count());
  for (int index = 0; index < window.input_parts(); ++index) {
    HINDSIGHT_ASSIGN_OR_RETURN(const std::string bytes, backend.ReadInputPart(window, index));
    HINDSIGHT_RETURN_IF_ERROR(DecodeInputPart(bytes, input));
  }
  return input;
}

absl::StatusOr<Result> LoadResult(Backend& backend, const WindowRecord& window) {
  Result result;
  for (int index = 0; index < window.result_pages(); ++index) {
    HINDSIGHT_ASSIGN_OR_RETURN(const std::string bytes, backend.ReadResultPage(window, index));
    HINDSIGHT_RETURN_IF_ERROR(DecodeResultPage(bytes, result));
  }
  return result;
}

absl::StatusOr<FeedState> LoadFeedState(Claim& claim) {
  HINDSIGHT_ASSIGN_OR_RETURN(const std::string bytes, claim.ReadFeedState());
  if (bytes.empty()) return FeedState{};
  FeedRecord record;
  HINDSIGHT_RETURN_IF_ERROR(ParseStored(bytes, record));
  Result tails;
  HINDSIGHT_RETURN_IF_ERROR(proto::Append(record.tails(), tails));
  return FeedState{.next_track_id = record.next_track_id(),
                   .frame = tails.frame,
                   .tracks = std::move(tails.tracks)};
}

absl::Status ParseStored(const std::string& bytes, google::protobuf::MessageLite& message) {
  if (message.ParseFromString(bytes)) return absl::OkStatus();
  return absl::DataLossError("storage: a " + message.GetTypeName() + " is damaged");
}

}  // namespace hindsight::server
