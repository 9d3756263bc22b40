#pragma once

#include <map>
#include <string>

#include "absl/status/statusor.h"

namespace hindsight::server {

// Callers' names by the digests of their tokens, so that the time a look-up takes says nothing of
// any token.
class Tokens {
 public:
  // Errors name the line, never its content.
  static absl::StatusOr<Tokens> Read(const std::string& path);

  // Null for an unknown token.
  const std::string* FindCaller(const std::string& token) const;

 private:
  std::map<std::string, std::string> callers_;
};

}  // namespace hindsight::server
