// Finds ASTERIX data blocks, back to back in a stream or in the datagrams of a capture.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "client/formats/byte_source.h"
#include "client/formats/skipped.h"
#include "client/formats/wire/asterix_records.h"
#include "client/formats/wire/capture.h"

namespace hindsight::formats {

// Whether the input is a capture or raw ASTERIX. Passes over nothing.
bool StartsAsterix(ByteBuffer& input);

class AsterixBlocks {
 public:
  AsterixBlocks(ByteSource bytes, const ReadOptions& options);

  // The records of the next sound block of a known category, valid until the next call. False at
  // the end, or fails there if there was none.
  bool Next(std::vector<AsterixRecord>& records);

  // Counts a fault in the block last given.
  void AddFault(const std::string& what);

  void WarnOfSkipped() const;

  // Of the block, or in a capture of its packet, from 1.
  std::int64_t number() const { return number_; }
  std::string Here() const;

  // When the block was captured, in seconds since 1970.
  std::optional<double> capture_time() const { return capture_time_; }

 private:
  bool NextInStream(std::vector<AsterixRecord>& records);
  bool NextInCapture(std::vector<AsterixRecord>& records);
  bool Take(std::string_view block, std::vector<AsterixRecord>& records);
  void Resynchronise();

  ByteBuffer stream_;
  std::optional<Capture> capture_;
  std::string_view datagram_;  // What is left of it.
  std::optional<double> capture_time_;
  std::set<std::uint32_t> sensors_;  // SAC and SIC, of the sound blocks so far.
  std::int64_t number_ = 0;
  Skipped damaged_;
  Skipped unknown_;
  Skipped foreign_;
};

}  // namespace hindsight::formats
