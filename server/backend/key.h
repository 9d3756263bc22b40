#pragma once

#include <string>

namespace hindsight::server {

// Names a window or a feed. The owner is any text; the name has passed CheckName().
struct Key {
  std::string owner;
  std::string name;

  bool operator<(const Key& other) const {
    return owner != other.owner ? owner < other.owner : name < other.name;
  }
};

}  // namespace hindsight::server
