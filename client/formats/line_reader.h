// Lines of UTF-8 from a file in any encoding, with any line ends.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "client/formats/byte_source.h"
#include "client/formats/read_options.h"

namespace hindsight::formats {

inline constexpr std::size_t kMaxLineBytes = 1 << 20;

class LineReader {
 public:
  LineReader(ByteSource bytes, const ReadOptions& options);

  // The lines that another reader's PeekLines() gave for `offset`.
  LineReader(std::string lines, std::int64_t offset)
      : warn_([](const std::string&) {}),
        buffer_(std::move(lines)),
        dropped_(offset),
        ended_(true) {}

  // False at the end. Never waits for more input than the line itself.
  bool Next(std::string& line);

  // Of the line last read, from 1.
  std::int64_t number() const { return at_.number; }

  // Where the line last read begins in the text, and how far reading has come.
  std::int64_t line_offset() const { return line_offset_; }
  std::int64_t offset() const { return dropped_ + static_cast<std::int64_t>(at_.offset); }

  // The whole lines from `from`, which is not before offset(), to the first line feed after
  // `bytes`. Reads nothing away. Empty if no line feed comes within kMaxLineBytes more. A fault of
  // the input is kept for when Next() comes to it.
  std::string_view PeekLines(std::int64_t from, std::size_t bytes);

  // Passes over the next line, which has been peeked at and ends at `offset`.
  void SkipLine(std::int64_t offset);

  // Rewind() goes back to the mark, and removes it. What lies between is kept in memory.
  void Mark() { mark_ = at_; }
  void Rewind();

  // While tolerant, no line is a fault: its bytes are given as they are, up to the limit on length.
  void set_tolerant(bool tolerant) { tolerant_ = tolerant; }

  // What has arrived beyond the last line. Never waits.
  std::string_view Buffered() const { return std::string_view{buffer_}.substr(at_.offset); }

  // Whether the input is ASTERIX. It then has no lines, and TakeBytes() gives all of it.
  bool is_asterix() const { return is_asterix_; }
  ByteSource TakeBytes() && { return std::move(source_); }

  // Whether the first thing in the input is '{'. Reads nothing away.
  bool StartsWithBrace();

  // All that is left, as one text.
  std::string Rest();

 private:
  struct Position {
    std::size_t offset = 0;
    std::int64_t number = 0;
    bool after_return = false;  // A line feed here belongs to the last line.
  };

  bool Fill();
  void RepairEncoding(std::string& text);

  ByteSource source_;
  std::function<void(const std::string&)> warn_;
  std::string buffer_;
  std::int64_t dropped_ = 0;  // Bytes before the buffer.
  std::int64_t line_offset_ = 0;
  std::exception_ptr fault_;
  Position at_;
  std::optional<Position> mark_;
  bool is_asterix_ = false;
  bool tolerant_ = false;
  bool ended_ = false;
  bool warned_ = false;
};

}  // namespace hindsight::formats
