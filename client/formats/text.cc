#include "client/formats/text.h"

#include <algorithm>
#include <array>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"

namespace hindsight::formats {
namespace {

constexpr char32_t kInvalid = 0xffffffff;
constexpr std::size_t kMaxQuotedBytes = 60;
constexpr std::size_t kMaxListed = 12;
constexpr std::array<std::string_view, 9> kSpaces = {
    " ", "\t", "\x1a", "\u00a0", "\u2009", "\u200b", "\u202f", "\u3000", "\ufeff"};

struct Character {
  char32_t code;
  std::string_view bytes;
};

// Takes the first character, or one byte if that is not UTF-8.
Character TakeCharacter(std::string_view& text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  std::size_t size = byte(0) < 0x80 ? 1 : byte(0) < 0xe0 ? 2 : byte(0) < 0xf0 ? 3 : 4;
  char32_t code = size == 1 ? byte(0) : byte(0) & (0x7f >> size);
  bool valid = size == 1 || (byte(0) >= 0xc2 && byte(0) <= 0xf4 && size <= text.size());
  for (std::size_t i = 1; valid && i < size; ++i) {
    valid = (byte(i) & 0xc0) == 0x80;
    code = code << 6 | (byte(i) & 0x3f);
  }
  constexpr std::array<char32_t, 5> kLeast = {0, 0, 0x80, 0x800, 0x10000};
  if (!valid || code < kLeast[size] || code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) {
    code = kInvalid;
    size = 1;
  }
  const Character character{code, text.substr(0, size)};
  text.remove_prefix(size);
  return character;
}

bool IsPlainVisible(char c) { return c > ' ' && c < '\x7f'; }

}  // namespace

std::string_view Trim(std::string_view text) {
  while (!text.empty() && !(IsPlainVisible(text.front()) && IsPlainVisible(text.back()))) {
    const std::size_t size = text.size();
    for (const std::string_view space : kSpaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
    if (text.size() == size) break;
  }
  return text;
}

std::string Fold(std::string_view text) {
  std::string folded;
  while (!text.empty()) {
    const auto [code, bytes] = TakeCharacter(text);
    if (std::ranges::count(kSpaces, bytes) != 0) {
      folded += ' ';
    } else if (code < 0x80) {
      folded += absl::ascii_tolower(code);
    } else if (code > 0xff00 && code < 0xff5f) {
      folded += absl::ascii_tolower(code - 0xff00 + ' ');
    } else if (code == U'−' || (code >= U'‐' && code <= U'–')) {
      folded += '-';
    } else if (code == U'’' || code == U'‘') {
      folded += '\'';
    } else {
      folded += bytes;
    }
  }
  return folded;
}

std::string WithPlainSpaces(std::string_view text) {
  if (text.find('\xc2') == std::string_view::npos) return std::string(text);
  return absl::StrReplaceAll({text.data(), text.size()}, {{"\u00a0", " "}});
}

std::string_view WithoutTextGuard(std::string_view text) {
  if (text.size() > 3 && text.starts_with("=\"") && text.ends_with('"')) {
    return text.substr(2, text.size() - 3);
  }
  if (!text.starts_with('\'')) return text;
  text.remove_prefix(1);
  return text.substr(0, text.size() - (text.ends_with('\'') ? 1 : 0));
}

std::vector<std::string_view> SplitAt(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  while (true) {
    const std::size_t end = text.find(separator);
    parts.push_back(text.substr(0, end));
    if (end == std::string_view::npos) return parts;
    text.remove_prefix(end + 1);
  }
}

bool HasWord(std::string_view words, std::string_view word) {
  while (true) {
    const std::size_t end = words.find(' ');
    if (words.substr(0, end) == word) return true;
    if (end == std::string_view::npos) return false;
    words.remove_prefix(end + 1);
  }
}

bool IsUtf8(std::string_view text) {
  char all = 0;
  for (const char c : text) all |= c;
  return (all & 0x80) == 0 || Utf8Length(text) == text.size();
}

std::size_t Utf8Length(std::string_view text) {
  std::size_t length = 0;
  while (!text.empty()) {
    const auto [code, bytes] = TakeCharacter(text);
    if (code == kInvalid) break;
    length += bytes.size();
  }
  return length;
}

std::string Printable(std::string_view text) {
  std::string printable;
  while (!text.empty()) {
    const auto [code, bytes] = TakeCharacter(text);
    printable += code < ' ' || (code >= 0x7f && code < 0xa0) || code == kInvalid ? "?" : bytes;
  }
  return printable;
}

std::string Quoted(std::string_view text) {
  return '"' + Printable(text.substr(0, kMaxQuotedBytes)) +
         (text.size() > kMaxQuotedBytes ? "…\"" : "\"");
}

std::string QuotedList(const std::vector<std::string>& texts) {
  std::string list;
  for (std::size_t i = 0; i < std::min(texts.size(), kMaxListed); ++i) {
    list += (i == 0 ? "" : ", ") + Quoted(texts[i]);
  }
  return texts.size() > kMaxListed ? list + ", …" : list;
}

}  // namespace hindsight::formats
