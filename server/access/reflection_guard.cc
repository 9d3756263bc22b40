#include <string_view>

#include "server/access/authenticator.h"

namespace hindsight::server {
namespace {

using grpc::experimental::InterceptionHookPoints;
using grpc::experimental::InterceptorBatchMethods;
using grpc::experimental::ServerRpcInfo;

// An interceptor cannot answer a call, so it cancels the call before the handler sees it.
class ReflectionInterceptor final : public grpc::experimental::Interceptor {
 public:
  ReflectionInterceptor(const Authenticator& authenticator, grpc::ServerContextBase& context)
      : authenticator_(authenticator), context_(context) {}

  void Intercept(InterceptorBatchMethods* batch) override {
    if (batch->QueryInterceptionHookPoint(InterceptionHookPoints::POST_RECV_INITIAL_METADATA) &&
        !authenticator_.Identify(context_).ok()) {
      context_.TryCancel();
    }
    batch->Proceed();
  }

 private:
  const Authenticator& authenticator_;
  grpc::ServerContextBase& context_;
};

class ReflectionGuard final : public grpc::experimental::ServerInterceptorFactoryInterface {
 public:
  explicit ReflectionGuard(const Authenticator& authenticator) : authenticator_(authenticator) {}

  grpc::experimental::Interceptor* CreateServerInterceptor(ServerRpcInfo* call) override {
    if (call->method() == nullptr ||
        !std::string_view(call->method()).starts_with("/grpc.reflection.")) {
      return nullptr;
    }
    return new ReflectionInterceptor(authenticator_, *call->server_context());
  }

 private:
  const Authenticator& authenticator_;
};

}  // namespace

std::unique_ptr<grpc::experimental::ServerInterceptorFactoryInterface> GuardReflection(
    const Authenticator& authenticator) {
  return std::make_unique<ReflectionGuard>(authenticator);
}

}  // namespace hindsight::server
