// Between the core's types and the bytes that back ends store.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "hindsight/feed.h"
#include "hindsight/options.h"
#include "hindsight/result.h"
#include "hindsight/window.h"
#include "server/backend/backend.h"

namespace hindsight::server {

struct Input {
  Window window;
  Options options;
};

// Equal messages give equal bytes.
std::string SerializeRepeatably(const google::protobuf::MessageLite& message);

// Equal input gives equal parts, however it was sent.
std::vector<std::string> EncodeInput(const Window& window, const Options& options);
Revision EncodeResult(const Result& result);
std::string EncodeFeedState(const FeedState& state);

// Each adds the next piece.
absl::Status DecodeInputPart(const std::string& bytes, Input& input);
absl::Status DecodeResultPage(const std::string& bytes, Result& result);

absl::StatusOr<Input> LoadInput(Backend& backend, const WindowRecord& window);
absl::StatusOr<Result> LoadResult(Backend& backend, const WindowRecord& window);

// No bytes give a new feed's state.
absl::StatusOr<FeedState> DecodeFeedState(const std::string& bytes);

// DATA_LOSS if the bytes are not such a message.
absl::Status ParseStored(const std::string& bytes, google::protobuf::MessageLite& message);

}  // namespace hindsight::server
