#include "server/network/grpc_settings.h"

#include "grpcpp/resource_quota.h"

namespace hindsight::server {

void ConfigureGrpc(grpc::ServerBuilder& builder, const Limits& limits) {
  // These threads refuse calls and answer health checks while all others are taken.
  constexpr int kSpareThreads = 100;
  constexpr std::int64_t kSpareBufferBytes = 512 << 20;
  const auto calls = static_cast<int>(limits.max_calls());
  builder.SetResourceQuota(grpc::ResourceQuota()
                               .SetMaxThreads(calls + kSpareThreads)
                               .Resize(limits.max_upload_bytes + kSpareBufferBytes));
  builder.SetMaxReceiveMessageSize(kMaxMessageBytes);
  builder.AddChannelArgument(GRPC_ARG_ENABLE_PER_MESSAGE_DECOMPRESSION, 0);  // See RequestReader.
  builder.AddChannelArgument(GRPC_ARG_MAX_METADATA_SIZE, 8 << 10);
  builder.AddChannelArgument(GRPC_ARG_MAX_CONCURRENT_STREAMS, calls);
  builder.AddChannelArgument(GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS, 10'000);
  builder.AddChannelArgument(GRPC_ARG_MAX_CONNECTION_IDLE_MS, 300'000);
  // Pings in both directions find the watches whose other end has vanished.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 60'000);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 5000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  // Idle threads are kept, instead of one being started for nearly every call.
  builder.SetSyncServerOption(grpc::ServerBuilder::MAX_POLLERS, 8);
}

}  // namespace hindsight::server
