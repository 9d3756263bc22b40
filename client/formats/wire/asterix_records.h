// Cuts ASTERIX data blocks into records, and records into items.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

namespace hindsight::formats {

// A block starts with its category and its whole length.
inline constexpr std::size_t kAsterixHeaderBytes = 3;
std::size_t AsterixBlockLength(std::string_view header);

// CAT010, CAT021 from edition 2.0, CAT034 and CAT048.
bool IsKnownCategory(int category);

// Points into its block.
struct AsterixRecord {
  // By the number in its name, such as 40 for I048/040. Empty if the record lacks it.
  std::string_view Item(int number) const;

  int category = 0;
  std::string_view bytes;
  std::vector<std::pair<int, std::string_view>> items;
};

// Unset unless the block, of a known category, is exactly filled by records that name their sensor.
std::optional<std::vector<AsterixRecord>> SplitAsterixBlock(std::string_view block);

}  // namespace hindsight::formats
