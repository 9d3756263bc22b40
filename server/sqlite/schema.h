#pragma once

#include "absl/status/status.h"
#include "server/sqlite/database.h"

namespace hindsight::server {

// Readies the connection that writes, and brings the schema up to date. A database of a newer
// release is refused with FAILED_PRECONDITION, and left as it is.
absl::Status PrepareSchema(Database& database);

}  // namespace hindsight::server
