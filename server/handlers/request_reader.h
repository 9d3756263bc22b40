// Receives the messages of an authenticated call, and parses each only once it is known to fit.
#pragma once

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "google/protobuf/message.h"
#include "grpcpp/support/byte_buffer.h"
#include "grpcpp/support/sync_stream.h"
#include "server/handlers/call.h"

namespace hindsight::server {

class RequestReader {
 public:
  using Stream = grpc::internal::ReaderInterface<grpc::ByteBuffer>;

  RequestReader(const Call& call, Stream& stream) : call_(call), stream_(stream) {}

  // False at the end of the stream. A large message counts as an upload until the next is read.
  absl::StatusOr<bool> Read(google::protobuf::Message& message);

  // For the calls that take one message.
  absl::Status ReadOnly(google::protobuf::Message& message);

 private:
  const Call& call_;
  Stream& stream_;
  std::int64_t leased_bytes_ = 0;
};

}  // namespace hindsight::server
