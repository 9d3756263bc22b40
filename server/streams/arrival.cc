#include "server/streams/arrival.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/access/sha256.h"
#include "server/streams/stream.h"

namespace hindsight::server {
namespace {

constexpr std::size_t kMaxRememberedSenders = 256;

// A sender that has been silent for this long holds up no close.
constexpr std::int64_t kSilenceMicros = 5'000'000;

// One scan with a wrong clock would make all later ones late. So a scan that leaps this many lags
// ahead, or this many times the stream's span while no lag is known, is set aside. A leap is real
// once enough scans have made it, and every sender that has been heard lately. It is a mistake once
// its sender comes back, or others have gone on for that long.
constexpr double kLeapInLags = 20;
constexpr double kLeapInSpans = 1000;
constexpr std::int64_t kScansToConfirmLeap = 8;
constexpr std::int64_t kScansToKeepLeapAtClose = 3;
constexpr std::int64_t kLeapPatienceMicros = 30'000'000;

bool IsLeap(double time, const StreamRecord& stream) {
  const v1::FeedStatus& status = stream.status();
  const double span = status.newest_time() - stream.first_time();
  if (status.scan_count() < kScansToConfirmLeap || span == 0) return false;
  const double usual =
      stream.natural_lag() > 0 ? kLeapInLags * stream.natural_lag() : kLeapInSpans * span;
  return time - status.newest_time() > std::max(usual, kLeapInLags * stream.given_lag());
}

void CountAccepted(double first_time, double last_time, std::int64_t scans, std::int64_t detections,
                   StreamRecord& stream) {
  v1::FeedStatus& status = *stream.mutable_status();
  const bool first = !status.has_newest_time();
  stream.set_first_time(first ? first_time : std::min(first_time, stream.first_time()));
  status.set_newest_time(first ? last_time : std::max(last_time, status.newest_time()));
  status.set_scan_count(status.scan_count() + scans);
  status.set_detection_count(status.detection_count() + detections);
  status.set_closed(false);
}

enum class LeapVerdict { kWait, kAccept, kDrop };

void JudgeLeaps(StreamRecord& stream, PieceEditor& pieces,
                absl::FunctionRef<LeapVerdict(const ScanBatch&)> judge) {
  ScanBatches leaps;
  leaps.Swap(stream.mutable_leaps());
  for (ScanBatch& batch : leaps) {
    const LeapVerdict verdict = judge(batch);
    if (verdict == LeapVerdict::kWait) {
      stream.mutable_leaps()->Add(std::move(batch));
    } else if (verdict == LeapVerdict::kAccept &&
               (!stream.has_horizon() || batch.first_time() >= stream.horizon())) {
      CountAccepted(batch.first_time(), batch.last_time(), batch.scans(), batch.detections(),
                    stream);
      stream.mutable_backlog()->Add(std::move(batch));
    } else {
      stream.mutable_status()->set_mistimed_scans(stream.status().mistimed_scans() + batch.scans());
      pieces.Drop(batch.piece());
    }
  }
}

std::int64_t CountLeapScans(const StreamRecord& stream) {
  std::int64_t scans = 0;
  for (const ScanBatch& batch : stream.leaps()) scans += batch.scans();
  return scans;
}

bool IsLeapConfirmed(const StreamRecord& stream, std::int64_t micros) {
  return CountLeapScans(stream) >= kScansToConfirmLeap &&
         std::ranges::all_of(stream.senders(), [&](const auto& entry) {
           const SenderRecord& sender = entry.second;
           return sender.leaping() || sender.ended() ||
                  micros - sender.heard_micros() > kLeapPatienceMicros;
         });
}

// `scans` are in time order.
absl::Status StoreBatch(const Arrival& arrival, const std::vector<const v1::Scan*>& scans,
                        ScanBatches& batches, StreamRecord& stream, PieceEditor& pieces) {
  if (scans.empty()) return absl::OkStatus();
  ScanBatch& batch = *batches.Add();
  v1::Window window;
  for (const v1::Scan* scan : scans) {
    for (v1::Detection& detection : *(*window.add_scans() = *scan).mutable_detections()) {
      if (!detection.has_id()) detection.set_id(stream.next_detection_id());
      stream.set_next_detection_id(stream.next_detection_id() + 1);
    }
    batch.set_detections(batch.detections() + scan->detections_size());
  }
  batch.set_scans(std::ssize(scans));
  batch.set_first_time(scans.front()->time());
  batch.set_last_time(scans.back()->time());
  if (&batches == &stream.leaps()) {
    batch.set_sender(arrival.sender);
    batch.set_arrival_micros(arrival.micros);
  }
  return ReplacePiece(window.SerializeAsString(), *batch.mutable_piece(), pieces);
}

absl::Status ApplySettings(const v1::SendScansRequest& request, StreamRecord& stream,
                           PieceEditor& pieces) {
  const v1::Frame frame = std::max(request.window().frame(), v1::FRAME_CARTESIAN);
  if (stream.status().scan_count() == 0) {
    stream.set_frame(frame);
  } else if (request.window().scans_size() > 0 && frame != stream.frame()) {
    return absl::InvalidArgumentError(
        absl::StrCat("window.frame: the feed's is ", v1::Frame_Name(stream.frame())));
  }
  if (request.has_lag()) stream.set_given_lag(request.lag());
  if (!request.has_options()) return absl::OkStatus();
  const std::string options = SerializeRepeatably(request.options());
  if (Checksum(options) == stream.options_checksum()) return absl::OkStatus();
  stream.set_options_checksum(Checksum(options));
  return ReplacePiece(options, *stream.mutable_options(), pieces);
}

// Those that have ended are forgotten first, and then the longest silent.
SenderRecord& FindSender(const Arrival& arrival, StreamRecord& stream) {
  auto& senders = *stream.mutable_senders();
  if (senders.contains(arrival.sender)) return senders[arrival.sender];
  if (senders.size() >= kMaxRememberedSenders) {
    senders.erase(std::min_element(senders.begin(), senders.end(), [](auto& a, auto& b) {
      return std::pair(!a.second.ended(), a.second.heard_micros()) <
             std::pair(!b.second.ended(), b.second.heard_micros());
    }));
  }
  SenderRecord& sender = senders[arrival.sender];
  sender.set_offset(arrival.request.offset());
  return sender;
}

// Returns how many were late.
absl::StatusOr<std::int64_t> PlaceScans(const Arrival& arrival, std::vector<const v1::Scan*> scans,
                                        SenderRecord& sender, StreamRecord& stream,
                                        PieceEditor& pieces) {
  std::ranges::stable_sort(scans, {}, &v1::Scan::time);
  std::vector<const v1::Scan*> timely;
  std::vector<const v1::Scan*> leaping;
  for (const v1::Scan* scan : scans) {
    if (stream.has_horizon() && scan->time() < stream.horizon()) continue;
    if (IsLeap(scan->time(), stream)) {
      leaping.push_back(scan);
    } else {
      timely.push_back(scan);
      CountAccepted(scan->time(), scan->time(), 1, scan->detections_size(), stream);
    }
  }
  HINDSIGHT_RETURN_IF_ERROR(StoreBatch(arrival, timely, *stream.mutable_backlog(), stream, pieces));
  if (!timely.empty()) {
    stream.set_timely_micros(arrival.micros);
    JudgeLeaps(stream, pieces, [&](const ScanBatch& batch) {
      if (!IsLeap(batch.first_time(), stream)) return LeapVerdict::kAccept;
      const bool refuted = batch.sender() == arrival.sender ||
                           arrival.micros - batch.arrival_micros() > kLeapPatienceMicros;
      return refuted ? LeapVerdict::kDrop : LeapVerdict::kWait;
    });
  }
  if (!leaping.empty() && AreFull(stream.leaps(), arrival.max_backlog)) {
    JudgeLeaps(stream, pieces, [](const ScanBatch&) { return LeapVerdict::kDrop; });
  }
  HINDSIGHT_RETURN_IF_ERROR(StoreBatch(arrival, leaping, *stream.mutable_leaps(), stream, pieces));
  if (!timely.empty() || !leaping.empty()) sender.set_leaping(!leaping.empty());
  if (!leaping.empty() && IsLeapConfirmed(stream, arrival.micros)) {
    JudgeLeaps(stream, pieces, [](const ScanBatch&) { return LeapVerdict::kAccept; });
    for (auto& [name, each] : *stream.mutable_senders()) each.set_leaping(false);
  }
  return std::ssize(scans) - std::ssize(timely) - std::ssize(leaping);
}

}  // namespace

absl::StatusOr<ArrivalCounts> ApplyArrival(const Arrival& arrival, StreamRecord& stream,
                                           PieceEditor& pieces) {
  const v1::SendScansRequest& request = arrival.request;
  if (stream.damaged()) return absl::DataLossError(stream.status().error());
  HINDSIGHT_RETURN_IF_ERROR(ApplySettings(request, stream, pieces));
  SenderRecord& sender = FindSender(arrival, stream);
  if (request.offset() > sender.offset()) {
    return absl::FailedPreconditionError(
        absl::StrCat("offset: the feed has had only ", sender.offset(), " of this sender's scans"));
  }
  std::vector<const v1::Scan*> fresh;
  for (std::int64_t index = sender.offset() - request.offset();
       index < request.window().scans_size(); ++index) {
    fresh.push_back(&request.window().scans(static_cast<int>(index)));
  }
  sender.set_offset(sender.offset() + std::ssize(fresh));
  sender.set_heard_micros(arrival.micros);
  ArrivalCounts counts{.scans = std::ssize(fresh)};
  HINDSIGHT_ASSIGN_OR_RETURN(counts.late_scans,
                             PlaceScans(arrival, std::move(fresh), sender, stream, pieces));
  sender.set_ended(request.last() || request.close());
  sender.set_late_scans(sender.late_scans() + counts.late_scans);
  stream.mutable_status()->set_late_scans(stream.status().late_scans() + counts.late_scans);
  stream.mutable_status()->set_streamed(true);
  stream.set_heard_micros(arrival.micros);
  FollowNewestScan(stream);
  if (request.close()) stream.set_closing(true);
  if (IsReadyToClose(stream, arrival.micros)) CloseStream(stream, pieces);
  return counts;
}

bool IsReadyToClose(const StreamRecord& stream, std::int64_t micros) {
  return stream.closing() && std::ranges::all_of(stream.senders(), [&](const auto& entry) {
           return entry.second.ended() || micros - entry.second.heard_micros() > kSilenceMicros;
         });
}

void CloseStream(StreamRecord& stream, PieceEditor& pieces) {
  const bool real = CountLeapScans(stream) >= kScansToKeepLeapAtClose &&
                    stream.timely_micros() <= stream.leaps(0).arrival_micros();
  JudgeLeaps(stream, pieces,
             [&](const ScanBatch&) { return real ? LeapVerdict::kAccept : LeapVerdict::kDrop; });
  if (stream.status().has_newest_time()) {
    constexpr double kUpwards = std::numeric_limits<double>::infinity();
    RaiseHorizon(std::nextafter(stream.status().newest_time(), kUpwards), stream);
  }
  stream.set_closing(false);
  stream.mutable_status()->set_closed(true);
}

}  // namespace hindsight::server
