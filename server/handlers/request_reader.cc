#include "server/handlers/request_reader.h"

#include <optional>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "google/protobuf/io/gzip_stream.h"
#include "google/protobuf/io/zero_copy_stream_impl_lite.h"
#include "proto/status_macros.h"
#include "server/handlers/parsed_size.h"

namespace hindsight::server {
namespace {

// gRPC 1.51 inflates a message without bound, so it is told to leave that to us. It does not say
// which messages were compressed, but none that is plain has a valid gzip or zlib header and body.
// Unset for a plain message. Stops just above the limit on a message.
std::optional<std::string> Inflate(std::string_view bytes) {
  if (!bytes.starts_with("\x1f\x8b") && !bytes.starts_with('\x78')) return std::nullopt;
  google::protobuf::io::ArrayInputStream compressed(bytes.data(), std::ssize(bytes));
  google::protobuf::io::GzipInputStream stream(&compressed);
  std::string plain;
  const void* data = nullptr;
  for (int size = 0; std::ssize(plain) <= kMaxMessageBytes && stream.Next(&data, &size);) {
    plain.append(static_cast<const char*>(data), size);
  }
  if (stream.ZlibErrorCode() < 0) return std::nullopt;
  return plain;
}

absl::Status TooLarge(std::int64_t limit, const char* when) {
  return absl::ResourceExhaustedError(absl::StrCat("the request is above the limit of ", limit,
                                                   " bytes once ", when,
                                                   ": send smaller parts with UploadWindow"));
}

}  // namespace

absl::StatusOr<bool> RequestReader::Read(google::protobuf::Message& message) {
  // Queries and deletions must get through while uploads have all of their memory.
  constexpr std::int64_t kFreeBytes = 16 << 10;
  call_.memory.Shrink(std::exchange(leased_bytes_, 0));
  grpc::ByteBuffer buffer;
  bool received = false;
  if (!call_.resources.stalls.Guard(call_.context, [&] { received = stream_.Read(&buffer); })) {
    return absl::DeadlineExceededError(absl::StrCat("the caller sent no message for ",
                                                    call_.resources.limits.upload_timeout_seconds,
                                                    " s (--upload-timeout)"));
  }
  if (!received) return false;
  grpc::Slice slice;
  if (!buffer.DumpToSingleSlice(&slice).ok()) return absl::InternalError("a message is unreadable");
  buffer.Clear();
  std::string_view bytes(reinterpret_cast<const char*>(slice.begin()), slice.size());
  const std::optional<std::string> inflated = Inflate(bytes);
  if (inflated) bytes = *inflated;
  if (std::ssize(bytes) > kMaxMessageBytes) return TooLarge(kMaxMessageBytes, "decompressed");

  const std::optional<std::int64_t> size =
      ParsedSize(bytes, *message.GetDescriptor(), kMaxParsedBytes);
  if (size && *size > kMaxParsedBytes) return TooLarge(kMaxParsedBytes, "parsed");
  if (size && *size > kFreeBytes) {
    if (!call_.memory.Grow(*size)) return UploadsBusy(call_.resources.limits, call_.caller);
    leased_bytes_ = *size;
  }
  if (size && message.ParseFromArray(bytes.data(), std::ssize(bytes))) return true;
  return absl::InvalidArgumentError("the request is not a valid " + message.GetTypeName());
}

absl::Status RequestReader::ReadOnly(google::protobuf::Message& message) {
  HINDSIGHT_ASSIGN_OR_RETURN(const bool received, Read(message));
  if (received) return absl::OkStatus();
  HINDSIGHT_RETURN_IF_ERROR(call_.CheckAlive());
  return absl::InvalidArgumentError("the call has no request");
}

}  // namespace hindsight::server
