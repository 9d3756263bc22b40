// Serves a few files over HTTP, to this machine only.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>

struct event_base;
struct evhttp;
struct evhttp_request;

namespace hindsight::viewer {

// The files lie in a folder with a random name, which keeps the machine's other users out.
class PageServer {
 public:
  // Listens on 127.0.0.1, or throws formats::Error. Port 0 takes any that is free.
  explicit PageServer(int port);

  // Of the file named "".
  std::string url() const;

  // Adds or replaces a file, from any thread. The one named "" is HTML, and the others are JSON.
  void Publish(const std::string& name, std::string content);

  // Answers requests until `should_stop` is true.
  void Serve(const std::function<bool()>& should_stop);

 private:
  using Content = std::shared_ptr<const std::string>;

  void Answer(evhttp_request* request);
  Content Find(const std::string& path);

  std::unique_ptr<event_base, void (*)(event_base*)> events_;
  std::unique_ptr<evhttp, void (*)(evhttp*)> http_;
  int port_ = 0;
  std::string folder_;
  std::mutex mutex_;
  std::map<std::string, Content> files_;
};

}  // namespace hindsight::viewer
