#include "server/handlers/service.h"

#include "grpcpp/support/method_handler.h"
#include "proto/scratch.h"
#include "proto/status.h"
#include "proto/status_macros.h"
#include "server/backend/lifecycle.h"
#include "server/telemetry/log.h"

namespace hindsight::server {
namespace {

constexpr char kRetryAfterMilliseconds[] = "100";

// A caller's own mistakes, and waits that it is told to make, need no operator.
LogLevel LevelOf(const absl::Status& status) {
  if (absl::IsInternal(status) || absl::IsDataLoss(status)) return LogLevel::kError;
  const bool refused = absl::IsResourceExhausted(status) && !IsBusy(status);
  return refused || absl::IsDeadlineExceeded(status) || absl::IsUnauthenticated(status)
             ? LogLevel::kWarning
             : LogLevel::kDebug;
}

template <typename Output>
struct WrittenBy {
  using Message = void;
};
template <typename Written>
struct WrittenBy<handlers::Writer<Written>> {
  using Message = Written;
};

}  // namespace

template <typename Output, typename Body>
void Service::Register(const char* method, Body body) {
  namespace rpc = grpc::internal;
  const auto serve = [=, this](grpc::ServerContext* context, RequestReader::Stream* stream,
                               Output* output) {
    return Serve(method, *context, [&](const Call& call) {
      RequestReader requests(call, *stream);
      return body(call, requests, *output);
    });
  };
  const char* path = paths_.emplace_back(absl::StrCat("/", service_name_, "/", method)).c_str();
  using Message = typename WrittenBy<Output>::Message;
  if constexpr (!std::is_void_v<Message>) {
    AddMethod(
        new rpc::RpcServiceMethod(path, rpc::RpcMethod::BIDI_STREAMING,
                                  new rpc::BidiStreamingHandler<Service, grpc::ByteBuffer, Message>(
                                      [serve](Service*, auto* context, auto* stream) {
                                        return serve(context, stream, stream);
                                      },
                                      this)));
  } else {
    AddMethod(new rpc::RpcServiceMethod(
        path, rpc::RpcMethod::CLIENT_STREAMING,
        new rpc::ClientStreamingHandler<Service, grpc::ByteBuffer, Output>(
            [serve](Service*, auto* context, auto* stream, Output* response) {
              return serve(context, stream, response);
            },
            this)));
  }
}

template <typename Request, typename Output>
void Service::Route(const char* method,
                    absl::Status (*handler)(const Call&, const Request&, Output&)) {
  Register<Output>(method, [handler](const Call& call, RequestReader& requests, Output& output) {
    const proto::Scratch<Request> request;
    HINDSIGHT_RETURN_IF_ERROR(requests.ReadOnly(*request));
    return handler(call, *request, output);
  });
}

template <typename Response>
void Service::Route(const char* method,
                    absl::Status (*handler)(const Call&, RequestReader&, Response&)) {
  Register<Response>(method, handler);
}

Service::Service(Api api, Resources& resources, const Authenticator& authenticator)
    : resources_(resources),
      authenticator_(authenticator),
      service_name_(api == Api::kFeeds ? v1::FeedService::service_full_name()
                                       : v1::TrackingService::service_full_name()) {
  api == Api::kFeeds ? RouteFeeds() : RouteTracking();
}

void Service::RouteTracking() {
  Route("SubmitWindow", handlers::SubmitWindow);
  Route("UploadWindow", handlers::UploadWindow);
  Route("QueryProgress", handlers::QueryProgress);
  Route("FetchTracks", handlers::FetchTracks);
  Route("FetchDetections", handlers::FetchDetections);
  Route("WatchTracks", handlers::WatchTracks);
  Route("WatchFeed", handlers::WatchFeed);
  Route("CancelWindow", handlers::CancelWindow);
  Route("ListWindows", handlers::ListWindows);
  Route("DeleteWindow", handlers::DeleteWindow);
}

void Service::RouteFeeds() {
  Route("SendScans", handlers::SendScans);
  Route("ReadFeed", handlers::ReadFeed);
  Route("ListFeeds", handlers::ListFeeds);
  Route("InspectFeed", handlers::InspectFeed);
  Route("ResetFeed", handlers::ResetFeed);
}

grpc::Status Service::Serve(const char* method, grpc::ServerContext& context, Handler handler) {
  const auto start = std::chrono::steady_clock::now();
  const absl::Status status = Dispatch(context, handler);
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  resources_.metrics.CountCall(method, status.code(), elapsed.count());
  if (status.ok()) return grpc::Status::OK;
  resources_.backend.NoteIfDamaged(status);
  if (IsBusy(status) || absl::IsUnavailable(status))
    context.AddTrailingMetadata(proto::kRetryAfterTrailer, kRetryAfterMilliseconds);
  Log(LevelOf(status), "call failed",
      {{"method", method},
       {"peer", context.peer()},
       {"code", absl::StatusCodeToString(status.code())},
       {"error", status}});
  return proto::ToGrpc(status);
}

absl::Status Service::Dispatch(grpc::ServerContext& context, Handler handler) {
  try {
    HINDSIGHT_ASSIGN_OR_RETURN(std::string owner, authenticator_.Identify(context));
    const Limits& limits = resources_.limits;
    const Caller caller{std::move(owner), authenticator_.HasOneCaller() ? 1 : limits.caller_share};
    Quota::Lease thread(resources_.calls, caller);
    if (!thread.Grow(1)) {
      return Busy(absl::StrCat("too many open calls: the limit is ", limits.max_calls(),
                               NameLimit("2000 above --max-watchers", caller.share)));
    }
    Quota::Lease memory(resources_.upload_bytes, caller);
    return handler({resources_, context, caller, memory});
  } catch (const std::bad_alloc&) {
    return absl::ResourceExhaustedError("the server is out of memory");
  }
}

}  // namespace hindsight::server
