// The data rows of a CSV, TSV or MOTChallenge file, below whatever titles it has.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <string>

#include "client/formats/columns.h"
#include "client/formats/line_reader.h"
#include "client/formats/row.h"

namespace hindsight::formats {

inline constexpr int kMaxTitleLines = 200;

// Whether the line could be a table's header, or a row of one that has none.
bool StartsTable(const std::string& line, std::int64_t number, const ReadOptions& options);

class Table {
 public:
  // Finds the header and the delimiter, and waits for the first row.
  Table(LineReader lines, Content content, ReadOptions options);

  // Some lines of `whole`, read as it would read them now. Its warnings go nowhere.
  Table(const Table& whole, LineReader piece);

  // Moves to the next data row. False at the end. Throws Unusable if it is plainly no data.
  bool Next();

  // Shows `settles` the current row and then later ones, until it returns true. Loses no row.
  void LookAhead(const std::function<bool(const Row&)>& settles);

  const Row& row() const { return row_; }
  const Columns& columns() const { return *columns_; }
  Columns& columns() { return *columns_; }
  const ReadOptions& options() const { return options_; }
  char delimiter() const { return delimiter_; }
  LineReader& lines() { return lines_; }

  // Whoever learns from a row how to parse the detections of later ones must say so; see
  // ParseAhead. Looking ahead and warning count by themselves.
  void NoteSettled() { ++settled_; }
  std::int64_t settled() const { return settled_; }

  // Of the current row. Empty if the role has no column.
  std::string_view Cell(Role role) const { return row_.Cell(columns()[role].index); }

  // Both name the line, the column and the value. The first gives up the row, and the second the
  // table: it is for faults that would spoil other rows too.
  [[noreturn]] void Refuse(Role role, const std::string& why) const;
  [[noreturn]] void Stop(Role role, const std::string& why) const;

  // Tells the user how the columns are read, once that is settled.
  void WarnOfColumns();

  // Passes on only the first warning of each kind, so that a long file gives few.
  void WarnOnce(const std::string& kind, const std::string& detail = "");

 private:
  void FindHeader(Content content);
  void SkipSubheadings();
  std::string Describe(Role role, const std::string& why) const;
  bool TakeAsData(Content content);
  bool NextLineHasCells(std::size_t count);
  bool ReadRow(Row& row);
  bool IsData(const Row& row);

  LineReader lines_;
  ReadOptions options_;
  std::optional<Columns> columns_;
  char delimiter_ = ',';
  bool is_mot_challenge_ = false;
  Row row_;
  bool row_is_unread_ = false;
  bool has_rows_ = false;
  std::set<std::string> warned_;
  std::int64_t settled_ = 0;
};

}  // namespace hindsight::formats
