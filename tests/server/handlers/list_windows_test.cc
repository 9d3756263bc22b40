#include "tests/server/support/service_fixture.h"

namespace hindsight::testing {
namespace {

using ListWindows = ServiceBehaviour;
HINDSIGHT_FOR_ALL_BACKENDS(ListWindows);

TEST_P(ListWindows, PagesAreNotShiftedByNewWindows) {
  Start();
  for (const char* id : {"a", "b", "c", "d"}) Submit(id);
  v1::ListWindowsRequest request;
  request.set_page_size(2);
  std::string ids;
  do {
    grpc::ClientContext context;
    v1::ListWindowsResponse response;
    ASSERT_TRUE(stub().ListWindows(&context, request, &response).ok());
    for (const v1::WindowStatus& window : response.windows()) ids += window.window_id();
    ids += "|";
    request.set_page_token(response.next_page_token());
    Submit("");
  } while (!request.page_token().empty());
  EXPECT_EQ(ids, "dc|ba|");
}

TEST_P(ListWindows, FiltersAndLimits) {
  Start();
  for (const char* id : {"a", "b", "c"}) Submit(id, "feed");
  Submit("d");
  Must(client().Cancel("b"));
  EXPECT_EQ(Must(client().List({.feed = "feed"})).size(), 3);
  EXPECT_EQ(Must(client().List({.limit = 1})).at(0).window_id, "d");
  const auto cancelled = Must(client().List({.state = WindowState::kCancelled}));
  ASSERT_EQ(cancelled.size(), 1);
  EXPECT_EQ(cancelled[0].window_id, "b");
}

}  // namespace
}  // namespace hindsight::testing
