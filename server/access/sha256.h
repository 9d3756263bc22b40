#pragma once

#include <span>
#include <string>

namespace hindsight::server {

// The 32 bytes of the digest of all pieces in a row.
std::string Sha256(std::span<const std::string> pieces);

}  // namespace hindsight::server
