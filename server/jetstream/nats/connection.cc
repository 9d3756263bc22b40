#include "server/jetstream/nats/connection.h"

#include <utility>

#include "absl/strings/numbers.h"
#include "proto/status_macros.h"
#include "server/jetstream/nats/connect.h"

namespace hindsight::server::jetstream {
namespace {

// The text of libnats starts with "(FILE:LINE): ".
std::string LastError(natsStatus status) {
  natsStatus last = NATS_OK;
  const char* detail = nats_GetLastError(&last);
  std::string text = detail != nullptr && last == status ? detail : "";
  const std::size_t end = text.find("): ");
  if (text.starts_with('(') && end != std::string::npos) text.erase(0, end + 3);
  return text.empty() ? natsStatus_GetText(status) : text;
}

void Listen(natsSubscription* subscription, const Connection::Listener& listener) {
  while (natsSubscription_IsValid(subscription)) {
    MessageHandle message;
    if (natsSubscription_NextMsg(message.out(), subscription, 60'000) != NATS_OK) continue;
    std::uint64_t sequence = 0;
    const bool republished = absl::SimpleAtoi(HeaderOf(message, JSSequence), &sequence);
    listener(DataOf(message), republished ? std::optional(sequence) : std::nullopt);
  }
}

}  // namespace

// Closing ends the subscription, and with it the listener's thread.
Connection::~Connection() { natsConnection_Close(connection_.get()); }

absl::Status Connection::Open(natsOptions* options, const std::string& subjects,
                              Listener listener) {
  HINDSIGHT_RETURN_IF_ERROR(Check(natsConnection_Connect(connection_.out(), options)));
  jsOptions settings{.Wait = kRequestTimeout.count()};
  HINDSIGHT_RETURN_IF_ERROR(
      Check(natsConnection_JetStream(context_.out(), connection_.get(), &settings)));
  HINDSIGHT_RETURN_IF_ERROR(Check(
      natsConnection_SubscribeSync(subscription_.out(), connection_.get(), subjects.c_str())));
  listener_ = std::jthread(Listen, subscription_.get(), std::move(listener));
  return absl::OkStatus();
}

absl::Status Connection::Publish(const std::string& subject, std::string_view data) {
  return Check(
      natsConnection_Publish(connection_.get(), subject.c_str(), data.data(), std::ssize(data)));
}

absl::StatusOr<std::string> Connection::Request(const std::string& subject, std::string_view data) {
  MessageHandle reply;
  HINDSIGHT_RETURN_IF_ERROR(
      Check(natsConnection_Request(reply.out(), connection_.get(), subject.c_str(), data.data(),
                                   std::ssize(data), kRequestTimeout.count())));
  return DataOf(reply);
}

absl::Status Connection::Check(natsStatus status, jsErrCode code, const std::string& description) {
  if (status == NATS_OK) return absl::OkStatus();
  const std::string cause = description.empty() ? LastError(status) : description;
  if (status == NATS_NO_RESPONDERS || code == JSStreamNotFoundErr) doubts_streams = true;
  if (status == NATS_MAX_PAYLOAD || code == JSAccountResourcesExceededErr ||
      code == JSInsufficientResourcesErr || code == JSStorageResourcesExceededErr ||
      code == JSStreamStoreFailedErr) {
    return absl::ResourceExhaustedError("NATS has no room: " + cause);
  }
  return absl::UnavailableError("NATS is unavailable: " + cause);
}

}  // namespace hindsight::server::jetstream
