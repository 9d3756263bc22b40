#include <algorithm>

#include "proto/status_macros.h"
#include "server/backend/lifecycle.h"
#include "server/sqlite/sqlite_backend.h"
#include "server/sqlite/tables.h"

namespace hindsight::server {
namespace {

// Work is done in small transactions, so that submissions never wait long.
constexpr int kWindowsPerBatch = 32;
constexpr int kPagesPerBatch = 256;

// Free pages up to this size stay in the file, because new windows will soon fill them.
constexpr std::int64_t kSlackBytes = 64 << 20;

// Each returns true if there may be more to do.
bool DeleteSomeWindows(Transaction& transaction, std::int64_t cutoff_micros,
                       std::int64_t max_bytes) {
  for (int count = 0; count < kWindowsPerBatch; ++count) {
    const bool too_big = UsedBytes(transaction) > max_bytes;
    const std::int64_t serial = transaction.Number(
        "SELECT serial FROM windows WHERE end_micros < ? ORDER BY end_micros LIMIT 1",
        too_big ? std::numeric_limits<std::int64_t>::max() : cutoff_micros);
    if (serial == 0) return false;
    transaction.Run("DELETE FROM windows WHERE serial = ?", serial);
  }
  return true;
}

bool ShrinkFile(Transaction& transaction) {
  if (ReusableBytes(transaction) <= kSlackBytes) return false;
  bool freed = transaction.Run("PRAGMA incremental_vacuum");
  for (int page = 1; freed && page < kPagesPerBatch; ++page) freed = transaction.Next();
  return freed;
}

void ForgetIdleFeeds(Transaction& transaction, std::int64_t cutoff_micros) {
  transaction.Run(
      "DELETE FROM feed_states AS state WHERE update_micros < ? AND NOT EXISTS ("
      "  SELECT 1 FROM windows WHERE owner = state.owner AND feed = state.name AND feed != '')",
      cutoff_micros);
}

}  // namespace

absl::Status SqliteBackend::Expire(const Retention& retention) {
  const auto cutoff_micros = static_cast<std::int64_t>(
      std::max(0.0, static_cast<double>(Micros(Now())) - 1e6 * retention.max_age_seconds));
  for (bool more = true; more;) {
    HINDSIGHT_RETURN_IF_ERROR(storage_->Write(
        [&](Transaction& transaction) {
          more = DeleteSomeWindows(transaction, cutoff_micros, retention.max_bytes) ||
                 ShrinkFile(transaction);
          if (!more) ForgetIdleFeeds(transaction, cutoff_micros);
        },
        Storage::Survives::kProcessCrash));
  }
  return absl::OkStatus();
}

}  // namespace hindsight::server
