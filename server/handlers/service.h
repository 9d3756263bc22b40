// Authenticates each call, hands it to its handler, and records how it went.
#pragma once

#include <list>
#include <string>

#include "absl/functional/function_ref.h"
#include "grpcpp/impl/service_type.h"
#include "server/access/authenticator.h"
#include "server/handlers/handlers.h"

namespace hindsight::server {

// The generated service would receive and parse a request before any code of ours ran. This one
// registers every RPC as a stream of bytes, which is the same on the wire.
class Service final : public grpc::Service {
 public:
  // Reflection lists one service for each object.
  enum class Api { kTracking, kFeeds };

  Service(Api api, Resources& resources, const Authenticator& authenticator);

 private:
  using Handler = absl::FunctionRef<absl::Status(const Call&)>;

  void RouteTracking();
  void RouteFeeds();

  // One for each kind of handler.
  template <typename Request, typename Output>
  void Route(const char* method, absl::Status (*handler)(const Call&, const Request&, Output&));
  template <typename Response>
  void Route(const char* method, absl::Status (*handler)(const Call&, RequestReader&, Response&));

  // `Output` is the response, or a Writer.
  template <typename Output, typename Body>
  void Register(const char* method, Body body);

  grpc::Status Serve(const char* method, grpc::ServerContext& context, Handler handler);
  absl::Status Dispatch(grpc::ServerContext& context, Handler handler);

  Resources& resources_;
  const Authenticator& authenticator_;
  const char* const service_name_;
  std::list<std::string> paths_;  // gRPC keeps pointers to them.
};

}  // namespace hindsight::server
