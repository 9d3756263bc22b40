#pragma once

#include <map>
#include <string>
#include <vector>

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

  std::size_t caller_count() const { return caller_count_; }

  // The names that were made up for tokens without one.
  const std::vector<std::string>& unnamed() const { return unnamed_; }

  bool operator==(const Tokens&) const = default;

 private:
  std::size_t caller_count_ = 0;
  std::vector<std::string> unnamed_;
  std::map<std::string, std::string> callers_;
};

}  // namespace hindsight::server
