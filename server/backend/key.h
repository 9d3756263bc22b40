#pragma once

#include <compare>
#include <string>

namespace hindsight::server {

// Names a window or a feed. The owner is any text; the name has passed CheckName().
struct Key {
  std::string owner;
  std::string name;

  std::strong_ordering operator<=>(const Key&) const = default;
};

}  // namespace hindsight::server
