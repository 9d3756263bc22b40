#include "client/formats/encoding.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <utility>

#include "client/formats/error.h"
#include "client/formats/text.h"

namespace hindsight::formats {
namespace {

using std::string_view_literals::operator""sv;

struct Signature {
  std::string_view start;
  const char* meaning;
};

constexpr std::array<Signature, 5> kByteOrderMarks = {{{"\xef\xbb\xbf", ""},
                                                       {"\xff\xfe\0\0"sv, "UTF-32LE"},
                                                       {"\0\0\xfe\xff"sv, "UTF-32BE"},
                                                       {"\xff\xfe", "UTF-16LE"},
                                                       {"\xfe\xff", "UTF-16BE"}}};

constexpr std::array<Signature, 4> kBinaryFiles = {{
    {"\x1f\x8b", "this is compressed with gzip: pipe it through zcat, and read -"},
    {"PK\3\4", "this is a workbook or a zip archive: save the sheet as CSV"},
    {"\xd0\xcf\x11\xe0", "this is an Excel workbook: save the sheet as CSV"},
    {"PAR1", "this is a Parquet file: export it as CSV"},
}};

class Converter {
 public:
  explicit Converter(const std::string& encoding) : state_(iconv_open("UTF-8", encoding.c_str())) {
    if (reinterpret_cast<std::intptr_t>(state_) == -1) {
      Fail("--encoding: ", Quoted(encoding), " is not known; `iconv --list` shows the names");
    }
  }
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() { iconv_close(state_); }

  // Moves the whole characters at the front of `bytes` to `text`. False if it met an invalid one.
  bool Convert(std::string& bytes, std::string& text) {
    char* in = bytes.data();
    std::size_t in_left = bytes.size();
    int error = 0;
    do {
      std::array<char, 4096> buffer;
      char* out = buffer.data();
      std::size_t out_left = buffer.size();
      error = iconv(state_, &in, &in_left, &out, &out_left) == SIZE_MAX ? errno : 0;
      text.append(buffer.data(), out);
    } while (error == E2BIG);
    bytes.erase(0, bytes.size() - in_left);
    return error != EILSEQ;
  }

 private:
  iconv_t state_;
};

ByteSource Converted(ByteSource source, const std::string& encoding) {
  return [source = std::move(source), encoding, converter = std::make_shared<Converter>(encoding),
          bytes = std::string(), text = std::string(), line = std::int64_t{1}]() mutable {
    for (text.clear(); text.empty();) {
      const std::string_view piece = source();
      if (piece.empty() && bytes.empty()) break;
      const bool valid = converter->Convert(bytes += piece, text) && !piece.empty();
      line += std::ranges::count(text, '\n');
      if (!valid) FailAtLine(line, "this is not ", encoding, " text: name it with --encoding");
    }
    return std::string_view{text};
  };
}

}  // namespace

ByteSource DecodeText(ByteSource bytes, const std::string& encoding) {
  std::string start;
  while (start.size() < 4) {
    const std::string_view piece = bytes();
    if (piece.empty()) {
      bytes = Prepend("");
      break;
    }
    start += piece;
  }
  for (const Signature& binary : kBinaryFiles) {
    if (start.starts_with(binary.start)) Fail(binary.meaning);
  }
  std::string found = encoding;
  if (found.empty() && start.size() >= 2 && (start[0] == 0) != (start[1] == 0)) {
    found = start[0] == 0 ? "UTF-16BE" : "UTF-16LE";
  }
  for (const Signature& mark : kByteOrderMarks) {
    if (!start.starts_with(mark.start)) continue;
    start.erase(0, mark.start.size());
    found = mark.meaning;
    break;
  }
  ByteSource whole = Prepend(std::move(start), std::move(bytes));
  return found.empty() ? whole : Converted(std::move(whole), found);
}

std::string FromWindows1252(std::string_view bytes) {
  Converter converter("WINDOWS-1252");
  std::string rest(bytes);
  std::string text;
  while (!converter.Convert(rest, text)) {
    text += "\ufffd";
    rest.erase(0, 1);
  }
  return text;
}

}  // namespace hindsight::formats
