// Stored bytes change behind the back end's back, in ways that SQLite cannot see.
#include "server/sqlite/sqlite_backend.h"
#include "tests/server/support/backend_fixture.h"

namespace hindsight::testing {
namespace {

class SqliteDamage : public BackendFixture {
 protected:
  SqliteDamage() { backend = Must(server::SqliteBackend::Open(directory / "")); }

  // The result still parses wherever the bytes were a message.
  void Spoil(const std::string& table, const std::string& column, const std::string& rows = "1") {
    const std::string sql = absl::StrCat("UPDATE ", table, " SET ", column, " = CAST(", column,
                                         " || x'5001' AS BLOB) WHERE ", rows);
    Must(Must(server::Database::Open(directory / "hindsight.db"))->Execute(sql.c_str()));
  }

  TemporaryDirectory directory;
};

TEST_F(SqliteDamage, NoPieceIsServed) {
  for (const char* id : {"a", "b"}) Submit(Submission(id, "feed"));
  server::Update last = WithPages(v1::WINDOW_STATE_SUCCEEDED, {"page"});
  last.feed_state = "tails";
  Must(Take("a")->Commit(last));
  for (const char* table : {"input_parts", "result_pages", "feed_states"}) Spoil(table, "data");
  for (const auto& read : {backend->ReadInputPart(Get("a"), 0),
                           backend->ReadResultPage(Get("a"), 0), Take("b")->ReadFeedState()}) {
    EXPECT_TRUE(Fails(read.status(), absl::StatusCode::kDataLoss, "damaged"));
  }
}

TEST_F(SqliteDamage, RecordFailsItsWindowAloneWhichCanBeDeleted) {
  for (const char* id : {"a", "b"}) Submit(Submission(id, "feed"));
  Spoil("windows", "record", "id = 'a'");
  Take("b");
  EXPECT_EQ(Get("a").status().state(), v1::WINDOW_STATE_FAILED);
  EXPECT_THAT(Get("a").status().error(), ::testing::HasSubstr("damaged"));
  EXPECT_EQ(backend->damage_reports(), 1);
  Must(backend->Delete(KeyOf("a")));
  EXPECT_THAT(List(), ::testing::ElementsAre("b"));
}

}  // namespace
}  // namespace hindsight::testing
