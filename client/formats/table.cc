#include "client/formats/table.h"

#include <algorithm>
#include <utility>

#include "client/formats/error.h"
#include "client/formats/text.h"

namespace hindsight::formats {
namespace {

// Its word may stand in a column of text, and leave sums that pass for a time and a position.
bool IsTotal(const Row& row) {
  const std::string_view first = row.Cell(0);
  if (first.size() < 5 || first.size() > 12 || IsDigit(first[0])) return false;
  const std::string word = Fold(first.substr(0, first.find(':')));
  return HasWord("total totals subtotal", word) || word == "grand total";
}

}  // namespace

Table::Table(LineReader lines, Content content, ReadOptions options)
    : lines_(std::move(lines)), options_(std::move(options)) {
  FindHeader(content);
  SkipSubheadings();
  has_rows_ = row_is_unread_;
  if (!has_rows_) options_.warn("there is a header, but no rows");
}

Table::Table(const Table& whole, LineReader piece)
    : lines_(std::move(piece)),
      options_(whole.options_),
      columns_(whole.columns_),
      delimiter_(whole.delimiter_),
      has_rows_(true),
      warned_(whole.warned_),
      settled_(whole.settled_) {
  options_.warn = [](const std::string&) {};
  row_.ReserveForOwnThread();
}

void Table::WarnOfColumns() {
  if (is_mot_challenge_) return;
  for (const std::string& note : columns_->Notes()) options_.warn(note);
}

bool Table::Next() {
  if (!std::exchange(row_is_unread_, false) && !ReadRow(row_)) return false;
  const std::size_t width = columns_->names().size();
  const std::vector<std::string_view>& cells = row_.cells();
  if (columns()[Role::kTime].index != 0 && IsTotal(row_))
    throw Unusable(absl::StrCat("line ", row_.line, ": this is a row of totals"));
  if (cells.size() < width) {
    WarnOnce("cells missing at the end of a row count as empty", absl::StrCat("line ", row_.line));
  }
  for (std::size_t extra = width; extra < cells.size(); ++extra) {
    if (cells[extra].empty()) continue;
    throw Unusable(absl::StrCat("line ", row_.line, ": ", cells.size(), " cells, where ", width,
                                " are expected; a value that holds the delimiter, such as a ",
                                "decimal comma, needs quotes"));
  }
  return true;
}

void Table::LookAhead(const std::function<bool(const Row&)>& settles) {
  NoteSettled();
  if (!has_rows_ || settles(row_)) return;
  lines_.Mark();
  Row later;
  for (auto left = options_.look_ahead_rows; left > 0 && ReadRow(later); --left) {
    if (settles(later)) break;
  }
  lines_.Rewind();
}

std::string Table::Describe(Role role, const std::string& why) const {
  const int index = columns()[role].index;
  const std::string_view cell = Cell(role);
  return absl::StrCat("line ", row_.line, ": ",
                      index < 0 ? NameOf(role) : Printable(columns_->names()[index]),
                      cell.empty() ? "" : ": " + Quoted(cell), " ", why);
}

void Table::Refuse(Role role, const std::string& why) const { throw Unusable(Describe(role, why)); }

void Table::Stop(Role role, const std::string& why) const { throw Error(Describe(role, why)); }

void Table::WarnOnce(const std::string& kind, const std::string& detail) {
  if (!warned_.insert(kind).second) return;
  NoteSettled();
  options_.warn(detail.empty() ? kind : absl::StrCat(kind, " (first: ", detail, ")"));
}

bool Table::ReadRow(Row& row) {
  while (lines_.Next(row.text)) {
    row.line = lines_.number();
    row.offset = lines_.line_offset();
    // Only a line with a quote can close one, and splitting again after each would be quadratic.
    for (std::string more; !row.Split(delimiter_);) {
      do {
        if (row.text.size() > kMaxLineBytes || !lines_.Next(more)) {
          FailAtLine(row.line, "a quote is opened and never closed");
        }
        row.text += '\n' + more;
      } while (std::ranges::count(more, '"') % 2 == 0);
      WarnOnce("a quoted cell runs over several lines", absl::StrCat("line ", row.line));
    }
    if (IsData(row)) return true;
  }
  return false;
}

bool Table::IsData(const Row& row) {
  if (row.IsBlank()) return false;
  const std::vector<std::string>& names = columns_->names();
  // A spreadsheet's "#N/A" or a sensor called "#1" starts a row that has a time or all its cells.
  const bool comment = row.text.starts_with('#') &&
                       (row.cells().size() != names.size() ||
                        std::all_of(row.cells().begin() + 1, row.cells().end(),
                                    [](std::string_view cell) { return cell.empty(); }));
  const int time = columns()[Role::kTime].index;
  const bool header = row.Cell(time) == names[time] && std::ranges::equal(row.cells(), names);
  if (comment || header) {
    WarnOnce(comment ? "comments are skipped" : "repeats of the header are skipped",
             absl::StrCat("line ", row.line));
  }
  return !comment && !header;
}

}  // namespace hindsight::formats
