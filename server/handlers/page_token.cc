#include "server/handlers/page_token.h"

#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"

namespace hindsight::server {

std::string MakePageToken(const std::vector<std::int64_t>& numbers) {
  return absl::WebSafeBase64Escape(absl::StrJoin(numbers, "."));
}

absl::StatusOr<std::vector<std::int64_t>> ReadPageToken(const std::string& token,
                                                        std::size_t count) {
  std::string text;
  if (!absl::WebSafeBase64Unescape(token, &text)) return BadPageToken();
  std::vector<std::int64_t> numbers;
  for (const absl::string_view word : absl::StrSplit(text, absl::MaxSplits('.', count))) {
    if (!absl::SimpleAtoi(word, &numbers.emplace_back()) || numbers.back() < 0)
      return BadPageToken();
  }
  if (numbers.size() != count) return BadPageToken();
  return numbers;
}

absl::Status BadPageToken() {
  return absl::InvalidArgumentError("page_token: not one that this call returned");
}

}  // namespace hindsight::server
