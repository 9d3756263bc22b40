#include "client/formats/wire/asterix_records.h"

#include <algorithm>
#include <map>

#include "client/formats/wire/bits.h"

namespace hindsight::formats {
namespace {

// How the length of an item, or of a part of a compound one, is found.
struct ItemFormat {
  enum Kind { kSpare, kFixed, kExtended, kRepeated, kExplicit, kCompound };

  Kind kind = kSpare;
  std::size_t size = 0;  // Of the item, or of each repetition.
  std::vector<ItemFormat> parts;
};

// A category's items, in the order of the field specification.
using Profile = std::vector<std::pair<int, ItemFormat>>;

std::map<int, Profile> MakeProfiles() {
  const auto fixed = [](std::size_t size) { return ItemFormat{ItemFormat::kFixed, size}; };
  const auto repeated = [](std::size_t size) { return ItemFormat{ItemFormat::kRepeated, size}; };
  const auto compound = [](std::vector<ItemFormat> parts) {
    return ItemFormat{ItemFormat::kCompound, 0, std::move(parts)};
  };
  const ItemFormat none;
  const ItemFormat extended{ItemFormat::kExtended};
  const ItemFormat byte = fixed(1);
  const ItemFormat word = fixed(2);
  const std::pair<int, ItemFormat> spare;
  const std::pair<int, ItemFormat> expansion = {-1, {ItemFormat::kExplicit}};  // RE and SP.
  // A line for each byte of the field specification, or two where it is long.
  // clang-format off
  return {
      {10, {{10, word}, {0, byte}, {20, extended}, {140, fixed(3)}, {41, fixed(8)}, {40, fixed(4)},
              {42, fixed(4)},
            {200, fixed(4)}, {202, fixed(4)}, {161, word}, {170, extended}, {60, word},
              {220, fixed(3)}, {245, fixed(7)},
            {250, repeated(8)}, {300, byte}, {90, word}, {91, word}, {270, extended}, {550, byte},
              {310, byte},
            {500, fixed(4)}, {280, repeated(2)}, {131, byte}, {210, word}, spare, expansion,
              expansion}},
      {21, {{10, word}, {40, extended}, {161, word}, {15, byte}, {71, fixed(3)}, {130, fixed(6)},
              {131, fixed(8)},
            {72, fixed(3)}, {150, word}, {151, word}, {80, fixed(3)}, {73, fixed(3)},
              {74, fixed(4)}, {75, fixed(3)},
            {76, fixed(4)}, {140, word}, {90, extended}, {210, byte}, {70, word}, {230, word},
              {145, word},
            {152, word}, {200, byte}, {155, word}, {157, word}, {160, fixed(4)}, {165, word},
              {77, fixed(3)},
            {170, fixed(6)}, {20, byte}, {220, compound({word, word, word, byte})}, {146, word},
              {148, word}, {110, compound({extended, repeated(15)})}, {16, byte},
            {8, byte}, {271, extended}, {132, byte}, {250, repeated(8)}, {260, fixed(7)},
              {400, byte}, {295, compound(std::vector(23, byte))},
            spare, spare, spare, spare, spare, expansion, expansion}},
      {34, {{10, word}, {0, byte}, {30, fixed(3)}, {20, byte}, {41, word},
              {50, compound({byte, none, none, byte, byte, word})},
              {60, compound({byte, none, none, byte, byte, byte})},
            {70, repeated(2)}, {100, fixed(8)}, {110, byte}, {120, fixed(8)}, {90, word}, expansion,
              expansion}},
      {48, {{10, word}, {140, fixed(3)}, {20, extended}, {40, fixed(4)}, {70, word}, {90, word},
              {130, compound(std::vector(7, byte))},
            {220, fixed(3)}, {240, fixed(6)}, {250, repeated(8)}, {161, word}, {42, fixed(4)},
              {200, fixed(4)}, {170, extended},
            {210, fixed(4)}, {30, extended}, {80, word}, {100, fixed(4)}, {110, word},
              {120, compound({word, repeated(6)})}, {230, word},
            {260, fixed(7)}, {55, byte}, {50, word}, {65, byte}, {60, word}, expansion, expansion}},
  };
  // clang-format on
}

const Profile* ProfileOf(int category) {
  static const std::map<int, Profile> profiles = MakeProfiles();
  const auto found = profiles.find(category);
  return found == profiles.end() ? nullptr : &found->second;
}

// The lowest bit of each byte says whether another follows.
std::size_t ExtendedLength(std::string_view bytes) {
  std::size_t length = 1;
  while (ByteAt(bytes, length - 1) % 2 != 0) ++length;
  return length;
}

// Reads the field specification at the front of `bytes`, and then asks `length_of` for the length
// of each field that it lists, given the field's place and the bytes from its start. Returns the
// whole length. Lengths of 0 stand for a fault.
template <typename LengthOf>
std::size_t WalkFields(std::string_view bytes, std::size_t count, LengthOf length_of) {
  const std::size_t specification = ExtendedLength(bytes);
  std::size_t end = specification;
  for (std::size_t place = 0; place < 7 * specification && end <= bytes.size(); ++place) {
    if (UnsignedAt(bytes, place + place / 7, 1) == 0) continue;
    const std::size_t length = place < count ? length_of(place, bytes.substr(end)) : 0;
    if (length == 0) return 0;
    end += length;
  }
  return end <= bytes.size() ? end : 0;
}

std::size_t ItemLength(const ItemFormat& format, std::string_view bytes) {
  switch (format.kind) {
    case ItemFormat::kFixed:
      return format.size;
    case ItemFormat::kExtended:
      return ExtendedLength(bytes);
    case ItemFormat::kRepeated:
      return 1 + format.size * ByteAt(bytes, 0);
    case ItemFormat::kExplicit:
      return ByteAt(bytes, 0);
    case ItemFormat::kCompound:
      return WalkFields(bytes, format.parts.size(), [&](std::size_t place, std::string_view rest) {
        return ItemLength(format.parts[place], rest);
      });
    case ItemFormat::kSpare:
      break;
  }
  return 0;
}

}  // namespace

std::size_t AsterixBlockLength(std::string_view header) { return UnsignedAt(header, 8, 16); }

bool IsKnownCategory(int category) { return ProfileOf(category) != nullptr; }

std::string_view AsterixRecord::Item(int number) const {
  const auto found = std::ranges::find(items, number, &std::pair<int, std::string_view>::first);
  return found == items.end() ? std::string_view() : found->second;
}

std::optional<std::vector<AsterixRecord>> SplitAsterixBlock(std::string_view block) {
  const int category = ByteAt(block, 0);
  const Profile* profile = ProfileOf(category);
  if (profile == nullptr || block.size() <= kAsterixHeaderBytes ||
      block.size() != AsterixBlockLength(block)) {
    return {};
  }
  std::vector<AsterixRecord> records;
  for (block.remove_prefix(kAsterixHeaderBytes); !block.empty();) {
    AsterixRecord record{.category = category};
    const std::size_t length =
        WalkFields(block, profile->size(), [&](std::size_t place, std::string_view rest) {
          const auto& [number, format] = (*profile)[place];
          const std::size_t size = ItemLength(format, rest);
          record.items.emplace_back(number, rest.substr(0, size));
          return size;
        });
    if (length == 0) return {};
    // Some sensors are named only in the first record of a block.
    if (record.Item(10).empty()) {
      if (records.empty()) return {};
      record.items.emplace_back(10, records.back().Item(10));
    }
    record.bytes = block.substr(0, length);
    block.remove_prefix(length);
    records.push_back(std::move(record));
  }
  return records;
}

}  // namespace hindsight::formats
