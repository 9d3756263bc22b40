// A count of the rows or messages that were left out for one reason.
#pragma once

#include <cstdint>
#include <string>

#include "client/formats/read_options.h"

namespace hindsight::formats {

class Skipped {
 public:
  // `noun` is such as "unusable row", and takes an s. `reason` may follow it.
  Skipped(std::string noun, const ReadOptions& options, std::string reason = "");

  // `what` says where and why. In live input the first gets a warning at once.
  void Add(const std::string& what);

  // The same for a fault of the input, which a strict reading refuses.
  void AddFault(const std::string& what);

  // Fails if half or more of that many were skipped.
  void RefuseIfMostOf(std::int64_t total) const;

  // Gives the count and names the first, if there are any.
  void Warn() const;

  std::int64_t count() const { return count_; }

 private:
  std::string noun_;
  std::string reason_;
  ReadOptions options_;
  std::int64_t count_ = 0;
  std::string first_;
};

}  // namespace hindsight::formats
