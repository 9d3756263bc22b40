// Small things to do with UTF-8 text.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hindsight::formats {

// Without the spaces of any kind, and stray byte-order marks, at either end.
std::string_view Trim(std::string_view text);

// ASCII in lower case, and plain forms for typographic spaces, dashes, quotes and wide characters.
std::string Fold(std::string_view text);

// With a plain space for each no-break one, so that names that look alike are equal.
std::string WithPlainSpaces(std::string_view text);

// Spreadsheets keep a value as text by writing ="12" or '12.
std::string_view WithoutTextGuard(std::string_view text);

// The parts between separators, empty ones too. There is at least one.
std::vector<std::string_view> SplitAt(std::string_view text, char separator);

// Whether `word` is one of `words`, which are separated by spaces.
bool HasWord(std::string_view words, std::string_view word);

bool IsUtf8(std::string_view text);

// How many bytes at the front are UTF-8.
std::size_t Utf8Length(std::string_view text);

// With '?' for each control character, so that a terminal shows it and does not obey it.
std::string Printable(std::string_view text);

// For messages: printable, shortened if long, and in double quotes.
std::string Quoted(std::string_view text);

// The first few, each quoted, with commas between.
std::string QuotedList(const std::vector<std::string>& texts);

inline bool IsDigit(char c) { return c >= '0' && c <= '9'; }

}  // namespace hindsight::formats
