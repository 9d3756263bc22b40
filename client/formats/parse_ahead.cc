#include "client/formats/parse_ahead.h"

#include <algorithm>
#include <limits>
#include <memory>
#include <string>
#include <utility>

#include "client/formats/error.h"
#include "client/formats/text.h"

namespace hindsight::formats {
namespace {

// Enough to be worth a task, and little enough for its detections to stay in a cache.
constexpr std::size_t kPieceBytes = 16 << 10;
constexpr std::size_t kPiecesAheadEach = 3;

// The reader has its own part to do, so more would only wait for it.
constexpr int kMostReadingThreads = 4;

// The first rows settle most, and a small table does not repay a thread.
constexpr std::int64_t kFirstBytes = 2 * kPieceBytes;

constexpr std::int64_t kNever = std::numeric_limits<std::int64_t>::max();

int CountReadingThreads(const ReadOptions& options) {
  // Live input must not wait for rows to come.
  return options.clock ? 1 : std::clamp(options.threads, 1, kMostReadingThreads);
}

// All that TableReports reads of a row besides its detection.
std::vector<int> ListScanColumns(const Columns& columns) {
  std::vector<int> indices = columns.recording();
  for (const Role role : {Role::kTime, Role::kDate, Role::kFrame, Role::kSensor})
    indices.push_back(columns[role].index);
  for (const Role first : {SensorPlaceRole(columns), Role::kSensorVx}) {
    for (int axis = 0; axis < 3; ++axis) indices.push_back(columns[first + axis].index);
  }
  std::erase_if(indices, [](int index) { return index < 0; });
  return indices;
}

}  // namespace

class ParseAhead::PieceParser {
 public:
  PieceParser(const ParseAhead& whole, std::string_view text)
      : table_(whole.table_, LineReader(std::string(text), whole.cut_)),
        values_(table_, whole.values_),
        parser_(table_, values_, whole.parser_),
        piece_{whole.cut_ + std::ssize(text), table_.settled()} {}

  Piece Parse() && {
    piece_.rows.reserve(1 + std::ranges::count(table_.lines().Buffered(), '\n'));
    is_utf8_ = IsUtf8(table_.lines().Buffered());
    for (const int column : ListScanColumns(table_.columns())) scan_cells_.emplace_back(column, "");
    try {
      while (ParseRow()) continue;
    } catch (const Error&) {
      // The reader will say what is wrong, unless the piece was only cut inside a quoted cell.
    }
    return std::move(piece_);
  }

 private:
  bool ParseRow() {
    ParsedRow& row = piece_.rows.emplace_back();
    try {
      if (!table_.Next()) return false;
      row.measurement = parser_.Read(nullptr, row.detection);
      if (table_.settled() != piece_.settled) return false;
      row.offset = table_.row().offset;
      if (FollowsInScan(row)) row.follows_until = table_.lines().offset();
    } catch (const Unusable&) {
      piece_.rows.pop_back();
    }
    return true;
  }

  bool FollowsInScan(const ParsedRow& parsed) {
    const Row& row = table_.row();
    bool follows = std::exchange(last_line_, parsed.detection ? row.line : -1) == row.line - 1;
    follows &= std::exchange(last_measurement_, parsed.measurement) == parsed.measurement;
    for (auto& [column, last] : scan_cells_) {
      if (row.Cell(column) == last) continue;
      last = row.Cell(column);
      follows = false;
    }
    // The reader must meet text in another encoding, to warn of it.
    return follows && parsed.detection && row.line == table_.lines().number() && is_utf8_;
  }

  Table table_;
  ValueReader values_;
  DetectionParser parser_;
  Piece piece_;
  bool is_utf8_ = true;
  std::int64_t last_line_ = -1;  // Of the last row, if it had a detection.
  Measurement last_measurement_ = Measurement::kPosition;
  std::vector<std::pair<int, std::string>> scan_cells_;  // Each column, and its last text.
};

ParseAhead::ParseAhead(Table& table, const ValueReader& values, const DetectionParser& parser)
    : table_(table),
      values_(values),
      parser_(parser),
      piece_{CountReadingThreads(table.options()) > 1 ? kFirstBytes : kNever},
      pieces_(CountReadingThreads(table.options())) {}

ParseAhead::ParsedRow* ParseAhead::Find() {
  const std::int64_t offset = table_.row().offset;
  while (offset >= piece_.end) {
    const std::size_t lead = kPiecesAheadEach * CountReadingThreads(table_.options());
    while (pieces_.size() < lead && CutPiece()) continue;
    piece_ = pieces_.size() > 0 ? pieces_.Take() : Piece{kNever};
    next_row_ = 0;
  }
  std::vector<ParsedRow>& rows = piece_.rows;
  while (next_row_ < rows.size() && rows[next_row_].offset < offset) ++next_row_;
  return HasCurrentRow() ? &rows[next_row_] : nullptr;
}

std::span<ParseAhead::ParsedRow> ParseAhead::Later() {
  if (!HasCurrentRow()) return {};
  return std::span(piece_.rows).subspan(next_row_ + 1);
}

bool ParseAhead::HasCurrentRow() const {
  return next_row_ < piece_.rows.size() && piece_.rows[next_row_].offset == table_.row().offset &&
         piece_.settled == table_.settled();
}

bool ParseAhead::CutPiece() {
  LineReader& lines = table_.lines();
  cut_ = std::max(cut_, lines.offset());
  const std::string_view text = lines.PeekLines(cut_, kPieceBytes);
  if (text.empty()) return false;
  pieces_.Add(
      [parser = std::make_unique<PieceParser>(*this, text)] { return std::move(*parser).Parse(); });
  cut_ += std::ssize(text);
  return true;
}

}  // namespace hindsight::formats
