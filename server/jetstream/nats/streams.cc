#include "absl/strings/str_cat.h"
#include "google/protobuf/util/json_util.h"
#include "proto/status_macros.h"
#include "server/jetstream/nats/connect.h"
#include "server/jetstream/nats/connection.h"

namespace hindsight::server::jetstream {

absl::StatusOr<std::optional<std::uint64_t>> Connection::Append(const std::string& subject,
                                                                std::string_view data,
                                                                const Precondition& precondition) {
  // Clusters from 2.10 on give these while a rival write is being replicated. libnats 3.4 has no
  // names for them.
  constexpr int kDuplicateInFlight = 10158;
  constexpr int kWrongSequenceInFlight = 10164;
  const std::string& id = precondition.message_id;
  jsPubOptions options{.MsgId = id.empty() ? nullptr : id.c_str(),
                       .ExpectLastSubjectSeq = precondition.last_sequence.value_or(0),
                       .ExpectNoMessage = precondition.last_sequence == 0U};
  Handle<jsPubAck, jsPubAck_Destroy> receipt;
  jsErrCode code{};
  const natsStatus status = js_Publish(receipt.out(), context(), subject.c_str(), data.data(),
                                       std::ssize(data), &options, &code);
  const bool lost = code == JSStreamWrongLastSequenceErr || code == kDuplicateInFlight ||
                    code == kWrongSequenceInFlight;
  if (lost && precondition.last_sequence) return std::nullopt;
  HINDSIGHT_RETURN_IF_ERROR(Check(status, code));
  if (receipt->Duplicate) return std::nullopt;
  return receipt->Sequence;
}

absl::StatusOr<std::optional<std::string>> Connection::Read(const Stream& stream,
                                                            std::uint64_t sequence) {
  MessageHandle message;
  jsErrCode code{};
  const natsStatus status =
      js_GetMsg(message.out(), context(), stream.name.c_str(), sequence, nullptr, &code);
  if (code == JSNoMessageFoundErr) return std::nullopt;
  HINDSIGHT_RETURN_IF_ERROR(Check(status, code));
  return DataOf(message);
}

// libnats offers this only as a direct get, which a replica that lags may answer.
absl::StatusOr<std::optional<MessageReply::Stored>> Connection::ReadAfter(const Stream& stream,
                                                                          std::uint64_t sequence) {
  HINDSIGHT_ASSIGN_OR_RETURN(
      const std::string json,
      Request("$JS.API.STREAM.MSG.GET." + stream.name,
              absl::StrCat(R"({"next_by_subj":">","seq":)", sequence + 1, "}")));
  google::protobuf::util::JsonParseOptions lenient;
  lenient.ignore_unknown_fields = true;
  MessageReply reply;
  if (!google::protobuf::util::JsonStringToMessage(json, &reply, lenient).ok()) {
    return Check(NATS_ERR, {}, "its reply cannot be read");
  }
  if (reply.has_message()) return std::move(*reply.mutable_message());
  const auto code = static_cast<jsErrCode>(reply.error().err_code());
  if (code == JSNoMessageFoundErr) return std::nullopt;
  return Check(NATS_ERR, code, reply.error().description());
}

absl::StatusOr<bool> Connection::Contains(const Stream& stream, const std::string& subject) {
  MessageHandle message;
  jsErrCode code{};
  const natsStatus status =
      js_GetLastMsg(message.out(), context(), stream.name.c_str(), subject.c_str(), nullptr, &code);
  if (code == JSNoMessageFoundErr) return false;
  HINDSIGHT_RETURN_IF_ERROR(Check(status, code));
  return true;
}

// Each pull has an inbox of its own, so that a late delivery is never taken for a fresh one.
absl::StatusOr<std::optional<Delivery>> Connection::Pull(const Stream& stream,
                                                         const std::string& consumer,
                                                         std::chrono::milliseconds patience) {
  Handle<natsInbox, natsInbox_Destroy> inbox;
  HINDSIGHT_RETURN_IF_ERROR(Check(natsInbox_Create(inbox.out())));
  SubscriptionHandle replies;
  HINDSIGHT_RETURN_IF_ERROR(
      Check(natsConnection_SubscribeSync(replies.out(), connection_.get(), inbox.get())));
  const std::string subject =
      absl::StrCat("$JS.API.CONSUMER.MSG.NEXT.", stream.name, ".", consumer);
  const std::string request = patience.count() == 0
                                  ? R"({"batch":1,"no_wait":true})"
                                  : absl::StrCat(R"({"batch":1,"expires":)",
                                                 std::chrono::nanoseconds(patience).count(), "}");
  HINDSIGHT_RETURN_IF_ERROR(Check(natsConnection_PublishRequestString(
      connection_.get(), subject.c_str(), inbox.get(), request.c_str())));
  MessageHandle message;
  const natsStatus status =
      natsSubscription_NextMsg(message.out(), replies.get(), kRequestTimeout.count());
  if (status == NATS_TIMEOUT) doubts_streams = true;
  HINDSIGHT_RETURN_IF_ERROR(Check(status));
  // The statuses that say "nothing for you" cannot be replied to.
  const char* reply_subject = natsMsg_GetReply(message.get());
  if (reply_subject == nullptr) return std::nullopt;
  return Delivery{DataOf(message), reply_subject};
}

absl::Status Connection::Remove(const Stream& stream, std::uint64_t sequence) {
  constexpr int kNotDeleted = 10057;  // libnats 3.4 has no name for it.
  jsErrCode code{};
  const natsStatus status = js_DeleteMsg(context(), stream.name.c_str(), sequence, nullptr, &code);
  if (code == JSSequenceNotFoundErr || code == kNotDeleted) return absl::OkStatus();
  return Check(status, code);
}

absl::StatusOr<jsStreamState> Connection::StateOf(const Stream& stream) {
  StreamInfoHandle info;
  jsErrCode code{};
  const natsStatus status =
      js_GetStreamInfo(info.out(), context(), stream.name.c_str(), nullptr, &code);
  HINDSIGHT_RETURN_IF_ERROR(Check(status, code));
  // A replica answers while there is no leader.
  if (const jsClusterInfo* cluster = info->Cluster;
      cluster != nullptr && cluster->ReplicasLen > 0 && cluster->Leader == nullptr) {
    return Check(NATS_ERR, {}, stream.name + " has no leader");
  }
  return info->State;
}

}  // namespace hindsight::server::jetstream
