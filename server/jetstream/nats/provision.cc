#include "server/jetstream/nats/provision.h"

#include "absl/strings/str_cat.h"
#include "proto/status_macros.h"

namespace hindsight::server::jetstream {
namespace {

// Every stream's description. It changes when older servers could no longer use the data.
constexpr std::string_view kFormat = "Hindsight, format 1";

// JetStream counts in nanoseconds.
constexpr std::int64_t Minutes(std::int64_t count) { return count * 60'000'000'000; }

absl::Status ProvideStream(Connection& nats, const Stream& stream, int replicas,
                           jsStreamConfig config) {
  StreamInfoHandle info;
  jsErrCode code{};
  natsStatus status =
      js_GetStreamInfo(info.out(), nats.context(), stream.name.c_str(), nullptr, &code);
  if (code == JSStreamNotFoundErr) {
    const std::string wildcard = stream.root + ">";
    const char* subjects = wildcard.c_str();
    config.Name = stream.name.c_str();
    config.Description = kFormat.data();
    config.Subjects = &subjects;
    config.SubjectsLen = 1;
    config.Storage = js_FileStorage;
    for (const int copies : {replicas, 1}) {
      config.Replicas = copies;
      status = js_AddStream(info.out(), nats.context(), &config, nullptr, &code);
      if (code != JSStreamReplicasNotSupportedErr) break;
    }
  }
  if (status == NATS_NO_RESPONDERS) return nats.Check(status, code, "JetStream is not enabled");
  HINDSIGHT_RETURN_IF_ERROR(nats.Check(status, code));
  const char* found = info->Config->Description;
  if (found != nullptr && found == kFormat) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat("the stream ", stream.name,
                   " belongs to a newer release or another program (--nats-prefix)"));
}

// Deliveries have no limit here, since JetStream would then drop a window in silence, and would
// count orderly hand-backs too. Workers count redeliveries in the record, and end it as failed.
absl::Status ProvideConsumer(Connection& nats, const Names& names, Lane lane,
                             std::int64_t ack_wait) {
  const char* stream = names.queue.name.c_str();
  const std::string name = Names::Consumer(lane);
  Handle<jsConsumerInfo, jsConsumerInfo_Destroy> info;
  jsErrCode code{};
  natsStatus status =
      js_GetConsumerInfo(info.out(), nats.context(), stream, name.c_str(), nullptr, &code);
  if (code != JSConsumerNotFoundErr) {
    HINDSIGHT_RETURN_IF_ERROR(nats.Check(status, code));
    if (info->Config->AckWait == ack_wait) return absl::OkStatus();
  }
  const std::string filter = names.LaneRoot(lane) + "*";
  jsConsumerConfig config{.Durable = name.c_str(),
                          .DeliverPolicy = js_DeliverAll,
                          .AckPolicy = js_AckExplicit,
                          .AckWait = ack_wait,
                          .MaxDeliver = -1,
                          .FilterSubject = filter.c_str(),
                          .ReplayPolicy = js_ReplayInstant,
                          .MaxWaiting = 4096,
                          .MaxAckPending = 100'000};
  status = js_AddConsumer(nullptr, nats.context(), stream, &config, nullptr, &code);
  return nats.Check(status, code);
}

}  // namespace

absl::Status Provision(Connection& nats, const Names& names, const JetStreamOptions& options) {
  const auto provide = [&](const Stream& stream, const jsStreamConfig& config) {
    return ProvideStream(nats, stream, options.replicas, config);
  };
  const std::string stored = names.records.root + ">";
  const std::string live = names.LiveRecords();
  jsRePublish echo{.Source = stored.c_str(), .Destination = live.c_str()};
  HINDSIGHT_RETURN_IF_ERROR(provide(names.records, {.MaxMsgsPerSubject = 1,
                                                    .Discard = js_DiscardNew,
                                                    .Duplicates = Minutes(1),
                                                    .RePublish = &echo}));
  HINDSIGHT_RETURN_IF_ERROR(provide(names.pieces, {.Discard = js_DiscardNew}));
  HINDSIGHT_RETURN_IF_ERROR(
      provide(names.ended, {.MaxAge = Minutes(24 * 60), .Duplicates = Minutes(10)}));
  HINDSIGHT_RETURN_IF_ERROR(
      provide(names.queue, {.Retention = js_WorkQueuePolicy, .Discard = js_DiscardNew}));
  const auto ack_wait = static_cast<std::int64_t>(1e9 * options.ack_wait_seconds);
  HINDSIGHT_RETURN_IF_ERROR(ProvideConsumer(nats, names, Lane::kSmall, ack_wait));
  return ProvideConsumer(nats, names, Lane::kLarge, ack_wait);
}

}  // namespace hindsight::server::jetstream
