#include "client/viewer/page_server.h"

#include <event2/buffer.h>
#include <event2/event.h>
#include <event2/http.h>
#include <netinet/in.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <string_view>
#include <utility>

#include "client/formats/error.h"
#include "proto/transport.h"

namespace hindsight::viewer {
namespace {

constexpr int kForbidden = 403;
constexpr int kMaxHeaderBytes = 64 << 10;
constexpr int kIdleSeconds = 60;

// A site whose own name resolves to 127.0.0.1 must not get the page. Any port will do, for tunnels.
bool NamesThisMachine(const char* host_header) {
  const std::string_view host = host_header == nullptr ? "" : host_header;
  const std::string_view name = host.substr(0, host.rfind(':'));
  return name == "127.0.0.1" || name == "localhost" || name == "[::1]";
}

}  // namespace

PageServer::PageServer(int port)
    : events_(event_base_new(), event_base_free),
      http_(evhttp_new(events_.get()), evhttp_free),
      folder_("/" + proto::NewWindowId() + "/") {
  // A browser may hang up in the middle of a file.
  std::signal(SIGPIPE, SIG_IGN);
  evhttp_bound_socket* socket = evhttp_bind_socket_with_handle(http_.get(), "127.0.0.1", port);
  if (socket == nullptr) {
    formats::Fail("cannot listen on 127.0.0.1:", port, ": ", std::strerror(errno));
  }
  sockaddr_in address{};
  socklen_t size = sizeof address;
  getsockname(evhttp_bound_socket_get_fd(socket), reinterpret_cast<sockaddr*>(&address), &size);
  port_ = ntohs(address.sin_port);
  evhttp_set_allowed_methods(http_.get(), EVHTTP_REQ_GET);
  evhttp_set_max_headers_size(http_.get(), kMaxHeaderBytes);
  evhttp_set_max_body_size(http_.get(), 0);
  evhttp_set_timeout(http_.get(), kIdleSeconds);
  evhttp_set_gencb(
      http_.get(),
      [](evhttp_request* request, void* self) { static_cast<PageServer*>(self)->Answer(request); },
      this);
}

std::string PageServer::url() const { return absl::StrCat("http://127.0.0.1:", port_, folder_); }

void PageServer::Publish(const std::string& name, std::string content) {
  const std::lock_guard lock(mutex_);
  files_[folder_ + name] = std::make_shared<const std::string>(std::move(content));
}

void PageServer::Serve(const std::function<bool()>& should_stop) {
  constexpr timeval kPoll{.tv_sec = 0, .tv_usec = 50'000};
  while (!should_stop()) {
    event_base_loopexit(events_.get(), &kPoll);
    event_base_dispatch(events_.get());
  }
}

PageServer::Content PageServer::Find(const std::string& path) {
  const std::lock_guard lock(mutex_);
  const auto file = files_.find(path);
  return file == files_.end() ? nullptr : file->second;
}

void PageServer::Answer(evhttp_request* request) {
  if (!NamesThisMachine(evhttp_find_header(evhttp_request_get_input_headers(request), "Host"))) {
    return evhttp_send_error(request, kForbidden, "Only 127.0.0.1 and localhost are served");
  }
  const char* path = evhttp_uri_get_path(evhttp_request_get_evhttp_uri(request));
  const Content content = path == nullptr ? nullptr : Find(path);
  if (!content) {
    return evhttp_send_error(request, HTTP_NOTFOUND, "Open the whole address that was printed");
  }
  evkeyvalq* headers = evhttp_request_get_output_headers(request);
  evhttp_add_header(headers, "Content-Type",
                    path == folder_ ? "text/html; charset=utf-8" : "application/json");
  evhttp_add_header(headers, "Cache-Control", "no-store");
  evhttp_add_header(headers, "X-Content-Type-Options", "nosniff");
  evbuffer_add(evhttp_request_get_output_buffer(request), content->data(), content->size());
  evhttp_send_reply(request, HTTP_OK, "OK", nullptr);
}

}  // namespace hindsight::viewer
