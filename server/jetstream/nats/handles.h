// Owners for the objects of libnats.
#pragma once

#include <nats/nats.h>

#include <string>

namespace hindsight::server::jetstream {

template <typename Object, void (*kDestroy)(Object*)>
class Handle {
 public:
  Handle() = default;
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { kDestroy(object_); }

  // For the call that creates the object.
  Object** out() { return &object_; }

  Object* get() const { return object_; }
  Object* operator->() const { return object_; }

 private:
  Object* object_ = nullptr;
};

using MessageHandle = Handle<natsMsg, natsMsg_Destroy>;
using OptionsHandle = Handle<natsOptions, natsOptions_Destroy>;
using StreamInfoHandle = Handle<jsStreamInfo, jsStreamInfo_Destroy>;
using SubscriptionHandle = Handle<natsSubscription, natsSubscription_Destroy>;

inline std::string DataOf(const MessageHandle& message) {
  const int length = natsMsg_GetDataLength(message.get());
  return length > 0 ? std::string(natsMsg_GetData(message.get()), length) : "";
}

// Empty if there is no such header.
inline std::string HeaderOf(const MessageHandle& message, const char* name) {
  const char* value = nullptr;
  return natsMsgHeader_Get(message.get(), name, &value) == NATS_OK ? value : "";
}

}  // namespace hindsight::server::jetstream
