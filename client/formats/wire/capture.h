// The UDP datagrams in a pcap or pcapng capture, through libpcap.
#pragma once

#include <cstdint>
#include <exception>
#include <memory>
#include <string_view>

#include "client/formats/byte_source.h"

struct pcap;

namespace hindsight::formats {

// Of the first four bytes of an input.
bool StartsCapture(std::string_view start);

class Capture {
 public:
  struct Packet {
    // Empty unless it is UDP over IP. A datagram that was cut, or sent in fragments, has only its
    // start. Valid until the next packet.
    std::string_view datagram;
    double time = 0;  // In seconds since 1970.
  };

  explicit Capture(ByteSource bytes);
  Capture(const Capture&) = delete;
  Capture& operator=(const Capture&) = delete;
  ~Capture();

  // False at the end. Throws Unusable if the capture is damaged here, which ends it too.
  bool Next(Packet& packet);

 private:
  static ssize_t Read(void* self, char* buffer, std::size_t size) noexcept;

  ByteSource bytes_;
  std::string_view piece_;
  std::exception_ptr failure_;  // Of `bytes_`, as it cannot pass through libpcap.
  pcap* handle_ = nullptr;
  bool ended_ = false;
};

}  // namespace hindsight::formats
