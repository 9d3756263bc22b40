// The channel to a server, shared by all copies of a Client.
#pragma once

#include <atomic>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "grpcpp/channel.h"
#include "grpcpp/client_context.h"
#include "hindsight/client/client.h"
#include "hindsight/v1/feed_service.grpc.pb.h"
#include "hindsight/v1/tracking_service.grpc.pb.h"

namespace hindsight {

class Connection {
 public:
  static absl::StatusOr<std::shared_ptr<Connection>> Create(const ClientOptions& options);

  Connection(ClientOptions options, std::shared_ptr<grpc::Channel> channel);

  const ClientOptions& options() const { return options_; }
  const std::shared_ptr<grpc::Channel>& channel() const { return channel_; }
  v1::TrackingService::Stub& stub() { return stub_; }
  v1::FeedService::Stub& feeds() { return feeds_; }

  void Authorize(grpc::ClientContext& context) const;

  // Whether the server has ever answered, which tells an outage from a wrong address.
  bool reached() const { return reached_; }
  void MarkReached() { reached_ = true; }

 private:
  ClientOptions options_;
  std::shared_ptr<grpc::Channel> channel_;
  v1::TrackingService::Stub stub_;
  v1::FeedService::Stub feeds_;
  std::atomic<bool> reached_ = false;
};

}  // namespace hindsight
