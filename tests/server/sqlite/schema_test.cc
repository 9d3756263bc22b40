#include "server/sqlite/database.h"
#include "server/sqlite/sqlite_backend.h"
#include "tests/server/support/service_fixture.h"

namespace hindsight::testing {
namespace {

// The stored fixture, as a data directory.
class Version1Store final : public Store {
 public:
  Version1Store() {
    std::filesystem::create_directory(data);
    Change(ReadFile(HINDSIGHT_FIXTURES "/schema-1.sql"));
  }

  std::unique_ptr<server::Backend> Open() override {
    return Must(server::SqliteBackend::Open(data));
  }

  void Change(const std::string& sql) const {
    Must(Must(server::Database::Open(data + "/hindsight.db"))->Execute(sql.c_str()));
  }

  const TemporaryDirectory directory;
  const std::string data = directory / "data";
};

class Schema : public ServiceFixture {
 protected:
  Schema() : ServiceFixture({"fixture", [] { return std::make_unique<Version1Store>(); }}) {}
};

// The fixture's feed has one window that has ended, and one that was running when its server died.
TEST_F(Schema, Version1IsReadAndItsUnfinishedWindowGoesOn) {
  options.retention.max_age_seconds = 1e10;
  Start();
  const Tracks ended = Must(client().Fetch("ended"));
  EXPECT_EQ(ended.status.state, WindowState::kSucceeded);
  EXPECT_EQ(ended.result, OneTrack(5));
  EXPECT_EQ(CountDetections(Must(client().FetchDetections("ended"))), 3);
  EXPECT_EQ(Submit("ended", "feed", StraightLine(3)).create_time, ended.status.create_time);

  PuppetRun& resumed = puppet.Run(0);
  EXPECT_EQ(resumed.options.initial_tracks.size(), 1);
  Result elsewhere = OneTrack(6);
  for (TrackPoint& point : elsewhere.tracks[0].points) point.position[1] = 1e6;
  resumed.Finish(elsewhere);
  const Tracks last = Must(client().Wait("interrupted"));
  EXPECT_EQ(last.status.revision, 2);
  EXPECT_EQ(last.result.tracks.at(0).id, 2);
  EXPECT_EQ(Submit("new", "feed").feed_sequence, 3);
}

TEST(SchemaVersion, MigrationChargesWhatIsStored) {
  Version1Store store;
  const auto backend = store.Open();
  const server::Holding holding = server::Total(Must(backend->Measure()).callers);
  EXPECT_EQ(holding.queued_windows, 1);
  EXPECT_GT(holding.open_bytes, server::kWindowOverheadBytes);
  EXPECT_GT(holding.recent_bytes, server::kWindowOverheadBytes);
  for (const char* id : {"ended", "interrupted"}) Must(backend->Delete({"", id}));
  EXPECT_TRUE(Must(backend->Measure()).callers.empty());
}

TEST(SchemaVersion, NewerIsRefusedAndLeftAlone) {
  const Version1Store store;
  store.Change("PRAGMA user_version = 999");
  const std::string before = ReadFile(store.data + "/hindsight.db");
  EXPECT_TRUE(Fails(server::SqliteBackend::Open(store.data).status(),
                    absl::StatusCode::kFailedPrecondition, "newer release"));
  EXPECT_TRUE(ReadFile(store.data + "/hindsight.db") == before);
}

TEST(SqliteFile, OtherContentIsRefused) {
  const TemporaryDirectory directory;
  directory.Write("hindsight.db", std::string(5000, 'x'));
  EXPECT_TRUE(
      Fails(server::SqliteBackend::Open(directory / "").status(), absl::StatusCode::kDataLoss));
}

TEST(SqliteFile, ShrinksAfterWindowsAreDeleted) {
  const TemporaryDirectory directory;
  auto backend = Must(server::SqliteBackend::Open(directory / ""));
  server::Submission submission{.parts = std::vector(90, std::string(1 << 20, 'x'))};
  submission.record.mutable_status()->set_window_id("a");
  Must(backend->Submit(submission, {.max_queued = 1}));
  Must(backend->Delete({"", "a"}));
  Must(backend->Expire({}));
  backend.reset();
  EXPECT_LT(std::filesystem::file_size(directory / "hindsight.db"), 70 << 20);
}

}  // namespace
}  // namespace hindsight::testing
