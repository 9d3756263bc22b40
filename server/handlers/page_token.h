// A page token is a few numbers, in a form that does not invite callers to take it apart.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace hindsight::server {

std::string MakePageToken(const std::vector<std::int64_t>& numbers);

// Gives exactly `count` numbers, none of them negative.
absl::StatusOr<std::vector<std::int64_t>> ReadPageToken(const std::string& token,
                                                        std::size_t count);

absl::Status BadPageToken();

}  // namespace hindsight::server
