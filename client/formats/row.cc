#include "client/formats/row.h"

#include <algorithm>

#include "client/formats/text.h"

namespace hindsight::formats {

// Most rows have no quote, and nothing to trim.
bool Row::SplitPlainly(char delimiter) {
  cells_.clear();
  const char* start = text.data();
  const char* const end = start + text.size();
  for (const char* at = start; at != end; ++at) {
    if (*at == delimiter) {
      cells_.emplace_back(start, at - start);
      start = at + 1;
    } else if (static_cast<signed char>(*at) <= '"') {
      return false;
    }
  }
  cells_.emplace_back(start, end - start);
  return true;
}

bool Row::Split(char delimiter) {
  if (delimiter != ' ' && SplitPlainly(delimiter)) return true;
  cells_.clear();
  unquoted_.clear();
  // Cells point into it, so it must not move.
  if (unquoted_.capacity() < text.size()) unquoted_.reserve(text.size());

  const std::string_view whole = delimiter == ' ' ? Trim(text) : text;
  const char* at = whole.data();
  const char* const end = at + whole.size();
  const auto ends_cell = [&](char c) { return c == delimiter || (delimiter == ' ' && c == '\t'); };
  while (true) {
    while (at != end && (*at == ' ' || (*at == '\t' && delimiter != '\t'))) ++at;
    const std::size_t start = unquoted_.size();
    const bool quoted = at != end && *at == '"';
    while (quoted) {
      const char* close = std::find(++at, end, '"');
      if (close == end) return false;
      unquoted_.append(at, close);
      at = close + 1;
      if (at == end || *at != '"') break;
      unquoted_ += '"';
    }
    const char* stop = std::find_if(at, end, ends_cell);
    if (quoted) unquoted_.append(at, stop);
    cells_.push_back(
        Trim(quoted ? std::string_view{unquoted_}.substr(start) : std::string_view(at, stop)));
    if (stop == end) return true;
    at = stop + 1;
  }
}

bool Row::IsBlank() const {
  return std::ranges::all_of(cells_, [](std::string_view cell) {
    return std::ranges::all_of(cell, [](char c) { return c == '-' || c == '=' || c == ' '; });
  });
}

}  // namespace hindsight::formats
