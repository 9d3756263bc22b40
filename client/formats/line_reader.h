// Lines of UTF-8 from a file in any encoding, with any line ends.
#pragma once

#include <cstddef>
#include <cstdint>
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

  // False at the end. Never waits for more input than the line itself.
  bool Next(std::string& line);

  // Of the line last read, from 1.
  std::int64_t number() const { return at_.number; }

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
  Position at_;
  std::optional<Position> mark_;
  bool is_asterix_ = false;
  bool tolerant_ = false;
  bool ended_ = false;
  bool warned_ = false;
};

}  // namespace hindsight::formats
