// Copies of a data directory's database. Neither function ever replaces a file.
#pragma once

#include <filesystem>

#include "absl/status/status.h"

namespace hindsight::server {

// Copies the database as it is at one moment, whether or not a server is writing to it.
absl::Status BackUp(const std::filesystem::path& directory, const std::filesystem::path& file);

// Checks a backup, and makes it the database of a directory that has none.
absl::Status Restore(const std::filesystem::path& file, const std::filesystem::path& directory);

}  // namespace hindsight::server
