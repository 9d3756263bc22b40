// Cuts windows and results into messages that any gRPC client can receive. Append(), in convert.h,
// puts them together again.
#pragma once

#include <cstddef>

#include "absl/functional/function_ref.h"
#include "hindsight/result.h"
#include "hindsight/v1/result.pb.h"
#include "hindsight/v1/tracking_service.pb.h"
#include "hindsight/window.h"

namespace hindsight::proto {

// A message is closed once it has reached this size, so it exceeds it by one item at most.
inline constexpr std::size_t kPageBytes = 900'000;

// Room for the tag and the length in front of an item.
inline constexpr std::size_t kItemOverheadBytes = 4;

// Calls `emit` at least once, and until it returns false. Parts have no options or names yet.
void SplitWindow(const Window& window, absl::FunctionRef<bool(v1::UploadWindowRequest& part)> emit,
                 std::size_t page_bytes = kPageBytes);

// Calls `emit` at least once.
void SplitResult(const Result& result, absl::FunctionRef<void(v1::Result& page)> emit,
                 std::size_t page_bytes = kPageBytes);

}  // namespace hindsight::proto
