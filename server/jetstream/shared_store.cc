#include "server/jetstream/shared_store.h"

#include "proto/status_macros.h"

namespace hindsight::server::jetstream {
namespace {

void HearBulletin(const std::string& data, Records& records, Changes& changes) {
  Bulletin bulletin;
  if (!bulletin.ParseFromString(data)) return;
  for (const Bulletin::Item& news : bulletin.items()) {
    if (const WindowPtr window = records.known()->Apply(news)) {
      changes.Announce(window->stored.record());
    }
  }
  if (const Bulletin::Erasure& erasure = bulletin.erasure(); bulletin.has_erasure()) {
    records.Forget({erasure.owner(), erasure.window_id()}, erasure.sequence());
  }
}

}  // namespace

SharedStore::SharedStore(const JetStreamOptions& options, Changes& changes)
    : link(options,
           [this, &changes](const std::string& data, std::optional<std::uint64_t> sequence) {
             if (sequence) return records.Hear(data, *sequence);
             HearBulletin(data, records, changes);
           }),
      records(
          link,
          [this, &changes](const WindowPtr& window) {
            held.Observe(window);
            changes.Announce(window->stored.record(), window->stored.deleted());
          },
          [&changes](const Key& feed) { changes.AnnounceStream(feed); }) {}

absl::StatusOr<std::string> SharedStore::ReadFeedState(const Key& feed) {
  HINDSIGHT_ASSIGN_OR_RETURN(const auto catalogue, records.Sync());
  const FeedPtr found = catalogue->Feed(feed);
  if (!found->stored.has_state()) return "";
  auto state = pieces.Read(found->stored.state(), 0);
  if (!absl::IsNotFound(state.status())) return state;
  // A window may have ended just now.
  if (records.Sync().value_or(catalogue)->Feed(feed)->sequence != found->sequence) {
    return absl::UnavailableError("the feed's state has just changed");
  }
  return absl::DataLossError("storage: the feed's state is missing from NATS");
}

// The listener uses the other members, so it has to stop before any of them goes.
SharedStore::~SharedStore() {
  held.Stop();
  link.Close();
}

}  // namespace hindsight::server::jetstream
