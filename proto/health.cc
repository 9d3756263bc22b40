#include "proto/health.h"

#include "google/protobuf/wrappers.pb.h"
#include "grpcpp/generic/generic_stub.h"
#include "grpcpp/impl/codegen/proto_utils.h"

namespace hindsight::proto {

grpc::Status CallHealthCheck(const std::shared_ptr<grpc::Channel>& channel,
                             grpc::ClientContext& context, bool& serving,
                             const std::string& service) {
  // These have the wire format of grpc.health.v1's messages, which gRPC does not install.
  using Request = google::protobuf::StringValue;
  using Response = google::protobuf::Int32Value;
  constexpr int kServing = 1;
  grpc::TemplatedGenericStub<Request, Response> stub(channel);
  grpc::CompletionQueue queue;
  grpc::Status status;
  Request request;
  request.set_value(service);
  Response response;
  const auto call =
      stub.PrepareUnaryCall(&context, "/grpc.health.v1.Health/Check", request, &queue);
  call->StartCall();
  call->Finish(&response, &status, &status);
  void* tag = nullptr;
  bool finished = false;
  queue.Next(&tag, &finished);
  serving = response.value() == kServing;
  return status;
}

}  // namespace hindsight::proto
