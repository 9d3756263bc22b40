// One row of delimited text.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace hindsight::formats {

class Row {
 public:
  Row() = default;
  Row(const Row&) = delete;
  Row& operator=(const Row&) = delete;

  // Splits `text` into cells, trimmed and without their quotes. A space as the delimiter stands
  // for any run of spaces and tabs. False if a quote is left open.
  bool Split(char delimiter);

  // Small buffers would share cache lines with what other threads write.
  void ReserveForOwnThread() {
    constexpr std::size_t kBytes = 2048;
    text.reserve(kBytes);
    cells_.reserve(kBytes / sizeof(std::string_view));
  }

  const std::vector<std::string_view>& cells() const { return cells_; }

  // Empty beyond the row's ends.
  [[gnu::always_inline]] std::string_view Cell(int index) const {
    return index >= 0 && index < std::ssize(cells_) ? cells_[index] : std::string_view();
  }

  // Holds nothing but empty cells and rules, such as "-----".
  bool IsBlank() const;

  std::string text;
  std::int64_t line = 0;
  std::int64_t offset = 0;  // Of its first byte in the text.

 private:
  bool SplitPlainly(char delimiter);

  std::string unquoted_;
  std::vector<std::string_view> cells_;
};

}  // namespace hindsight::formats
