// The queries that several operations share.
#pragma once

#include <cstdint>
#include <optional>

#include "server/backend/backend.h"
#include "server/sqlite/database.h"

namespace hindsight::server {

// Reads the first column of the current row.
WindowRecord RowRecord(Transaction& transaction);

std::optional<WindowRecord> FindWindow(Transaction& transaction, const Key& key);

// Fails the transaction with NoSuchWindow() if there is none.
WindowRecord RequireWindow(Transaction& transaction, const Key& key);

// Gives the window its serial and its place in its feed.
void InsertWindow(Transaction& transaction, WindowRecord& window);

void SaveWindow(Transaction& transaction, const WindowRecord& window);

// Windows up to this serial that have not ended.
std::int64_t CountOpenWindows(Transaction& transaction, std::int64_t last_serial);

// The database's pages that hold data, and those that wait to be used again.
std::int64_t UsedBytes(Transaction& transaction);
std::int64_t ReusableBytes(Transaction& transaction);

std::int64_t Micros(const google::protobuf::Timestamp& time);

}  // namespace hindsight::server
