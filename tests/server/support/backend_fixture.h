// A back end on its own, with made-up bytes for input and tracks.
#pragma once

#include <limits>

#include "server/backend/lifecycle.h"
#include "tests/server/support/service_fixture.h"

namespace hindsight::testing {

class BackendFixture : public ::testing::Test {
 protected:
  static server::Key KeyOf(const std::string& name) { return {"ann", name}; }

  static server::Submission Submission(const std::string& id, const std::string& feed = "") {
    server::Submission submission{.parts = {"first of " + id, "second of " + id}};
    server::WindowRecord& record = submission.record;
    record.set_owner("ann");
    record.set_fingerprint(id);
    record.set_input_parts(2);
    record.mutable_status()->set_window_id(id);
    record.mutable_status()->set_feed(feed);
    record.mutable_status()->set_state(v1::WINDOW_STATE_QUEUED);
    *record.mutable_status()->mutable_create_time() = server::Now();
    return submission;
  }

  static server::Update WithPages(v1::WindowState state, std::vector<std::string> pages) {
    return {.state = state, .revision = server::Revision{.pages = std::move(pages)}};
  }

  server::WindowRecord Submit(const server::Submission& submission) {
    return Must(backend->Submit(submission, {.max_queued = 100}));
  }

  server::WindowRecord Get(const std::string& id) { return Must(backend->Get(KeyOf(id))); }

  // Waits for the next claim, which must be for this window.
  std::unique_ptr<server::Claim> Take(const std::string& id, bool allow_large = true) {
    std::unique_ptr<server::Claim> claim;
    Await("a claim on " + id,
          [&] { return (claim = Must(backend->Take({allow_large}))) != nullptr; });
    EXPECT_EQ(claim->record().status().window_id(), id);
    return claim;
  }

  std::vector<std::string> List(server::ListQuery query = {}) {
    if (query.owner.empty()) query.owner = "ann";
    if (query.before_serial == 0) query.before_serial = std::numeric_limits<std::int64_t>::max();
    if (query.limit == 0) query.limit = 100;
    std::vector<std::string> ids;
    for (const auto& window : Must(backend->List(query)))
      ids.push_back(window.status().window_id());
    return ids;
  }

  std::unique_ptr<server::Backend> backend;
};

// The same for each back end.
class BackendBehaviour : public ::testing::WithParamInterface<BackendKind>, public BackendFixture {
 protected:
  BackendBehaviour() { Reopen(); }
  ~BackendBehaviour() override { backend.reset(); }

  void Reopen() {
    backend.reset();
    backend = store->Open();
  }

  std::unique_ptr<Store> store = GetParam().create_store();
};

}  // namespace hindsight::testing
