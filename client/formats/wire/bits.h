// Big-endian fields in a string of bytes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace hindsight::formats {

// `count` ≤ 32 bits from bit `first`, where bit 0 is the highest of the first byte. Bits beyond the
// end count as zero.
inline std::uint32_t UnsignedAt(std::string_view bytes, std::size_t first, int count) {
  const std::size_t end = first + count;
  std::uint64_t value = 0;
  for (std::size_t i = first / 8; i * 8 < end; ++i) {
    value = value << 8 | (i < bytes.size() ? static_cast<unsigned char>(bytes[i]) : 0);
  }
  return value >> (7 - (end + 7) % 8) & ((std::uint64_t{1} << count) - 1);
}

// The same in two's complement.
inline std::int32_t SignedAt(std::string_view bytes, std::size_t first, int count) {
  const std::int64_t sign = std::int64_t{1} << (count - 1);
  return (UnsignedAt(bytes, first, count) ^ sign) - sign;
}

inline int ByteAt(std::string_view bytes, std::size_t index) {
  return UnsignedAt(bytes, 8 * index, 8);
}

}  // namespace hindsight::formats
