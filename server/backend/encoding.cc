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

void WriteTrackEnds(Frame frame, const std::vector<Track>& tracks, v1::Result& message) {
  proto::SplitResult(
      {.frame = frame, .tracks = tracks}, [&](v1::Result& whole) { message = whole; },
      std::numeric_limits<std::size_t>::max());
}

void WriteFeedWindow(Frame frame, const FeedWindow& window, FeedRecord::Ends& message) {
  message.set_first_time(window.span.first);
  message.set_last_time(window.span.last);
  WriteTrackEnds(frame, window.heads, *message.mutable_heads());
  WriteTrackEnds(frame, window.tails, *message.mutable_tails());
}

absl::StatusOr<FeedWindow> ReadFeedWindow(const FeedRecord::Ends& message) {
  Result heads;
  Result tails;
  HINDSIGHT_RETURN_IF_ERROR(proto::Append(message.heads(), heads));
  HINDSIGHT_RETURN_IF_ERROR(proto::Append(message.tails(), tails));
  return FeedWindow{{message.first_time(), message.last_time()},
                    std::move(heads.tracks),
                    std::move(tails.tracks)};
}

}  // namespace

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
  WriteTrackEnds(state.frame, state.tracks, *record.mutable_tails());
  if (state.span)
    WriteFeedWindow(state.frame, {*state.span, state.heads, {}}, *record.mutable_latest());
  for (const FeedWindow& window : state.earlier)
    WriteFeedWindow(state.frame, window, *record.add_earlier());
  if (state.model) proto::Write(*state.model, *record.mutable_model());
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

absl::StatusOr<FeedState> DecodeFeedState(const std::string& bytes) {
  if (bytes.empty()) return FeedState{};
  FeedRecord record;
  HINDSIGHT_RETURN_IF_ERROR(ParseStored(bytes, record));
  Result tails;
  HINDSIGHT_RETURN_IF_ERROR(proto::Append(record.tails(), tails));
  FeedState state{.next_track_id = record.next_track_id(),
                  .frame = tails.frame,
                  .tracks = std::move(tails.tracks)};
  if (record.has_latest()) {
    HINDSIGHT_ASSIGN_OR_RETURN(FeedWindow latest, ReadFeedWindow(record.latest()));
    state.span = latest.span;
    state.heads = std::move(latest.heads);
  }
  for (const FeedRecord::Ends& ends : record.earlier()) {
    HINDSIGHT_ASSIGN_OR_RETURN(state.earlier.emplace_back(), ReadFeedWindow(ends));
  }
  if (record.has_model()) {
    HINDSIGHT_RETURN_IF_ERROR(proto::Read(record.model(), "model", state.model.emplace()));
  }
  return state;
}

absl::Status ParseStored(const std::string& bytes, google::protobuf::MessageLite& message) {
  if (message.ParseFromString(bytes)) return absl::OkStatus();
  return absl::DataLossError("storage: a " + message.GetTypeName() + " is damaged");
}

}  // namespace hindsight::server
