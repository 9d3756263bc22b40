#include <algorithm>
#include <optional>

#include "proto/status_macros.h"
#include "server/backend/lifecycle.h"
#include "server/sqlite/sqlite_backend.h"
#include "server/sqlite/tables.h"

namespace hindsight::server {
namespace {

// Work is done in small transactions, so that submissions never wait long. On a disk that is short
// of room, each must also fit into the ballast.
struct Batch {
  int windows;
  int pages;
  std::int64_t slack_bytes;  // Free pages that stay in the file, for new windows to fill.
};
constexpr Batch kUsualBatch = {.windows = 32, .pages = 256, .slack_bytes = 64 << 20};
constexpr Batch kTightBatch = {.windows = 1, .pages = 16, .slack_bytes = 0};

// Each returns true if there may be more to do.
bool MarkOldWindows(Transaction& transaction, const Batch& batch, std::int64_t cutoff_micros) {
  return transaction.Run(
      "UPDATE windows SET old = 1 WHERE serial IN (SELECT serial FROM windows "
      "INDEXED BY recent_windows WHERE end_micros IS NOT NULL AND NOT old AND end_micros <= ? "
      "LIMIT ?) RETURNING 1",
      cutoff_micros, batch.windows);
}

bool DeleteExpiredWindows(Transaction& transaction, const Batch& batch,
                          std::int64_t cutoff_micros) {
  return transaction.Run(
      "DELETE FROM windows WHERE serial IN (SELECT serial FROM windows "
      "INDEXED BY windows_by_end WHERE end_micros < ? LIMIT ?) RETURNING 1",
      cutoff_micros, batch.windows);
}

std::optional<Key> EvictOneWindow(Transaction& transaction, std::int64_t cutoff_micros) {
  for (const std::string& owner : EvictionOrder(StoredHoldings(transaction))) {
    if (transaction.Run(
            "DELETE FROM windows WHERE serial = (SELECT serial FROM windows INDEXED BY old_windows "
            "WHERE old AND owner = ? AND end_micros <= ? ORDER BY end_micros LIMIT 1) RETURNING id",
            owner, cutoff_micros)) {
      return Key{owner, std::string(transaction.Bytes(0))};
    }
  }
  return std::nullopt;
}

bool ShrinkFile(Transaction& transaction, const Batch& batch) {
  if (ReusableBytes(transaction) <= batch.slack_bytes) return false;
  if (!transaction.Run("PRAGMA incremental_vacuum")) return false;
  for (int page = 1; page < batch.pages && transaction.Next();) ++page;
  return true;
}

void ForgetIdleFeeds(Transaction& transaction, std::int64_t cutoff_micros) {
  transaction.Run(
      "DELETE FROM feed_states AS state WHERE update_micros < ? AND NOT EXISTS ("
      "  SELECT 1 FROM windows WHERE owner = state.owner AND feed = state.name AND feed != '')",
      cutoff_micros);
}

}  // namespace

absl::Status SqliteBackend::Expire(const Retention& retention) {
  const std::int64_t expired_micros = MicrosAgo(retention.max_age_seconds);
  const std::int64_t old_micros = MicrosAgo(retention.min_age_seconds);
  const bool tight = storage_->IsTight();
  const Batch& batch = tight ? kTightBatch : kUsualBatch;
  for (bool more = true; more;) {
    std::optional<Key> evicted;
    const auto step = [&](Transaction& transaction) {
      if (DeleteExpiredWindows(transaction, batch, expired_micros) ||
          MarkOldWindows(transaction, batch, old_micros)) {
        return;
      }
      const bool too_big = UsedBytes(transaction) > retention.max_bytes;
      evicted = too_big ? EvictOneWindow(transaction, old_micros) : std::nullopt;
      if (evicted) return;
      more = ShrinkFile(transaction, batch);
      if (!more) {
        ForgetIdleFeeds(transaction, std::max(expired_micros, too_big ? old_micros : 0));
      }
    };
    HINDSIGHT_RETURN_IF_ERROR(storage_->Free(step, Storage::Survives::kProcessCrash));
    if (evicted) LogEviction(evicted->owner, evicted->name);
  }
  if (tight) storage_->Compact();
  return absl::OkStatus();
}

}  // namespace hindsight::server
