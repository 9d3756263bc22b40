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

constexpr auto kBinaryFiles = std::to_array<Signature>({
    {"\x1f\x8b", "this is compressed with gzip: pipe it through zcat, and read -"},
    {"\x28\xb5\x2f\xfd", "this is compressed with Zstandard: pipe it through zstdcat, and read -"},
    {"\3757zX", "this is compressed with xz: pipe it through xzcat, and read -"},
    {"BZh9", "this is compressed with bzip2: pipe it through bzcat, and read -"},
    {"PK\3\4", "this is a workbook or a zip archive: save the sheet as CSV"},
    {"\xd0\xcf\x11\xe0", "this is an Excel workbook: save the sheet as CSV"},
    {"PAR1", "this is a Parquet file: export it as CSV"},
    {"\x89HDF", "this is an HDF5 file: export it as CSV"},
    {"\x93NUM", "this is a NumPy array: export it as CSV"},
    {"\x89PNG", "this is an image, and no table: run a detector on it first"},
    {"\xff\xd8\xff", "this is an image, and no table: run a detector on it first"},
});

constexpr char kNotText[] = "this is a binary file, and no table: export the detections as CSV";

// How much of a file shows whether it is UTF-16.
constexpr std::size_t kUtf16SampleBytes = 64;

// Whether the code units hold no control character and, unless a mark vouches for them, mostly
// ASCII.
bool IsUtf16(std::string_view bytes, bool big_endian, bool marked) {
  std::size_t ascii = 0;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
    const unsigned char low = bytes[i + (big_endian ? 1 : 0)];
    if (bytes[i + (big_endian ? 0 : 1)] != 0) continue;
    if (low < ' ' && "\t\n\r\x1a"sv.find(low) == std::string_view::npos) return false;
    ascii += low < 0x80 ? 1 : 0;
  }
  return marked || 4 * ascii >= bytes.size();
}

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

ByteSource DecodeText(ByteSource bytes, const ReadOptions& options) {
  ByteBuffer input(std::move(bytes));
  const std::string start(input.Peek(4));
  for (const Signature& binary : kBinaryFiles) {
    if (start.starts_with(binary.start)) Fail(binary.meaning);
  }
  std::string found = options.encoding;
  const auto mark = std::ranges::find_if(
      kByteOrderMarks, [&](const Signature& each) { return start.starts_with(each.start); });
  const bool marked = mark != kByteOrderMarks.end();
  if (marked) {
    input.Skip(mark->start.size());
    if (!found.empty() && !Fold(found).starts_with("utf")) {
      options.warn("--encoding has no effect: a byte-order mark shows the encoding");
    }
    found = mark->meaning;
  } else if (found.empty() && start.size() >= 2 && (start[0] == 0 || start[1] == 0)) {
    found = start[0] == 0 ? "UTF-16BE" : "UTF-16LE";
  }
  if (found != options.encoding && found.starts_with("UTF-16") &&
      !IsUtf16(input.Peek(kUtf16SampleBytes), found.ends_with("BE"), marked)) {
    Fail(kNotText);
  }
  ByteSource whole = std::move(input).Rest();
  return found.empty() ? whole : Converted(std::move(whole), found);
}

std::string FromWindows1252(std::string_view bytes) {
  Converter converter("WINDOWS-1252");
  std::string text;
  while (true) {
    const std::size_t valid = Utf8Length(bytes);
    text += bytes.substr(0, valid);
    if (valid == bytes.size()) break;
    std::string stray(1, bytes[valid]);
    if (!converter.Convert(stray, text)) text += "\ufffd";
    bytes.remove_prefix(valid + 1);
  }
  return text;
}

}  // namespace hindsight::formats
