// The queries that several operations share.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "server/backend/backend.h"
#include "server/sqlite/database.h"

namespace hindsight::server {

// A query for RowRecord(). The table is called `this`.
std::string SelectWindows(std::string_view clauses);

// If the row's record is damaged, gives one that has failed, so that it can be listed and deleted.
WindowRecord RowRecord(Transaction& transaction);

// Reads the columns `data, checksum`, and fails the transaction with DATA_LOSS if they disagree.
std::string RowData(Transaction& transaction);

std::optional<WindowRecord> FindWindow(Transaction& transaction, const Key& key);

// Fails the transaction with NoSuchWindow() if there is none.
WindowRecord RequireWindow(Transaction& transaction, const Key& key);

// Gives the window its serial and its place in its feed. SaveWindow() must follow.
void InsertWindow(Transaction& transaction, WindowRecord& window);

// Call it after any change to the window's pieces, which it charges for.
void SaveWindow(Transaction& transaction, const WindowRecord& window);

// Empty if the feed has none.
std::string FindFeedState(Transaction& transaction, const Key& feed);
void SaveFeedState(Transaction& transaction, const Key& feed, const std::string& state);

// Windows up to this serial that have not ended.
std::int64_t CountOpenWindows(Transaction& transaction, std::int64_t last_serial);

// The database's pages that hold data, and those that wait to be used again.
std::int64_t UsedBytes(Transaction& transaction);
std::int64_t ReusableBytes(Transaction& transaction);

// Every open window counts as queued here.
Holdings StoredHoldings(Transaction& transaction);

}  // namespace hindsight::server
