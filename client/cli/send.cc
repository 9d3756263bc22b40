#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <future>
#include <thread>

#include "absl/cleanup/cleanup.h"
#include "client/cli/commands.h"
#include "client/cli/console.h"
#include "client/cli/feed_report.h"
#include "client/cli/interrupt.h"
#include "client/cli/job_flags.h"
#include "client/cli/remote.h"
#include "client/cli/scan_queue.h"
#include "hindsight/smooth.h"
#include "proto/pages.h"

namespace hindsight::cli {
namespace {

// Reading further ahead would hold a live input up.
constexpr std::int64_t kSendLookAheadRows = 200;

struct SendFlags {
  JobFlags job;
  std::optional<double> lag;
  std::optional<double> pace;
  bool close = false;
  ClientOptions server;
};

// A file is its own sender, so that sending it again after a failure repeats no scan.
std::string SenderNameOf(const Window& window) {
  std::string digests;
  proto::SplitWindow(window, [&](v1::UploadWindowRequest& part) {
    absl::StrAppend(&digests, std::hash<std::string>()(part.SerializeAsString()), " ");
    return true;
  });
  return absl::StrCat("file-", absl::Hex(std::hash<std::string>()(digests)));
}

class Sending {
 public:
  Sending(const SendFlags& flags, const Options& options, std::string name,
          std::function<bool()> should_stop)
      : flags_(flags),
        sender_(
            Unwrap(Client::Create(flags.server))
                .Sender(flags.job.submit.feed,
                        {.options = options == Options() ? std::nullopt : std::optional(options),
                         .lag = flags.lag,
                         .sender = std::move(name),
                         .should_stop = std::move(should_stop)})) {}

  // Opens the feed, so that a wrong address or flag shows before any input has come. Returns how
  // many of this sender's scans it has had before.
  std::int64_t Begin(Frame frame) {
    Send({.source = {.window = {.frame = frame}}});
    late_before_ = late_scans_ = receipt_.late_scans;
    return scans_before_ = receipt_.scans;
  }

  void Send(const Job& job) {
    const absl::StatusOr<SendReceipt> receipt = sender_.Send(job.source.window);
    if (absl::IsInvalidArgument(receipt.status())) flags_.job.CheckAccepted(receipt.status(), job);
    CheckCall(receipt.status());
    const FeedStatus& feed = receipt->status;
    if (!feed.error.empty() && feed.error != receipt_.status.error) Warn(FeedFailure(feed));
    receipt_ = *receipt;
    if (receipt_.late_scans > late_before_ && late_scans_ == late_before_ &&
        CountDetections(job.source.window) > 0) {
      Warn("scans that come later than the feed's lag allows are left out; --lag lengthens it");
    }
    late_scans_ = receipt_.late_scans;
    ShowWaiting(absl::StrCat("sent ", Count(receipt_.scans, "scan")));
  }

  void End() {
    const absl::StatusOr<SendReceipt> last = flags_.close ? sender_.Close() : sender_.End();
    CheckCall(last.status());
    WarnOfScansLeftOut(last->status);
    Note(absl::StrCat("feed ", last->status.feed, ": sent ",
                      Count(last->scans - scans_before_, "scan"),
                      flags_.close ? ", and closed it" : ""));
  }

 private:
  const SendFlags& flags_;
  FeedSender sender_;
  SendReceipt receipt_;
  std::int64_t scans_before_ = 0;
  std::int64_t late_before_ = 0;
  std::int64_t late_scans_ = 0;
};

// Scans that the feed has had already go at once.
void SendAtPace(Window window, double pace, std::int64_t had_before, Sending& sending) {
  using Clock = std::chrono::steady_clock;
  std::vector<Scan>& scans = window.scans;
  std::ranges::stable_sort(scans, {}, &Scan::time);
  const double first = had_before < std::ssize(scans) ? scans[had_before].time : INFINITY;
  const Clock::time_point start = Clock::now();
  for (auto next = scans.begin(); next != scans.end();) {
    if (IsInterrupted()) throw formats::Interrupted();
    const double now = first + pace * std::chrono::duration<double>(Clock::now() - start).count();
    const auto end = std::ranges::upper_bound(next, scans.end(), now, {}, &Scan::time);
    if (end == next) {
      std::this_thread::sleep_for(
          std::chrono::duration<double>(std::min((next->time - now) / pace, 0.05)));
      continue;
    }
    sending.Send({.source = {.window = {window.frame, {next, end}}}});
    next = end;
  }
}

void SendFile(const SendFlags& flags) {
  Job job = flags.job.Read();
  Window& window = job.source.window;
  // So that a file is sent whole or not at all.
  flags.job.CheckAccepted(Validate(window, job.options), job);
  Sending sending(flags, job.options, SenderNameOf(window), IsInterrupted);
  const std::int64_t had_before = sending.Begin(window.frame);
  if (had_before > 0) {
    Warn(absl::StrCat("the feed has had ", Count(had_before, "scan"),
                      " of this file before, which it skips"));
  }
  flags.pace ? SendAtPace(std::move(window), *flags.pace, had_before, sending) : sending.Send(job);
  sending.End();
}

// Ctrl-C ends the input, and what was read is still sent.
void SendLive(const SendFlags& flags) {
  const std::string& path = flags.job.path;
  std::atomic<bool> failed = false;
  formats::ReadOptions reading = WarningAbout(path, flags.job.reading);
  reading.look_ahead_rows = kSendLookAheadRows;
  formats::DetectionReader reader = Reading(path, [&] {
    formats::LineReader lines(formats::OpenFile(path, [&] { return failed || IsInterrupted(); }),
                              reading);
    if (flags.pace) Fail("--pace needs a file; a pipe is sent as it comes");
    if (lines.StartsWithBrace())
      Fail("a JSON request can be sent from a file, but not from a pipe");
    return formats::DetectionReader(std::move(lines), reading);
  });
  if (reader.has_recordings()) Warn("in a feed, all recordings are taken as one");
  Job job;
  flags.job.ApplyTo(job);
  Sending sending(flags, job.options, "", nullptr);
  sending.Begin(reader.frame());

  ScanQueue queue(reader);
  std::future<void> input = std::async(std::launch::async, [&] {
    const absl::Cleanup end = [&] { queue.End(); };
    try {
      for (formats::Report report; Reading(path, [&] { return reader.Next(report); });) {
        if (!queue.Push(report)) return;
      }
    } catch (const formats::Interrupted&) {
      reader.WarnOfSkipped();
    }
  });
  {
    const absl::Cleanup stop_reading = [&] {
      failed = true;
      queue.End();
    };
    while (std::optional<formats::SourcedWindow> batch = queue.Take()) {
      job.source = *std::move(batch);
      sending.Send(job);
    }
  }
  input.get();
  sending.End();
}

void RunSend(const SendFlags& flags) {
  if (flags.lag && *flags.lag < 0) Fail("--lag: must not be negative");
  if (flags.pace && *flags.pace <= 0) Fail("--pace: must be positive");
  CatchInterrupts();
  IsLive(flags.job.path) ? SendLive(flags) : SendFile(flags);
}

}  // namespace

void DefineSend(CLI::App& command) {
  SendFlags& flags = OnRun(command, RunSend);
  AddNumber(command, "--lag", "How long points stay provisional (default: from the data)",
            flags.lag);
  command.add_flag("--close", flags.close, "At the end, settle all that is left of the feed");
  AddNumber(command, "--pace", "Replay a file at this much of its time each second", flags.pace);
  AddRequiredServerFlags(command, flags.server);
  flags.job.AddTo(command);
  command.get_option("--feed")->required()->description("The feed, which any senders may share");
  command.remove_option(command.get_option("--id"));
  command.remove_option(command.get_option("--initial-tracks"));
  command.footer(R"(Examples:
  hindsight send detections.csv --feed harbour --close
  tail -n +1 -f radar.csv | hindsight send - --feed harbour --lag 30)");
}

}  // namespace hindsight::cli
