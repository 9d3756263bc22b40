#include "client/formats/wire/capture.h"

#include <dlfcn.h>
#include <pcap/pcap.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <utility>

#include "client/formats/error.h"
#include "client/formats/text.h"
#include "client/formats/wire/bits.h"

namespace hindsight::formats {
namespace {

constexpr int kEtherTypeIp4 = 0x0800;
constexpr int kEtherTypeIp6 = 0x86dd;
constexpr std::array kEtherTypesVlan = {0x8100, 0x88a8};
constexpr int kProtocolUdp = 17;

// libpcap is loaded when a capture is met. Linked, it and the eight libraries that it needs would
// slow the start of every run.
struct Libpcap {
  static void* Open() {
    for (const char* name : {"libpcap.so.0.8", "libpcap.so.1"}) {
      if (void* library = dlopen(name, RTLD_NOW)) return library;
    }
    Fail("reading a capture needs libpcap: install the package libpcap0.8");
  }

  template <typename Function>
  Function* Find(const char* name) const {
    void* function = dlsym(library, name);
    if (function == nullptr) Fail("this libpcap has no ", name);
    return reinterpret_cast<Function*>(function);
  }

  void* library = Open();
  decltype(&pcap_fopen_offline) open = Find<decltype(pcap_fopen_offline)>("pcap_fopen_offline");
  decltype(&pcap_datalink) link = Find<decltype(pcap_datalink)>("pcap_datalink");
  decltype(&pcap_next_ex) next = Find<decltype(pcap_next_ex)>("pcap_next_ex");
  decltype(&pcap_geterr) error = Find<decltype(pcap_geterr)>("pcap_geterr");
  decltype(&pcap_close) close = Find<decltype(pcap_close)>("pcap_close");
};

const Libpcap& LoadLibpcap() {
  static const Libpcap library;
  return library;
}

std::string_view After(std::string_view bytes, std::size_t count) {
  return bytes.substr(std::min(count, bytes.size()));
}

// Empty if the frame holds anything else. Unset if the kind of link is not known.
std::optional<std::string_view> IpPacketIn(std::string_view frame, int link) {
  std::size_t type_at = 0;
  std::size_t header = 0;
  switch (link) {
    case DLT_EN10MB:
      type_at = 12;
      header = 14;
      break;
    case DLT_LINUX_SLL:
      type_at = 14;
      header = 16;
      break;
    case DLT_LINUX_SLL2:
      header = 20;
      break;
    case DLT_NULL:
    case DLT_LOOP:
      return After(frame, 4);
    case DLT_RAW:
    case DLT_IPV4:
    case DLT_IPV6:
      return frame;
    default:
      return {};
  }
  int type = UnsignedAt(frame, 8 * type_at, 16);
  for (; std::ranges::count(kEtherTypesVlan, type) != 0; header += 4) {
    type = UnsignedAt(frame, 8 * (header + 2), 16);
  }
  return type == kEtherTypeIp4 || type == kEtherTypeIp6 ? After(frame, header) : std::string_view();
}

std::string_view DatagramIn(std::string_view ip) {
  constexpr std::size_t kIp6Header = 40;
  constexpr std::size_t kUdpHeader = 8;
  const int version = UnsignedAt(ip, 0, 4);
  std::string_view udp;
  if (version == 4 && ByteAt(ip, 9) == kProtocolUdp) {
    const bool first_fragment = UnsignedAt(ip, 51, 13) == 0;
    if (first_fragment) udp = After(ip, 4 * UnsignedAt(ip, 4, 4));
  } else if (version == 6 && ByteAt(ip, 6) == kProtocolUdp) {
    udp = After(ip, kIp6Header);
  }
  // The frame may be padded beyond the datagram's length.
  return After(udp.substr(0, UnsignedAt(udp, 32, 16)), kUdpHeader);
}

}  // namespace

bool StartsCapture(std::string_view start) {
  // Microseconds and nanoseconds, each in both byte orders; and pcapng.
  constexpr std::array<std::uint32_t, 5> kMagic = {0xa1b2c3d4, 0xd4c3b2a1, 0xa1b23c4d, 0x4d3cb2a1,
                                                   0x0a0d0d0a};
  return std::ranges::count(kMagic, UnsignedAt(start, 0, 32)) != 0;
}

Capture::Capture(ByteSource bytes) : bytes_(std::move(bytes)) {
  const Libpcap& library = LoadLibpcap();
  std::FILE* file = fopencookie(this, "r", {.read = Read});
  if (file == nullptr) throw std::bad_alloc();
  std::array<char, PCAP_ERRBUF_SIZE> error{};
  handle_ = library.open(file, error.data());
  if (handle_ != nullptr) return;
  std::fclose(file);
  if (failure_) std::rethrow_exception(failure_);
  Fail("this capture cannot be read: ", Printable(error.data()));
}

Capture::~Capture() { LoadLibpcap().close(handle_); }

ssize_t Capture::Read(void* self, char* buffer, std::size_t size) noexcept {
  Capture& capture = *static_cast<Capture*>(self);
  try {
    if (capture.piece_.empty()) capture.piece_ = capture.bytes_();
  } catch (...) {
    capture.failure_ = std::current_exception();
    return -1;
  }
  const std::size_t count = std::min(size, capture.piece_.size());
  std::copy_n(capture.piece_.begin(), count, buffer);
  capture.piece_.remove_prefix(count);
  return count;
}

bool Capture::Next(Packet& packet) {
  if (ended_) return false;
  const Libpcap& library = LoadLibpcap();
  pcap_pkthdr* header = nullptr;
  const u_char* data = nullptr;
  const int outcome = library.next(handle_, &header, &data);
  ended_ = outcome != 1;
  if (failure_) std::rethrow_exception(failure_);
  if (outcome == PCAP_ERROR)
    throw Unusable("the capture ends here: " + Printable(library.error(handle_)));
  if (ended_) return false;
  const int link = library.link(handle_);
  const auto ip = IpPacketIn({reinterpret_cast<const char*>(data), header->caplen}, link);
  if (!ip)
    Fail("this capture's link type, ", link, ", is not Ethernet, Linux cooked, loopback or IP");
  packet = {DatagramIn(*ip), static_cast<double>(header->ts.tv_sec)};
  return true;
}

}  // namespace hindsight::formats
