// Every request is refused, or gives a finite result that accounts for each detection once.
#include <cstdlib>
#include <iostream>

#include "tests/fuzz/request_edits.h"
#include "tests/fuzz/request_trial.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  // The server measures whatever bytes arrive, before it parses them.
  hindsight::server::ParsedSize({reinterpret_cast<const char*>(data), size},
                                *hindsight::v1::SubmitWindowRequest::descriptor(), 1 << 20);
  const auto request = hindsight::testing::MakeRequest({data, size});
  const absl::Status fault = hindsight::testing::TryRequest(request).status();
  if (fault.ok()) return 0;
  std::cerr << request.ShortDebugString() << "\n" << fault << "\n";
  std::abort();
}
