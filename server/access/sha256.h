#pragma once

#include <span>
#include <string>

namespace hindsight::server {

// The 32 bytes of the digest of all pieces in a row.
std::string Sha256(std::span<const std::string> pieces);

// The first 8 of those bytes, which back ends store beside what they must not serve damaged.
inline std::string Checksum(const std::string& bytes) { return Sha256({&bytes, 1}).substr(0, 8); }

}  // namespace hindsight::server
