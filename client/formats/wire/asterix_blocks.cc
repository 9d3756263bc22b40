#include "client/formats/wire/asterix_blocks.h"

#include <utility>

#include "absl/strings/str_format.h"
#include "client/formats/error.h"
#include "client/formats/wire/bits.h"

namespace hindsight::formats {
namespace {

// A longer block has a second byte that text can have, and is rare, as it would not fit a packet.
constexpr std::size_t kUsualBlockBytes = '\t' << 8;

// Blocks of other categories in a row that show an input to be ASTERIX.
constexpr int kConvincingBlocks = 3;

// Raw ASTERIX has no marks and no checksums. But nearly every record starts by naming its sensor.
bool IsPlausibleHeader(std::string_view start) {
  const std::size_t length = AsterixBlockLength(start);
  return length > kAsterixHeaderBytes && UnsignedAt(start, 8 * kAsterixHeaderBytes, 1) == 1 &&
         (length < kUsualBlockBytes || IsKnownCategory(ByteAt(start, 0)));
}

// Whether blocks fill the datagram exactly.
bool HoldsBlocks(std::string_view datagram) {
  while (!datagram.empty()) {
    const std::size_t length = AsterixBlockLength(datagram);
    if (length <= kAsterixHeaderBytes || length > datagram.size()) return false;
    datagram.remove_prefix(length);
  }
  return true;
}

}  // namespace

bool StartsAsterix(ByteBuffer& input) {
  if (StartsCapture(input.Peek(4))) {
    // pcapng starts as blank lines do, so its byte-order mark must follow.
    const std::string_view start = input.Peek(4)[0] == '\n' ? input.Peek(12) : "";
    return start.empty() || start.ends_with("\x1a\x2b\x3c\x4d") ||
           start.ends_with("\x4d\x3c\x2b\x1a");
  }
  std::size_t offset = 0;
  for (int blocks = 0; blocks < kConvincingBlocks; ++blocks) {
    const std::string_view header = input.Peek(offset + kAsterixHeaderBytes + 1).substr(offset);
    if (header.empty()) return blocks > 0;
    if (!IsPlausibleHeader(header)) return false;
    const std::size_t length = AsterixBlockLength(header);
    const std::string_view block = input.Peek(offset + length).substr(offset);
    if (block.size() < length) return false;
    if (SplitAsterixBlock(block)) return true;
    offset += length;
  }
  return true;
}

AsterixBlocks::AsterixBlocks(ByteSource bytes, const ReadOptions& options)
    : stream_(std::move(bytes)),
      damaged_("damaged message", options),
      unknown_("block", options, " of other categories"),
      foreign_("packet", options, " with no ASTERIX") {
  if (StartsCapture(stream_.Peek(4))) capture_.emplace(std::move(stream_).Rest());
}

std::string AsterixBlocks::Here() const {
  return absl::StrCat(capture_ ? "packet " : "block ", number_);
}

void AsterixBlocks::AddFault(const std::string& what) { damaged_.AddFault(Here() + ": " + what); }

void AsterixBlocks::WarnOfSkipped() const {
  damaged_.Warn();
  unknown_.Warn();
  foreign_.Warn();
}

bool AsterixBlocks::Next(std::vector<AsterixRecord>& records) {
  if (capture_ ? NextInCapture(records) : NextInStream(records)) return true;
  if (!sensors_.empty()) return false;
  WarnOfSkipped();
  Fail("there is no sound ASTERIX of CAT010, CAT021 (edition 2), CAT034 or CAT048",
       capture_ ? " in this capture's UDP datagrams" : "");
}

// False if the block is of a known category and damaged. Leaves no records if it is of another.
bool AsterixBlocks::Take(std::string_view block, std::vector<AsterixRecord>& records) {
  records.clear();
  const int category = ByteAt(block, 0);
  if (!IsKnownCategory(category)) {
    unknown_.Add(absl::StrFormat("%s: CAT%03d", Here(), category));
    return true;
  }
  std::optional<std::vector<AsterixRecord>> split = SplitAsterixBlock(block);
  if (!split) {
    AddFault(absl::StrFormat("a block of CAT%03d is not filled by its records", category));
    return false;
  }
  records = *std::move(split);
  sensors_.insert(UnsignedAt(records[0].Item(10), 0, 16));
  return true;
}

bool AsterixBlocks::NextInStream(std::vector<AsterixRecord>& records) {
  for (records.clear(); records.empty();) {
    const std::string_view header = stream_.Peek(kAsterixHeaderBytes + 1);
    if (header.empty()) return false;
    ++number_;
    const std::size_t length = AsterixBlockLength(header);
    if (!IsPlausibleHeader(header) || stream_.Peek(length).size() < length) {
      AddFault("this is not a whole block");
    } else if (Take(stream_.Peek(length), records)) {
      stream_.Skip(length);
      continue;
    }
    Resynchronise();
  }
  return true;
}

// Moves on to the next sound block of a sensor that has been heard before, if any has.
void AsterixBlocks::Resynchronise() {
  constexpr std::size_t kStartBytes = kAsterixHeaderBytes + 9;  // To the sensor, at the furthest.
  while (true) {
    stream_.Skip(1);
    const std::string_view start = stream_.Peek(kStartBytes);
    if (start.empty()) return;
    if (!IsKnownCategory(ByteAt(start, 0)) || !IsPlausibleHeader(start)) continue;
    std::size_t last = kAsterixHeaderBytes;  // Of the field specification.
    while (ByteAt(start, last) % 2 != 0) ++last;
    if (!sensors_.empty() && !sensors_.contains(UnsignedAt(start, 8 * (last + 1), 16))) continue;
    if (SplitAsterixBlock(stream_.Peek(AsterixBlockLength(start)))) return;
  }
}

bool AsterixBlocks::NextInCapture(std::vector<AsterixRecord>& records) {
  for (records.clear(); records.empty();) {
    if (!datagram_.empty()) {
      const std::size_t length = AsterixBlockLength(datagram_);
      if (length > kAsterixHeaderBytes && length <= datagram_.size()) {
        Take(datagram_.substr(0, length), records);
        datagram_.remove_prefix(length);
      } else {
        AddFault("this is not a whole block");
        datagram_ = {};
      }
      continue;
    }
    Capture::Packet packet;
    ++number_;
    try {
      if (!capture_->Next(packet)) return false;
    } catch (const Unusable& fault) {
      AddFault(fault.what());
      return false;
    }
    const std::string_view datagram = packet.datagram;
    if (!datagram.empty() && (IsKnownCategory(ByteAt(datagram, 0)) || HoldsBlocks(datagram))) {
      datagram_ = datagram;
      capture_time_ = packet.time;
    } else {
      foreign_.Add(Here());
    }
  }
  return true;
}

}  // namespace hindsight::formats
