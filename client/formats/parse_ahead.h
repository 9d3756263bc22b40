// Has spare threads parse the detections of rows before the reader comes to them.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "client/formats/detection_parser.h"
#include "client/formats/table.h"
#include "client/formats/value_reader.h"
#include "client/formats/work_ahead.h"

namespace hindsight::formats {

// How a row is read can depend on those above it. So a piece is parsed with what had been settled
// when it was cut, and counts only if nothing has been settled since. The reader itself still reads
// the time and sensor of each scan, and any row that is faulty or needs a warning. Threads
// therefore change no detection and no message.
class ParseAhead {
 public:
  struct ParsedRow {
    std::int64_t offset = -1;  // As in Row. It stays so unless the row was parsed whole.
    Measurement measurement = Measurement::kPosition;
    std::optional<Detection> detection;

    // If it is a further detection of the last row's scan, on the next line: where that line ends.
    std::optional<std::int64_t> follows_until;
  };

  ParseAhead(Table& table, const ValueReader& values, const DetectionParser& parser);

  // The table's current row, or null if that is left to the caller. Valid until the next call.
  ParsedRow* Find();

  // Those after it in its piece, if Find() still gives it.
  std::span<ParsedRow> Later();

 private:
  struct Piece {
    std::int64_t end = 0;
    std::int64_t settled = 0;  // Table::settled() when it was cut.
    std::vector<ParsedRow> rows;
  };
  class PieceParser;

  bool HasCurrentRow() const;

  // Returns false at the end of the input.
  bool CutPiece();

  Table& table_;
  const ValueReader& values_;
  const DetectionParser& parser_;
  Piece piece_;
  std::size_t next_row_ = 0;
  std::int64_t cut_ = 0;  // Where the next piece begins.
  WorkAhead<Piece> pieces_;
};

}  // namespace hindsight::formats
