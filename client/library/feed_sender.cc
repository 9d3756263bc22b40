#include <algorithm>
#include <cmath>

#include "client/library/feed_status.h"
#include "client/library/retry.h"
#include "client/library/text.h"
#include "hindsight/smooth.h"
#include "proto/convert.h"
#include "proto/fields.h"
#include "proto/pages.h"
#include "proto/scratch.h"
#include "proto/transport.h"

namespace hindsight {

// One request at a time is in flight, so a broken call leaves only that one to repeat.
class FeedSender::Link {
 public:
  Link(std::shared_ptr<Connection> connection, std::string feed, SendOptions options)
      : connection_(std::move(connection)), feed_(std::move(feed)), options_(std::move(options)) {
    if (options_.sender.empty()) options_.sender = proto::NewWindowId();
  }
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  ~Link() {
    if (call_) call_->context.TryCancel();
    if (call_) call_->stream->Finish();
  }

  absl::StatusOr<SendReceipt> Send(const Window& window) {
    HINDSIGHT_RETURN_IF_ERROR(CheckScanTexts(window));
    std::vector<const Scan*> scans;
    for (const Scan& scan : window.scans) {
      if (std::isnan(scan.time)) return Validate(window, {});
      scans.push_back(&scan);
    }
    std::ranges::stable_sort(scans, {}, &Scan::time);
    SendReceipt receipt;
    auto next = scans.begin();
    do {
      const proto::Scratch<v1::SendScansRequest> request;
      request->set_offset(offset_ + (next - scans.begin()));
      request->mutable_window()->set_frame(proto::WriteEnum<v1::Frame>(window.frame));
      for (std::size_t bytes = 0; next != scans.end() && bytes < kRequestBytes; ++next) {
        v1::Scan& scan = *request->mutable_window()->add_scans();
        proto::WriteHeading(**next, scan);
        for (const Detection& detection : (*next)->detections) {
          proto::Write(detection, *scan.add_detections());
        }
        bytes += scan.ByteSizeLong() + proto::kItemOverheadBytes;
      }
      absl::StatusOr<SendReceipt> answer = Exchange(*request);
      if (!answer.ok()) return Explain(answer.status(), window);
      receipt = *std::move(answer);
    } while (next != scans.end());
    offset_ += std::ssize(scans);
    frame_ = window.frame;
    return receipt;
  }

  absl::StatusOr<SendReceipt> End(bool close) {
    v1::SendScansRequest request;
    request.mutable_window()->set_frame(proto::WriteEnum<v1::Frame>(frame_));
    request.set_offset(offset_);
    request.set_last(true);
    request.set_close(close);
    absl::StatusOr<SendReceipt> receipt = Exchange(request);
    if (call_) call_->stream->WritesDone();
    if (call_) call_->stream->Finish();
    call_.reset();
    return receipt;
  }

 private:
  static constexpr std::size_t kRequestBytes = 256 << 10;

  struct OpenCall {
    grpc::ClientContext context;
    std::unique_ptr<grpc::ClientReaderWriter<v1::SendScansRequest, v1::SendScansResponse>> stream;
    std::jthread canceller;
  };

  // The server counts a scan's place from the start of its request, and the caller in `window`.
  absl::Status Explain(const absl::Status& refusal, const Window& window) const {
    if (!absl::IsInvalidArgument(refusal)) return refusal;
    absl::Status here = Validate(window, options_.options.value_or(Options()));
    return here.ok() ? refusal : here;
  }

  // A sender that reconnects must not undo what another has set since.
  void Open(v1::SendScansRequest& first) {
    call_ = std::make_unique<OpenCall>();
    connection_->Authorize(call_->context);
    call_->stream = connection_->feeds().SendScans(&call_->context);
    call_->canceller = CancelOnceTrue(options_.should_stop, call_->context);
    first.set_feed(feed_);
    first.set_sender(options_.sender);
    if (acknowledged_) return;
    first.clear_options();
    if (options_.options) proto::Write(*options_.options, *first.mutable_options());
    if (options_.lag) first.set_lag(*options_.lag);
  }

  absl::StatusOr<SendReceipt> Exchange(v1::SendScansRequest& request) {
    HINDSIGHT_RETURN_IF_ERROR(CheckUtf8(feed_, "feed"));
    HINDSIGHT_RETURN_IF_ERROR(CheckUtf8(options_.sender, "sender"));
    for (Retry retry(*connection_, options_.should_stop);;) {
      const bool was_idle = call_ != nullptr;
      if (!call_) Open(request);
      v1::SendScansResponse response;
      if (call_->stream->Write(request) && call_->stream->Read(&response)) {
        retry.Reset();
        acknowledged_ = true;
        return SendReceipt{response.offset(), response.late_scans(), ReadStatus(response.status())};
      }
      const std::unique_ptr<OpenCall> broken = std::move(call_);
      const grpc::Status status = broken->stream->Finish();
      // The server hangs up on a sender that has long been silent, which is no outage.
      if (was_idle) continue;
      if (status.ok()) return absl::InternalError("the server ended the call without an answer");
      if (auto outcome = retry.Settle(status, broken->context)) return *std::move(outcome);
    }
  }

  const std::shared_ptr<Connection> connection_;
  const std::string feed_;
  SendOptions options_;
  Frame frame_ = Frame::kCartesian;
  std::int64_t offset_ = 0;
  bool acknowledged_ = false;
  std::unique_ptr<OpenCall> call_;
};

absl::StatusOr<SendReceipt> FeedSender::Send(const Window& scans) { return link_->Send(scans); }
absl::StatusOr<SendReceipt> FeedSender::End() { return link_->End(/*close=*/false); }
absl::StatusOr<SendReceipt> FeedSender::Close() { return link_->End(/*close=*/true); }

FeedSender Client::Sender(const std::string& feed, const SendOptions& options) const {
  return FeedSender(std::make_shared<FeedSender::Link>(connection_, feed, options));
}

}  // namespace hindsight
