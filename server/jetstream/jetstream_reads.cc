#include "proto/status_macros.h"
#include "server/backend/lifecycle.h"
#include "server/jetstream/jetstream_backend.h"
#include "server/jetstream/open.h"

namespace hindsight::server {

absl::StatusOr<std::unique_ptr<Backend>> OpenJetStream(const JetStreamOptions& options) {
  auto backend = std::make_unique<jetstream::JetStreamBackend>(options);
  absl::Status status = backend->Measure().status();
  if (status.ok() || absl::IsUnavailable(status) || absl::IsResourceExhausted(status)) {
    return backend;
  }
  return status;
}

namespace jetstream {

absl::StatusOr<WindowRecord> JetStreamBackend::Get(const Key& window) {
  HINDSIGHT_ASSIGN_OR_RETURN(const auto catalogue, store_.records.Sync());
  const WindowPtr found = catalogue->Window(window);
  if (!Exists(found->stored)) return NoSuchWindow(window.name);
  return catalogue->Describe(found->stored);
}

absl::StatusOr<std::vector<WindowRecord>> JetStreamBackend::List(const ListQuery& query) {
  HINDSIGHT_ASSIGN_OR_RETURN(const auto catalogue, store_.records.Sync());
  std::vector<WindowRecord> windows;
  for (const WindowPtr& window : catalogue->List(query)) {
    windows.push_back(catalogue->Describe(window->stored));
  }
  return windows;
}

absl::StatusOr<std::optional<WindowRecord>> JetStreamBackend::NextInFeed(const Key& feed,
                                                                         std::int64_t sequence) {
  // A gap is believed only if it outlasts a Sync(): the newest changes can arrive out of order.
  for (std::int64_t expected = sequence;;) {
    HINDSIGHT_ASSIGN_OR_RETURN(const auto catalogue, store_.records.Sync());
    const WindowPtr next = catalogue->NextInFeed(feed, sequence);
    if (!next) return std::nullopt;
    const std::int64_t before = next->stored.record().status().feed_sequence() - 1;
    if (before <= expected) return catalogue->Describe(next->stored);
    expected = before;
  }
}

absl::StatusOr<std::string> JetStreamBackend::ReadPiece(const WindowRecord& window, bool of_result,
                                                        int index) {
  const auto blob_of = [&](const StoredWindow& stored) -> const Blob& {
    return of_result ? stored.result() : stored.input();
  };
  const auto still_stands = [&](const StoredWindow& stored) {
    return HasSerial(stored, window.serial()) && index < blob_of(stored).pieces_size() &&
           (!of_result || stored.record().status().revision() == window.status().revision());
  };
  WindowPtr found = store_.records.known()->Window(KeyOf(window));
  if (!still_stands(found->stored)) {
    HINDSIGHT_ASSIGN_OR_RETURN(const auto catalogue, store_.records.Sync());
    found = catalogue->Window(KeyOf(window));
  }
  if (!still_stands(found->stored)) return NoSuchWindow(window.status().window_id());
  auto piece = store_.pieces.Read(blob_of(found->stored), index);
  if (!absl::IsNotFound(piece.status())) return piece;

  // What is missing has either gone with its record, or is lost.
  HINDSIGHT_RETURN_IF_ERROR(store_.records.ForgetIfErased(found).status());
  HINDSIGHT_ASSIGN_OR_RETURN(const auto catalogue, store_.records.Sync());
  if (!still_stands(catalogue->Window(KeyOf(window))->stored)) {
    return NoSuchWindow(window.status().window_id());
  }
  return absl::DataLossError("storage: a piece of the window is missing from NATS");
}

absl::StatusOr<std::string> JetStreamBackend::ReadInputPart(const WindowRecord& window, int index) {
  return ReadPiece(window, /*of_result=*/false, index);
}

absl::StatusOr<std::string> JetStreamBackend::ReadResultPage(const WindowRecord& window,
                                                             int index) {
  return ReadPiece(window, /*of_result=*/true, index);
}

absl::StatusOr<Usage> JetStreamBackend::Measure() {
  const std::lock_guard lock(upkeep_mutex_);
  HINDSIGHT_RETURN_IF_ERROR(store_.link.Restore());
  HINDSIGHT_RETURN_IF_ERROR(store_.records.CheckContinuity());
  HINDSIGHT_ASSIGN_OR_RETURN(const auto catalogue, store_.records.Sync());
  Usage usage = catalogue->usage();
  if (Clock::now() - last_seen_with_room_ > std::chrono::seconds(5)) {
    usage.full = store_.queue.IsFull();
    if (!usage.full) last_seen_with_room_ = Clock::now();
  }
  return usage;
}

}  // namespace jetstream
}  // namespace hindsight::server
