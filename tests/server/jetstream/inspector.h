// The insides of a JetStream back end: to look at what is stored, and to stop halfway as a server
// that dies would.
#pragma once

#include <thread>
#include <vector>

#include "google/protobuf/util/json_util.h"
#include "server/jetstream/shared_store.h"
#include "tests/server/support/nats_server.h"

namespace hindsight::testing {

namespace js = server::jetstream;

// Await() for a condition that costs NATS some work, and is false while there is an error.
inline void AwaitPatiently(const std::string& what, const std::function<bool()>& happened) {
  Await(what, [&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    try {
      return happened();
    } catch (const std::runtime_error&) {
      return false;
    }
  });
}

class Inspector {
 public:
  explicit Inspector(const server::JetStreamOptions& options) : store(options, changes_) {
    AwaitPatiently("JetStream get ready", [&] { return store.link.Restore().ok(); });
  }

  std::shared_ptr<js::Connection> nats() const { return Must(store.link.Get()); }
  const js::Names& names() const { return store.link.names; }

  std::uint64_t Count(const js::Stream& stream) const { return Must(nats()->StateOf(stream)).Msgs; }

  server::WindowRecord Record(const server::Key& window) {
    return Must(store.records.Sync())->Window(window)->stored.record();
  }

  std::string Leader(const js::Stream& stream) const {
    js::StreamInfoHandle info;
    Must(nats()->Check(
        js_GetStreamInfo(info.out(), nats()->context(), stream.name.c_str(), nullptr, nullptr)));
    if (info->Cluster->Leader == nullptr) throw std::runtime_error("there is no leader");
    return info->Cluster->Leader;
  }

  std::vector<v1::WindowStatus> Announcements() const {
    std::vector<v1::WindowStatus> all;
    std::uint64_t sequence = 0;
    while (const auto message = Must(nats()->ReadAfter(names().ended, sequence))) {
      sequence = message->seq();
      if (!google::protobuf::util::JsonStringToMessage(message->data(), &all.emplace_back()).ok()) {
        throw std::logic_error("not a status: " + message->data());
      }
    }
    return all;
  }

 private:
  server::Changes changes_;

 public:
  js::SharedStore store;
};

}  // namespace hindsight::testing
