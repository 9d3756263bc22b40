// The part of Table that finds where the data starts, and what its columns are.
#include <algorithm>
#include <array>
#include <cmath>

#include "client/formats/error.h"
#include "client/formats/number.h"
#include "client/formats/table.h"
#include "client/formats/text.h"

namespace hindsight::formats {
namespace {

constexpr std::array kDelimiters = {'\t', ';', ',', '|', ' '};
constexpr int kMaxSubheadings = 4;

bool IsAnyNumber(std::string_view cell) { return ParseNumber(cell, '.') || ParseNumber(cell, ','); }

// A frame, an identity, a box and up to four more values. All nine or ten values, or the identity
// −1 of a detection, tell it from a table that has merely lost its header. A faulty value must not
// make the row pass for a title, so one is allowed here, to be refused when it is read.
bool IsMotChallengeRow(const Row& row, Content content) {
  std::vector<std::string_view> cells = row.cells();
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  const std::ptrdiff_t size = std::ssize(cells);
  if (size < 6 || size > 10 || std::ranges::count_if(cells, IsAnyNumber) < size - 1) return false;
  const double identity = ParseNumber(cells[1], '.').value_or(-1);
  if (identity == -1) return true;
  return identity == std::floor(identity) && (content == Content::kTracks || size >= 9);
}

// A row of MOTChallenge has up to four values of −1. With those in brackets it would pass for a
// title. Its frame tells it from a title that numbers the columns (1), (2) and so on.
void RefuseAccountantsRow(const Row& row) {
  const std::vector<std::string_view>& cells = row.cells();
  const auto negative = std::ranges::find_if(cells, IsAccountantsNegative);
  const auto is_value = [](std::string_view cell) {
    return cell.empty() || IsAnyNumber(cell) || IsAccountantsNegative(cell);
  };
  if (cells.size() >= 6 && IsAnyNumber(cells[0]) && negative != cells.end() &&
      std::ranges::all_of(cells, is_value))
    FailAtLine(row.line, Quoted(*negative), " ", kAccountantsNegativeAdvice);
}

// Words where the time and the position should be: longer names, say, or units.
bool IsSubheading(const Row& row, const Columns& columns) {
  int words = 0;
  for (const Role role : {Role::kTime, Role::kX, Role::kY, Role::kLat, Role::kLon, Role::kLatLon,
                          Role::kLonLat, Role::kRange, Role::kAzimuth, Role::kLeft, Role::kTop}) {
    const std::string_view cell = row.Cell(columns[role].index);
    if (std::ranges::any_of(cell, IsDigit)) return false;
    words += IsMissing(cell) ? 0 : 1;
  }
  return words >= 2;
}

}  // namespace

bool StartsTable(const std::string& line, std::int64_t number, const ReadOptions& options) {
  Row row;
  row.text = line;
  return std::ranges::any_of(kDelimiters, [&](char delimiter) {
    if (!row.Split(delimiter) || row.cells().size() < 2) return false;
    // A first line of numbers may be the tail of a message.
    return (number > 1 && std::ranges::all_of(row.cells(), IsAnyNumber)) ||
           Columns(row.cells(), Content::kDetections, options).Problem().empty();
  });
}

void Table::SkipSubheadings() {
  for (int count = 0; !row_is_unread_ && ReadRow(row_); ++count) {
    row_is_unread_ = count == kMaxSubheadings || !IsSubheading(row_, *columns_);
    if (row_is_unread_) break;
    columns_->TakeUnits(row_.cells());
    WarnOnce("rows of names or units below the header are not data",
             absl::StrCat("line ", row_.line));
  }
}

void Table::FindHeader(Content content) {
  std::string problem = "no header, such as time,x,y, was found; --header gives the names";
  int most_recognised = 0;
  int titles = 0;
  while (titles < kMaxTitleLines && lines_.Next(row_.text)) {
    row_.line = lines_.number();
    const std::string folded = Fold(Trim(row_.text));
    if (folded.find_first_not_of(" ,;|\"-=") == std::string::npos) continue;
    // Excel's hint: the delimiter is found without it.
    if (folded.starts_with("sep=") || folded.starts_with("\"sep=")) continue;

    bool found = most_recognised == 0 && TakeAsData(content);
    if (!found) row_.text.erase(0, row_.text.find_first_not_of("#%"));
    for (const char delimiter : kDelimiters) {
      if (found || !row_.Split(delimiter) || row_.cells().size() < 2) continue;
      const Columns& columns = columns_.emplace(row_.cells(), content, options_);
      // The words of a title can look like a header, but the next line will not fit them.
      if (delimiter == ' ' && !NextLineHasCells(row_.cells().size())) continue;
      delimiter_ = delimiter;
      found = columns.Problem().empty();
      if (columns.recognised() > most_recognised || (most_recognised == 0 && titles == 0)) {
        const bool data = std::ranges::any_of(row_.cells(), IsAnyNumber);
        if (!data) problem = absl::StrCat("line ", row_.line, ": ", columns.Problem());
        most_recognised = columns.recognised();
      }
    }
    if (found) {
      if (titles > 0) WarnOnce(absl::StrCat("what is above line ", row_.line, " is skipped"));
      return;
    }
    ++titles;
  }
  Fail(titles == 0 ? "the input is empty: a header, such as time,x,y, is needed" : problem);
}

// Whether the current line is the first row of a file without a header.
bool Table::TakeAsData(Content content) {
  if (row_.text.starts_with('#')) return false;
  Row header;
  header.text = options_.header;
  if (!header.Split(',')) Fail("--header: a quote is opened and never closed");
  for (const char delimiter : kDelimiters) {
    if (!row_.Split(delimiter)) continue;
    std::vector<std::string_view> names = header.cells();
    is_mot_challenge_ = options_.header.empty() && IsMotChallengeRow(row_, content);
    if (is_mot_challenge_) {
      names = {"frame", "id", "left", "top", "width", "height", "score", "", "", ""};
      names.resize(std::min(names.size(), row_.cells().size()));
    } else if (options_.header.empty() || row_.cells().size() != names.size()) {
      if (options_.header.empty()) RefuseAccountantsRow(row_);
      continue;
    }
    const std::string problem = columns_.emplace(names, content, options_).Problem();
    if (!problem.empty()) Fail(is_mot_challenge_ ? "" : "--header: ", problem);
    delimiter_ = delimiter;
    row_is_unread_ = true;
    return true;
  }
  if (options_.header.empty()) return false;
  FailAtLine(row_.line, "does not have the ", header.cells().size(), " cells that --header names");
}

// Whether the next line that is not blank, if any, has this many cells between spaces.
bool Table::NextLineHasCells(std::size_t count) {
  lines_.Mark();
  Row next;
  bool found = false;
  while (!found && lines_.Next(next.text)) found = !next.Split(' ') || !next.IsBlank();
  lines_.Rewind();
  return !found || (next.cells().size() == count && std::ranges::any_of(next.cells(), IsAnyNumber));
}

}  // namespace hindsight::formats
