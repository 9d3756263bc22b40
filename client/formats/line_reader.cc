#include "client/formats/line_reader.h"

#include <algorithm>
#include <utility>

#include "client/formats/encoding.h"
#include "client/formats/error.h"
#include "client/formats/text.h"
#include "client/formats/wire/asterix_blocks.h"

namespace hindsight::formats {

LineReader::LineReader(ByteSource bytes, const ReadOptions& options) : warn_(options.warn) {
  ByteBuffer input(std::move(bytes));
  is_asterix_ = StartsAsterix(input);
  source_ = std::move(input).Rest();
  if (!is_asterix_) source_ = DecodeText(std::move(source_), options);
}

bool LineReader::Next(std::string& line) {
  const auto available = [&] { return at_.offset < buffer_.size() || Fill(); };
  if (std::exchange(at_.after_return, false) && available() && buffer_[at_.offset] == '\n') {
    ++at_.offset;
  }
  if (!available()) return false;
  ++at_.number;
  line_offset_ = offset();
  line.clear();
  bool ascii = true;
  do {
    const char* start = buffer_.data() + at_.offset;
    const char* limit = buffer_.data() + buffer_.size();
    const char* end = start;
    for (; end != limit; ++end) {
      const auto c = static_cast<signed char>(*end);
      if (c > '\r') continue;
      if (c == '\n' || c == '\r' || (c == '\0' && !tolerant_)) break;
      ascii = ascii && c >= 0;
    }
    line.append(start, end - start);
    at_.offset += end - start;
    if (line.size() > kMaxLineBytes) {
      if (!tolerant_) FailAtLine(at_.number, "longer than ", kMaxLineBytes, " bytes");
      line.resize(kMaxLineBytes);
      // Under a mark, what is dropped from the line would still fill the memory.
      if (mark_) break;
    }
    if (end == limit) continue;
    if (*end == '\0') {
      FailAtLine(at_.number, "a zero byte: the file is binary, is damaged, or needs --encoding");
    }
    at_.after_return = buffer_[at_.offset++] == '\r';
    break;
  } while (Fill());
  if (!tolerant_ && !ascii) RepairEncoding(line);
  return true;
}

std::string_view LineReader::PeekLines(std::int64_t from, std::size_t bytes) {
  const auto ahead = [&] {
    return std::string_view{buffer_}.substr(from - dropped_, bytes + kMaxLineBytes);
  };
  try {
    while (ahead().find('\n', bytes) == std::string_view::npos &&
           ahead().size() < bytes + kMaxLineBytes && Fill())
      continue;
  } catch (const Error&) {
    fault_ = std::current_exception();
  }
  const std::size_t end = ahead().find('\n', bytes);
  return end == std::string_view::npos ? "" : ahead().substr(0, end + 1);
}

void LineReader::SkipLine(std::int64_t offset) {
  const auto place = static_cast<std::size_t>(offset - dropped_);
  at_ = {place, at_.number + 1, buffer_[place - 1] == '\r'};
}

void LineReader::Rewind() { at_ = *std::exchange(mark_, std::nullopt); }

bool LineReader::StartsWithBrace() {
  if (is_asterix_) return false;
  do {
    const std::size_t first = buffer_.find_first_not_of(" \t\r\n", at_.offset);
    if (first != std::string::npos) return buffer_[first] == '{';
  } while (buffer_.size() < kMaxLineBytes && Fill());
  return false;
}

std::string LineReader::Rest() {
  while (Fill()) continue;
  std::string rest = std::exchange(buffer_, "");
  rest.erase(0, std::exchange(at_.offset, 0));
  RepairEncoding(rest);
  return rest;
}

bool LineReader::Fill() {
  if (is_asterix_) Fail("this is ASTERIX or a capture, which can only be read as detections");
  if (ended_) return false;
  if (fault_) std::rethrow_exception(fault_);
  if (!mark_) {
    dropped_ = offset();
    buffer_.erase(0, std::exchange(at_.offset, 0));
  }
  const std::string_view piece = source_();
  buffer_ += piece;
  ended_ = piece.empty();
  return !ended_;
}

// Only names can hold such bytes, so the commonest code page is a safe reading.
void LineReader::RepairEncoding(std::string& text) {
  if (IsUtf8(text)) return;
  text = FromWindows1252(text);
  if (!std::exchange(warned_, true)) {
    warn_("the text is not UTF-8, and is read as Windows-1252; --encoding names another code page");
  }
}

}  // namespace hindsight::formats
